"""The folder in which an archive's backups share their pictures, so that each is kept once.

No file there is trusted for long. It is read back when it is written, when it changes, and every week.
"""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection

from store.backups import pictures
from store.backups.pictures import Picture, PictureTroubles
from store.errors import SunspotError
from store.files import atomic, disks

_RECORD = "read-back.json"
_TRUSTED_DAYS = 7
_CHECKSUM = re.compile("[0-9a-f]{64}")


class Shelf:
    def __init__(self, backups: Path, archive: str) -> None:
        self.folder = backups / f"pictures-{archive}"
        self.copied: list[Picture] = []

    def fill(self, connection: Connection, stored: list[Picture]) -> None:
        """Copy to the shelf the pictures that are missing or damaged there. No other is read from the database."""
        if not stored:
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        before = self._record()
        record = {picture.checksum: self._check(picture, before.get(picture.checksum)) for picture in stored}
        wanted = [picture for picture in stored if record[picture.checksum] is None]
        pictures.require_room(self.folder, wanted)
        for picture in wanted:
            self._copy(connection, picture)
            record[picture.checksum] = [_today(), *self._signs_of_change(picture)]
        if record != before:
            with atomic.writing(self.folder / _RECORD) as file:
                file.write_text(json.dumps(record))

    def keep_only(self, checksums: Collection[str]) -> None:
        """Delete all other pictures. A file that is not named like a picture is somebody else's, and stays."""
        for path in self.folder.glob("??/*"):
            if _CHECKSUM.fullmatch(path.name) and path.name not in checksums:
                path.unlink(missing_ok=True)

    def _record(self) -> dict[str, object]:
        """By checksum, the day when each file was last read back, and its size and times then. Empty if unreadable."""
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.folder / _RECORD).read_bytes()))
        return {}

    def _check(self, picture: Picture, recorded: object) -> list[int] | None:
        """Returns the picture's entry in the record, or None if its file is not whole."""
        try:
            signs = self._signs_of_change(picture)
        except OSError:
            return None
        today = _today()
        match recorded:
            case [int(day), *signs_then] if signs_then == signs and 0 <= today - day < _TRUSTED_DAYS:
                return [day, *signs]
        pictures.stop_if_asked()
        return [today, *signs] if picture.is_at(self.folder / picture.name) else None

    def _signs_of_change(self, picture: Picture) -> list[int]:
        status = (self.folder / picture.name).stat()
        return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]

    def _copy(self, connection: Connection, picture: Picture) -> None:
        path = self.folder / picture.name
        with atomic.staging(path) as unfinished:
            unfinished.write_bytes(pictures.content(connection, picture))
            if not picture.is_at(unfinished):
                raise SunspotError(PictureTroubles.NOT_READ_BACK(folder=disks.printable(self.folder)))
            atomic.put_in_place(unfinished, path)
        self.copied.append(picture)


def _today() -> int:
    return datetime.now(UTC).toordinal()
