"""Files and folders that appear whole or not at all."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from store.errors import SunspotError
from store.files import disks

_WORKSHOP = re.compile(r"\..+\.unfinished-([0-9]{1,9})", re.DOTALL)
_IN_USE = ".in-use"


@contextmanager
def staging(target: Path) -> Iterator[Path]:
    """A path beside `target` to build at. It is removed afterwards, as is what killed processes left in that folder."""
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    for other in target.parent.iterdir():
        if _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)
    workshop = target.with_name(f".{target.name}.unfinished-{os.getpid()}")
    in_use = FileLock(workshop / _IN_USE)
    try:
        workshop.mkdir(exist_ok=True)
        with suppress(Timeout, NotImplementedError):  # Some network disks have no locks.
            in_use.acquire(timeout=1)
        yield workshop / target.name
    except OSError as error:
        if disks.is_full(error):  # The error names no file, or one that is about to be removed.
            error.filename = str(target)
        raise
    finally:
        in_use.release()
        shutil.rmtree(workshop, ignore_errors=True)


def _is_abandoned(folder: Path) -> bool:
    """Whether this is a `staging` folder whose process has died.

    Its lock is asked before its pid, since a pid is used again, and means nothing outside its container.
    """
    named = _WORKSHOP.fullmatch(folder.name)
    if not named or folder.is_symlink():
        return False
    try:
        if (folder / _IN_USE).exists():
            with FileLock(folder / _IN_USE, timeout=0):
                return True
    except NotImplementedError:
        pass
    except OSError:  # It is locked, or is another user's.
        return False
    return int(named[1]) == os.getpid() or not psutil.pid_exists(int(named[1]))


def put_in_place(built: Path, target: Path) -> None:
    """Move what was built at a `staging` path to its target, once it is safely on disk."""
    target = target.resolve()
    for path in [*built.rglob("*"), built]:
        _flush(path)
    replaced = built.with_name(built.name + ".replaced")
    try:
        if target.is_dir():
            target.rename(replaced)
        built.replace(target)
    finally:
        if replaced.exists() and not target.exists():  # The old folder was moved away, and the new one not moved in.
            replaced.rename(target)
    _flush(target.parent)


@contextmanager
def writing(target: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """A path to write one file at, which then becomes `target`. A pipe or a device is written to directly."""
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(target))
    if target.exists() and not overwrite:
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target))
    if target.exists() and not target.is_file():
        yield target
        return
    with staging(target) as built:
        yield built
        put_in_place(built, target)


def write_folder(target: Path, files: Mapping[str, bytes]) -> None:
    """Make a folder of these files, in place of any that is there."""
    if target.resolve() == Path.cwd():
        raise SunspotError("A folder is put in place whole, so it cannot be the current one. Name a new folder.")
    with staging(target) as built:
        for name, content in files.items():
            (built / name).parent.mkdir(parents=True, exist_ok=True)
            (built / name).write_bytes(content)
        put_in_place(built, target)


def _flush(path: Path) -> None:
    if path.is_dir() and sys.platform == "win32":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
