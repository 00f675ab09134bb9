"""The Apprise URLs in SUNSPOTDB_NOTIFY.

A URL holds secrets, so messages name it by its place in the list, and the database knows it by a digest, its mark.
"""

import hashlib
import logging
import os
import re
import threading
import time
from dataclasses import dataclass, field
from functools import cached_property
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from scheduler.messages import wording
from scheduler.wording import ServiceSettings

if TYPE_CHECKING:
    from apprise import Apprise

PATIENCE = 20  # Seconds.
_BETWEEN_URLS = re.compile(r"(?<![\s,])[\s,]+(?=\w+://)")
_LENGTHS = 4000, 1500, 400  # Characters. A webhook's limit is unknown, so what it refuses is offered shorter.


@dataclass(frozen=True)
class Address:
    place: int
    url: str = field(repr=False)

    def __str__(self) -> str:
        return f"Address {self.place} of SUNSPOTDB_NOTIFY"

    @cached_property
    def mark(self) -> int:
        """A number that stands for the URL in the database, and stays the same when the list is edited.

        The digest is slow, to hinder guessing, and of only three bytes, so that countless URLs fit it.
        It is negative, since schema 0003 recorded places.
        """
        digest = hashlib.scrypt(os.fsencode(self.url), salt=b"sunspotdb address", n=2**14, r=8, p=1, dklen=3)
        return -1 - int.from_bytes(digest, "big")

    def fault(self) -> str | None:
        """Why the address can never work, if that shows without sending. Otherwise None."""
        return None if self._service() else ServiceSettings.UNKNOWN_ADDRESS(address=str(self))

    def send(self, title: str, body: str, *, alarming: bool = False) -> str | None:
        """Send a message. Returns why that failed, or None. Apprise's own words are not passed on: they quote the URL."""
        service = self._service()
        if service is None:
            return self.fault()
        bodies = dict.fromkeys(wording.fitted(service[0], title, body, longest) for longest in _LENGTHS)
        deadline = time.monotonic() + PATIENCE
        answer: SimpleQueue[bool] = SimpleQueue()

        def offer(text: str) -> bool:
            kind = "failure" if alarming else "info"
            return bool(service.notify(text, wording.inert(title), notify_type=kind, body_format="text"))

        def deliver() -> None:
            try:
                answer.put(any(offer(text) for text in bodies if time.monotonic() < deadline))
            except Exception:
                answer.put(False)

        # A server that answers drop by drop never trips a socket's timeout, so the wait is ours.
        threading.Thread(target=deliver, daemon=True).start()
        try:
            return None if answer.get(timeout=PATIENCE) else f"{self} cannot be reached, or refused the message."
        except Empty:
            return f"{self} gave no answer in {PATIENCE} s."

    def _service(self) -> "Apprise | None":
        _silence_libraries()
        from apprise import Apprise, AppriseAsset

        service = Apprise(asset=AppriseAsset(async_mode=False))
        try:
            return service if service.add(self.url) else None
        except Exception:
            return None


def from_environment() -> list[Address]:
    urls = _BETWEEN_URLS.split(os.environ.get("SUNSPOTDB_NOTIFY", "").strip(", \t\r\n"))
    return [Address(place, url) for place, url in enumerate(urls, start=1) if url and url not in urls[: place - 1]]


def _silence_libraries() -> None:
    for name in ("apprise", "urllib3", "requests_oauthlib", "oauthlib"):
        logger = logging.getLogger(name)
        logger.propagate = False
        if not logger.handlers:  # With none, Python prints warnings to stderr.
            logger.addHandler(logging.NullHandler())
