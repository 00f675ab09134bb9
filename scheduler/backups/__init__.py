"""A folder of dated backups: made when something has changed, read back, and thinned out.

A name holds the time, a tag of the archive and a tag of its state. So the folder itself says whether a backup is due,
and thinning never touches the backups of another archive, such as the one that a new, empty database replaces.
The zips share one copy of each scan's picture, in a folder beside them: the archive's `Shelf`.
"""

import functools
import itertools
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, text

from scheduler.backups import thinning
from store import backups
from store.backups import pictures
from store.backups.shelf import Shelf
from store.database import Database

_TIME = "%Y-%m-%dT%H%M%SZ"
# Every write to the archive is a change. The scheduler's record of its own work is left out.
_STATE = text("""
    SELECT (SELECT version_num FROM core.alembic_version),
           (SELECT c::text FROM core.changes c ORDER BY change_id DESC LIMIT 1),
           (SELECT (count(*), max(run_id))::text FROM core.runs),
           (SELECT (count(*), max(released_at))::text FROM core.releases),
           (SELECT (count(*), max(withdrawn_at))::text FROM core.withdrawals),
           (SELECT (count(*), max(set_at))::text FROM core.citation_settings),
           (SELECT (count(*), max(set_at))::text FROM core.recipe_settings),
           (SELECT string_agg(a::text, '' ORDER BY account_id) FROM desk.accounts a),
           (SELECT string_agg(n::text, '' ORDER BY setting) FROM desk.network n),
           (SELECT max(act_id) FROM desk.acts)
""")


@dataclass(frozen=True)
class Backup:
    name: str
    made_at: datetime
    size: int
    is_by_hand: bool


def listing(connection: Connection, folder: Path) -> list[Backup]:
    """The service's backups of this archive, and those that people asked for. The newest is first."""
    archive = backups.archive_tag(connection)
    paths = list(folder.glob("*.zip"))
    by_service = _dated(paths, archive) if archive else {}
    by_hand = _named(paths, r"sunspotdb-([^_]+)(_\d+)?\.zip")
    found = []
    for path, made_at in (by_service | by_hand).items():
        with suppress(FileNotFoundError):  # It was thinned out just now.
            found.append(Backup(path.name, made_at, path.stat().st_size, path in by_hand))
    return sorted(found, key=lambda backup: (backup.made_at, backup.name), reverse=True)


def shelf_of(connection: Connection, folder: Path) -> Path | None:
    """The folder in which the service's backups share their pictures, or None if there is none."""
    archive = backups.archive_tag(connection)
    shelf = Shelf(folder, archive).folder if archive else None
    return shelf if shelf and shelf.is_dir() else None


@dataclass(frozen=True)
class Upkeep:
    """What one call of `keep_up` found and did. The next call is given it, so as not to repeat the work."""

    whole: tuple[Path | None, str] | None = None  # The current backup, and the hour when its pictures were looked over.
    made: Path | None = None
    set_aside: Path | None = None  # The newest backup, which was damaged.
    mended_pictures: int = 0

    def repairs(self) -> Iterator[str]:
        """A sentence for the keeper about each thing that had to be mended."""
        if self.set_aside:
            yield f"The newest backup was damaged, and is set aside as {self.set_aside.name}. A new one is written."
        if self.mended_pictures:
            yield f"Of the backups' pictures, {self.mended_pictures:,} had been lost or damaged. They are written anew."


def keep_up(database: Database, folder: Path, before: Upkeep) -> Upkeep:
    """Make a backup if one is due, and mend what is damaged. The caller holds the scheduler's lock."""
    with database.transaction() as connection:
        archive = backups.archive_tag(connection)
        state = _state(connection)
    if archive is None:
        return Upkeep()
    latest = max(_dated(folder.glob("*.zip"), archive), default=None)
    damaged = latest if latest and not _is_whole(latest) else None
    current = None if damaged else max(folder.glob(f"sunspotdb-*-{archive}-{state}.zip"), default=None)
    hour = f"{datetime.now(UTC):%F %H}"
    if before.whole == (current, hour):
        return Upkeep(before.whole)
    shelf = Shelf(folder, archive)
    last = current or latest
    needed_by_the_last = (backups.needs(last, shelf) if last else None) or set()
    try:
        made = (
            None
            if current and _look_over(database, shelf) <= needed_by_the_last
            else _make(database, shelf, archive, state)
        )
    except OSError as error:
        error.filename = str(folder)  # Each try names another file, and would be told as a new trouble.
        raise
    set_aside = damaged.rename(damaged.with_suffix(".damaged")) if damaged else None
    if made:
        _thin_out(shelf, archive, made)
    mended = sum(picture.checksum in needed_by_the_last for picture in shelf.copied)
    return Upkeep((made or current, hour), made, set_aside, mended)


def _look_over(database: Database, shelf: Shelf) -> set[str]:
    """Copy to the shelf the pictures that are missing or damaged there. Returns the checksums of all pictures."""
    with database.transaction() as connection:
        stored = pictures.stored(connection)
        shelf.fill(connection, stored)
    return {picture.checksum for picture in stored}


def _make(database: Database, shelf: Shelf, archive: str, state: str) -> Path:
    folder = shelf.folder.parent
    for left_by_a_kill in folder.glob(f".sunspotdb-*-{archive}-*.zip.unfinished-*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    new = folder / f"sunspotdb-{datetime.now(UTC):{_TIME}}-{archive}-{state}.zip"
    write(database, new, shelf)
    return new


def _thin_out(shelf: Shelf, archive: str, new: Path) -> None:
    """Delete the old backups that are not to be kept, and then the pictures that no backup needs.

    Every zip in the folder is asked, since a safety copy or a backup that the keeper has renamed may need a picture.
    """
    folder = shelf.folder.parent
    ours = _dated(folder.iterdir(), archive)
    for old in thinning.surplus(ours) - {new}:
        old.unlink()
    if not shelf.folder.is_dir():
        return
    needed: set[str] = set()
    for path in [*folder.glob("*.zip"), *folder.glob("*.damaged")]:
        needs = backups.needs(path, shelf)
        if needs is None and path in ours:  # It may be readable again tomorrow, so no picture is deleted.
            return
        needed |= needs or set()
    shelf.keep_only(needed)


def _is_whole(path: Path) -> bool:
    status = path.stat()
    return _reads_back(path, (status.st_size, status.st_ctime_ns, datetime.now(UTC).date()))


@functools.lru_cache(maxsize=1)
def _reads_back(path: Path, _occasion: object) -> bool:
    """Whether a backup is whole. The answer is cached by `_occasion`: the file's size and time, and today's date."""
    try:
        return backups.is_whole(path)
    except (OSError, RuntimeError):  # A damaged header can pass for an unknown compression, or a password.
        return False


def newest(connection: Connection, folder: Path) -> list[str]:
    """A list of the name of this archive's latest backup in the folder, or an empty list."""
    archive = backups.archive_tag(connection)
    made_at = _dated(folder.glob("*.zip"), archive) if archive else {}
    return sorted(path.name for path in made_at)[-1:]


def dated_name(folder: Path) -> Path:
    """A free path for a backup that a person asks for. Its name has no tags, so it is never thinned out."""
    stem = f"sunspotdb-{datetime.now(UTC):{_TIME}}"
    names = itertools.chain([f"{stem}.zip"], (f"{stem}_{number}.zip" for number in itertools.count(2)))
    return next(folder / name for name in names if not (folder / name).exists())


def write(database: Database, path: Path, shelf: Shelf | None = None) -> int:
    """Write a backup on a connection of its own. Returns the number of rows."""
    with database.connection() as connection:
        return backups.write(connection, path, shelf)


def _dated(paths: Iterable[Path], archive: str) -> dict[Path, datetime]:
    """Of these paths, the service's backups of one archive, each with the time in its name."""
    return _named(paths, rf"sunspotdb-(.+)-{archive}-[a-p]{{8}}\.zip")


def _named(paths: Iterable[Path], pattern: str) -> dict[Path, datetime]:
    """The files whose names fit the pattern, each with the time that the pattern's first group holds."""
    found = {}
    for path in paths:
        if (name := re.fullmatch(pattern, path.name)) and path.is_file():
            with suppress(ValueError):
                found[path] = datetime.strptime(name[1], _TIME).replace(tzinfo=UTC)
    return found


def _state(connection: Connection) -> str:
    """A tag that changes whenever there is something new to back up."""
    return backups.tag(repr(tuple(connection.execute(_STATE).one())))
