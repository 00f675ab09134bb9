"""A disk's failures in plain words, with the path that they concern."""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from store.errors import DiskFull, SunspotError
from store.settings import Settings
from store.wording import DiskFailures, SystemCauses

_NO_ROOM = errno.ENOSPC, errno.EDQUOT
_AS_GOOD_AS_FULL = 16 << 20  # Bytes. PostgreSQL stops when it cannot add a file of this size to its log.


def is_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in _NO_ROOM


def in_words(error: OSError) -> str:
    """A sentence about a failure to read or write, with its path, and with advice if a disk is full."""
    place = printable(error.filename) if isinstance(error.filename, str | bytes | Path) else None
    cause = cause_of(error)
    if not is_full(error):
        return DiskFailures.AT_A_PATH(place=place, cause=cause) if place else DiskFailures.WITHOUT_A_PATH(cause=cause)
    place = place or _full_workplace()
    return DiskFailures.FULL(place=place, cause=cause) if place else DiskFailures.OUTPUT_FULL(cause=cause)


def cause_of(error: OSError) -> str:
    """The cause of an error as a saying, such as "Permission denied". A rare one stays in the system's own words."""
    known = SystemCauses.__members__.get(errno.errorcode.get(error.errno or 0, ""))
    return known() if known else error.strerror or str(error)


def printable(path: str | bytes | Path) -> str:
    """A path as text that can be stored and shown, even if its name is valid in no encoding."""
    return os.fsencode(path).decode(errors="replace")


def are_one(first: Path, second: Path) -> bool:
    """Whether both lie on one file system. A folder that is yet to be made lies where the nearest one above it does."""
    with suppress(OSError, StopIteration):
        return _device(first) == _device(second)
    return False


def _device(path: Path) -> int:
    path = path.resolve()
    return next(folder for folder in (path, *path.parents) if folder.exists()).stat().st_dev


def explained(error: SunspotError, data: Path | None) -> SunspotError:
    """A failure of the database, with the place of its disk if that is full. `data` is the embedded server's folder.

    A server without room for its log dies or does not start, and does not tell its client why.
    """
    if not isinstance(error, DiskFull) and not (data and has_no_room(data.parent)):
        return error
    if data:
        return type(error)(DiskFailures.EMBEDDED_FULL(place=printable(data), cause=error.said))
    return type(error)(DiskFailures.EXTERNAL_FULL(cause=error.said))


def _full_workplace() -> str | None:
    """The home or the temporary folder, if its disk is full. An error in writing to an open file names no path."""
    folders = Settings.from_environment().home, Path(tempfile.tempdir or "/tmp")
    return next((printable(folder) for folder in folders if has_no_room(folder)), None)


def has_no_room(folder: Path, needed: int = 0) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < needed + _AS_GOOD_AS_FULL
    return False
