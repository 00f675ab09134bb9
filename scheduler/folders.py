"""Tells when one of the service's folders has vanished, as with a disk that is not mounted.

The database remembers a few names in each folder, its witnesses. A folder with none of them is another under the same
path, and nothing is written there until the right one is back, or the keeper accepts the new one.
"""

import os
import shlex
import socket
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, cast

from sqlalchemy import Connection, select, update
from sqlalchemy.dialects.postgresql import insert as upsert

from scheduler.wording import LostFolders
from store.errors import SunspotError
from store.files import disks
from store.sayings import Saying
from store.tables.keeping import kept_folders

_kept = kept_folders.c


def turn_to(connection: Connection, subject: str, folder: Path | None) -> None:
    """Record which folder is in use for `subject`, such as the inbox.

    Earlier folders stay known, for a scheduler that comes back to them.
    """
    is_chosen = _kept.path == (_key(folder) if folder else "")
    changed = update(kept_folders).where(_kept.subject == subject, _kept.in_use != is_chosen)
    connection.execute(changed.values(in_use=is_chosen))


def remember(connection: Connection, subject: str, folder: Path, witnesses: Iterable[str]) -> None:
    """Record the folder's witnesses: while any of these names is in it, it counts as the same folder."""
    seen = {"witnesses": sorted(witnesses), "machine": socket.gethostname()}
    known = select(_kept.witnesses, _kept.machine).where(_kept.subject == subject, _kept.path == _key(folder))
    before = connection.execute(known).first()
    if seen["witnesses"] and (before is None or before._asdict() != seen):
        row = upsert(kept_folders).values(subject=subject, path=_key(folder), in_use=True, **seen)
        connection.execute(row.on_conflict_do_update(index_elements=["subject", "path"], set_=seen))


def loss(connection: Connection, subject: str, folder: Path) -> str | None:
    """What to tell the keeper, if the folder has vanished."""
    return _loss(subject, folder, _witnesses(connection, subject, folder) or [])


def losses(connection: Connection) -> Iterator[tuple[str, str]]:
    """The subject and the message of each folder in use that has vanished. Only this machine's can be checked."""
    here = select(kept_folders).where(_kept.in_use, _kept.machine == socket.gethostname()).order_by(_kept.subject)
    for row in connection.execute(here).all():
        if message := _loss(row.subject, Path(row.path), row.witnesses):
            yield row.subject, message


def accept(connection: Connection, folder: Path) -> None:
    """Let the service start afresh in this folder."""
    paths = connection.scalars(select(_kept.path).distinct().order_by(_kept.path)).all()
    meant = [path for path in paths if Path(path).resolve() == folder.resolve() or path == _key(folder)]
    if not meant:
        known = f"It knows {', '.join(paths)}." if paths else "It knows none."
        raise SunspotError(f"{folder} is not a folder of the service. {known}")
    connection.execute(update(kept_folders).where(_kept.path.in_(meant)).values(witnesses=[]))


def without_spent_advice(connection: Connection, message: str) -> str:
    """The message, with the advice to accept a folder replaced if the keeper has done so already.

    The message of a loss stays on record until the service's next look.
    """
    accepted = connection.scalars(select(_kept.path).where(_kept.witnesses == []))
    spent = [_advice(path) for path in accepted]

    def updated(part: Any) -> Any:
        if not isinstance(part, Saying):
            return part
        if part in spent:
            return LostFolders.ACCEPTED()
        return part.phrase(**{name: updated(value) for name, value in part.values.items()})

    return cast(str, updated(message))


def is_newly_accepted(connection: Connection, subject: str, folder: Path) -> bool:
    """Whether the keeper has accepted the folder, and the service has not yet filled it."""
    return _witnesses(connection, subject, folder) == []


def _witnesses(connection: Connection, subject: str, folder: Path) -> list[str] | None:
    known = select(_kept.witnesses).where(_kept.subject == subject, _kept.path == _key(folder))
    witnesses: list[str] | None = connection.scalar(known)
    return witnesses


def _loss(subject: str, folder: Path, witnesses: list[str]) -> str | None:
    if not witnesses or not all(_is_gone(folder / name) for name in witnesses):
        return None
    path = _key(folder)
    if _is_gone(folder):
        return LostFolders.GONE(subject=subject, path=path, advice=_advice(path))
    return LostFolders.EMPTIED(subject=subject, path=path, name=witnesses[-1], advice=_advice(path))


def _advice(path: str) -> str:
    return LostFolders.ADVICE(quoted_path=shlex.quote(path))


def _is_gone(path: Path) -> bool:
    """Whether the path is known not to exist. A lack of permission is reported later, when the service writes."""
    try:
        path.lstat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def _key(folder: Path) -> str:
    """The path as it is stored. Links are not followed, since a link's target may have vanished with its disk."""
    return disks.printable(os.path.normpath(folder.absolute()))
