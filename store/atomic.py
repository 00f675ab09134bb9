"""Files and folders that appear whole or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import psutil

from store.errors import SunspotError


@contextmanager
def staging(target: Path) -> Iterator[Path]:
    """A path beside `target` to build at. It is removed afterwards, as is what killed processes left."""
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{target.name}.unfinished-"
    for other in target.parent.iterdir():
        owner = other.name.removeprefix(prefix)
        if (
            other.name.startswith(prefix)
            and owner.isdecimal()
            and (int(owner) == os.getpid() or not psutil.pid_exists(int(owner)))
        ):
            shutil.rmtree(other, ignore_errors=True)
    workshop = target.with_name(f"{prefix}{os.getpid()}")
    workshop.mkdir()
    try:
        yield workshop / target.name
    finally:
        shutil.rmtree(workshop, ignore_errors=True)


def put_in_place(built: Path, target: Path) -> None:
    """Move what was built at a `staging` path to its target, once it is safely on disk."""
    target = target.resolve()
    for path in [*built.rglob("*"), built]:
        _flush(path)
    if target.is_dir():
        target.rename(built.with_name(built.name + ".replaced"))
    built.replace(target)
    _flush(target.parent)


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
