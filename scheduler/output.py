"""The service's care of the folder of releases: it notices a loss, fills the folder, and tells of repairs."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases.folder import index, location, state
from scheduler import folders, troubles
from scheduler.messages import outbox
from scheduler.messages.outbox import Kind, Message
from scheduler.pace import Pace
from scheduler.troubles import Subject
from store.database import Database
from store.errors import SunspotError

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    """The folder of releases, which a layer above this one writes."""

    folder: Path
    publish: Callable[[], list[str]]
    """Brings it up to date, and returns what had to be mended."""


@dataclass
class Publisher:
    database: Database
    output: Output
    _refills_pace: Pace = field(default_factory=Pace, init=False)

    def look_after(self) -> tuple[str | None, bool]:
        """Fill the folder if it is behind the database, or the keeper has accepted it as a new one.

        Returns what is wrong with the folder, and whether a trouble with it has just ended.
        """
        with self.database.transaction() as connection:
            fault = folders.loss(connection, Subject.OUTPUT, self.output.folder)
            needs_filling = folders.is_newly_accepted(connection, Subject.OUTPUT, self.output.folder)
            if not fault and not needs_filling:
                self._remember_witnesses(connection)
                needs_filling = state.is_behind(connection, self.output.folder)  # As after a release by hand.
            if needs_filling:
                location.remember(connection, self.output.folder)
        if needs_filling:
            if self._refills_pace.is_resting:
                return None, False
            with self._refills_pace.working():
                fault = self.publish()
            if not fault:  # Only a failure earns a rest: the next release must not wait.
                self._refills_pace = Pace()
        is_news = troubles.report(self.database, Subject.OUTPUT, fault)
        return fault, is_news and not fault

    def publish(self) -> str | None:
        """Bring the folder up to date. Returns why that failed, or None."""
        with self.database.transaction() as connection:
            if loss := folders.loss(connection, Subject.OUTPUT, self.output.folder):
                return loss
        try:
            mended = " ".join(self.output.publish())
        except Exception as error:
            return troubles.in_words(error)
        with self.database.transaction() as connection:
            self._remember_witnesses(connection)
            if mended:
                _log.info("%s", mended)
                outbox.add(connection, Message(Kind.REPAIR, Subject.OUTPUT, mended))
        return None

    def _remember_witnesses(self, connection: Connection) -> None:
        """The folder counts as present while it has its index or newest version, since either alone is rebuilt."""
        try:
            published = index.survey(self.output.folder).entries
        except SunspotError:  # The check of the output reports it.
            return
        if published:
            newest = max(published, key=index.numbers)
            folders.remember(connection, Subject.OUTPUT, self.output.folder, [newest, index.INDEX])
