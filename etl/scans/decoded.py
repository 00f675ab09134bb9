"""Pictures that are decoded before their delivery takes the writers' lock, so that nobody waits for the decoding."""

import hashlib
import tempfile
from dataclasses import replace
from functools import cached_property
from typing import IO

from etl import pictures
from etl.errors import UnreadableError
from etl.files.sources import Source
from etl.pictures import Page
from store.sayings import Saying


class Decoded:
    """Each file's pages, or why it is refused. The screen copies wait in a temporary file, and not in memory."""

    def __init__(self) -> None:
        self._pages: dict[bytes, list[tuple[Page, int, int]]] = {}
        """By the file's checksum, each page with the start and the length of its screen copy."""
        self._refusals: dict[bytes, Saying] = {}

    def decode(self, source: Source) -> None:
        checksum = _checksum(source)
        if checksum in self._pages or checksum in self._refusals:
            return
        try:
            self._pages[checksum] = [self._put_away(page) for page in pictures.pages(source.data)]
        except UnreadableError as error:
            self._refusals[checksum] = error.said

    def pages(self, source: Source) -> list[Page]:
        self.decode(source)
        checksum = _checksum(source)
        if checksum in self._refusals:
            raise UnreadableError(self._refusals[checksum])
        return [self._fetch(*kept) for kept in self._pages[checksum]]

    def __del__(self) -> None:
        if "_screens" in vars(self):
            self._screens.close()

    @cached_property
    def _screens(self) -> IO[bytes]:
        return tempfile.TemporaryFile()

    def _put_away(self, page: Page) -> tuple[Page, int, int]:
        start = self._screens.seek(0, 2)
        return replace(page, screen=b""), start, self._screens.write(page.screen)

    def _fetch(self, page: Page, start: int, length: int) -> Page:
        self._screens.seek(start)
        return replace(page, screen=self._screens.read(length))


def _checksum(source: Source) -> bytes:
    return hashlib.sha256(source.data).digest()
