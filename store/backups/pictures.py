"""The pictures of a backup: scans and their screen copies. They travel one at a time, and as they are.

Each is a file named by its checksum, either inside the zip or in a folder beside it that many backups share.
"""

import hashlib
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, text

from store.connections import locks
from store.connections.driver import driver
from store.errors import Interrupted, SunspotError
from store.files import disks
from store.sayings import Phrase
from store.wording import BackupFileRefusals

IN_THE_ZIP = "pictures"
Place = Path | zipfile.Path
_HAS_SCANS = text("SELECT to_regclass('core.scans') IS NOT NULL")
# A length is stored apart from the content, so this reads no picture.
_PICTURES = text("""
    SELECT file_id, encode(sha256, 'hex'), octet_length(content) FROM core.source_files
    WHERE file_id IN (SELECT file_id FROM core.imports WHERE format = 'scan'
                      UNION SELECT screen_file_id FROM core.scans)
    ORDER BY file_id
""")
_CONTENT = "SELECT content FROM core.source_files WHERE file_id = %s"
# Not a binary COPY, for which the server would gather a thousand pictures in its memory.
_INSERT = """
    INSERT INTO core.source_files (file_id, sha256, content) OVERRIDING SYSTEM VALUE VALUES (%s, %b, %b)
"""
_NAMED_AT_MOST = 5


class PictureTroubles(Phrase):
    NO_ROOM = "The disk of {folder} has no room for {megabytes:,} MB of sheets. Free some space there and try again."
    NOT_READ_BACK = "A sheet that was written to {folder} could not be read back, and was not kept. Check that disk."


class Picture(NamedTuple):
    file_id: int
    checksum: str
    size: int

    @property
    def name(self) -> str:
        """The file's path among the pictures. It has a subfolder, since a FAT32 folder holds only about 10,000 such names."""
        return f"{self.checksum[:2]}/{self.checksum}"

    def is_at(self, path: Place) -> bool:
        """Whether the file at `path` is this picture, undamaged."""
        with suppress(OSError):
            return hashlib.sha256(path.read_bytes()).hexdigest() == self.checksum
        return False


def stored(connection: Connection) -> list[Picture]:
    """All pictures in the database, those of undone imports too. A schema from before scans has none."""
    return [Picture(*row) for row in connection.execute(_PICTURES)] if connection.scalar(_HAS_SCANS) else []


def content(connection: Connection, picture: Picture) -> bytes:
    stop_if_asked()
    [(found,)] = driver(connection).execute(_CONTENT, [picture.file_id], binary=True)
    return bytes(found)


def stop_if_asked() -> None:
    """Raise if the service is stopping. Copying ten thousand sheets takes longer than it is given to stop."""
    if locks.stop_waiting.is_set():
        raise Interrupted(BackupFileRefusals.STOPPED())


def require_room(folder: Path, pictures: Iterable[Picture]) -> None:
    """Refuse pictures that will not fit, rather than fill a disk that may be the database's own."""
    needed = sum(picture.size for picture in pictures)
    if needed and disks.has_no_room(folder, needed):
        raise SunspotError(PictureTroubles.NO_ROOM(folder=disks.printable(folder), megabytes=needed // 10**6 + 1))


def pack(connection: Connection, pictures: Iterable[Picture], packed: zipfile.ZipFile) -> None:
    for picture in pictures:
        packed.writestr(f"{IN_THE_ZIP}/{picture.name}", content(connection, picture), zipfile.ZIP_STORED)


def require_beside(backup: Path, folder: Path, pictures: list[Picture]) -> None:
    """Refuse a service's backup that has come without its pictures. Damage shows only when they are loaded."""
    if missing := [picture for picture in pictures if not (folder / picture.name).is_file()]:
        raise SunspotError(
            f"{backup} keeps its sheets in the folder {folder.name} beside it, and {len(missing):,} of their "
            f"{len(pictures):,} files are not there. Copy that whole folder from where the backup was made to {folder}. "
            "Nothing was restored. If they are lost for good, --without-lost-sheets restores all else."
        )


def load(connection: Connection, pictures: Iterable[Picture], folder: Place) -> list[Picture]:
    """Restore the pictures, and return those that are missing or damaged.

    A note is stored in place of a lost picture, since its import refers to the row.
    """
    lost = []
    for picture in pictures:
        try:
            found = (folder / picture.name).read_bytes()
        except PermissionError:
            raise
        except (OSError, zipfile.BadZipFile):
            found = b""
        checksum = hashlib.sha256(found)
        if checksum.hexdigest() != picture.checksum:
            lost.append(picture)
            found = f"The picture with the checksum {picture.checksum} was lost from a backup.".encode()
            checksum = hashlib.sha256(found)
        driver(connection).execute(_INSERT, [picture.file_id, checksum.digest(), found])
    return lost


def damage(lost: list[Picture], folder: Place) -> SunspotError:
    """The error for a restore that found these pictures damaged."""
    names = ", ".join(picture.name for picture in lost[:_NAMED_AT_MOST])
    return SunspotError(
        f"Files of sheets are damaged in {folder}, {len(lost):,} in all, such as {names}. Nothing was restored. "
        "Take them from another copy of the backups. If they are lost for good, --without-lost-sheets restores all else."
    )
