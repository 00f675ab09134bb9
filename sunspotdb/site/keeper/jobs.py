"""Work on releases runs beside the server's threads, since composing a large archive can take minutes."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import cast

from flask import current_app

from compositor.previews import Preview
from compositor.wording.verdicts import ReleaseRefusals
from store.accounts import Account, ownership
from store.errors import SunspotError

_PATIENCE = 10.0  # Seconds that a request waits, before it shows that the work goes on.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class News:
    message: str
    is_refusal: bool = False


@dataclass
class Jobs:
    """Runs one job at a time, for all keepers. A job returns a preview, or a message that says what it did."""

    preview: Preview | None = None
    _news: News | None = None
    _busy: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_busy(self) -> bool:
        return self._busy.locked()

    def run(self, account: Account, work: Callable[[], Preview | str]) -> bool:
        """Start a job under the account's name, and wait a little for its end. False if another job is running."""
        if not self._busy.acquire(blocking=False):
            return False
        self._news = None
        # A daemon, so that the server can stop at once: an unfinished transaction stores nothing.
        thread = threading.Thread(target=self._work, args=(account, work), daemon=True)
        thread.start()
        thread.join(_PATIENCE)
        return True

    def take_news(self) -> News | None:
        """How the last job ended. The news is returned once, and then forgotten."""
        news, self._news = self._news, None
        return news

    def _work(self, account: Account, work: Callable[[], Preview | str]) -> None:
        try:
            with ownership.acting_as(account):
                result = work()
            if isinstance(result, Preview):
                self.preview = result
            else:
                self._news = News(result)
        except SunspotError as error:
            self._news = News(error.said, is_refusal=True)
        except Exception:
            _log.exception("Work on the releases failed")
            self._news = News(ReleaseRefusals.UNFORESEEN(), is_refusal=True)
        finally:
            self._busy.release()


def of_the_site() -> Jobs:
    return cast(Jobs, current_app.extensions.setdefault("release_jobs", Jobs()))
