"""A folder of dated backups: made when something has changed, read back, and thinned out.

A name holds the time, a tag of the archive and a tag of its state. So the folder itself says whether a backup is due,
and thinning never touches the backups of another archive, such as the one that a new, empty database replaces.
"""

import functools
import hashlib
import itertools
import re
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, text

from store import backups
from store.database import Database

_TIME = "%Y-%m-%dT%H%M%SZ"
_NEWEST_KEPT = 3
# The last backup of each of so many days, weeks, months and years. Only those that have a backup count.
_PERIODS_KEPT = {"%Y-%m-%d": 7, "%G-%V": 4, "%Y-%m": 12, "%Y": None}
_FIRST_CHANGE = text("SELECT changed_at::text FROM core.changes ORDER BY change_id LIMIT 1")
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
    first_change = connection.scalar(_FIRST_CHANGE)
    paths = list(folder.glob("*.zip"))
    by_service = _dated(paths, _tag(first_change)) if first_change else {}
    by_hand = _named(paths, r"sunspotdb-([^_]+)(_\d+)?\.zip")
    found = []
    for path, made_at in (by_service | by_hand).items():
        with suppress(FileNotFoundError):  # It was thinned out just now.
            found.append(Backup(path.name, made_at, path.stat().st_size, path in by_hand))
    return sorted(found, key=lambda backup: (backup.made_at, backup.name), reverse=True)


def keep_up(database: Database, folder: Path) -> tuple[Path | None, Path | None]:
    """Returns the new backup if one was due, and a damaged one that it set aside. The caller holds the scheduler's lock."""
    with database.transaction() as connection:
        first_change = connection.scalar(_FIRST_CHANGE)
        state = _state(connection)
    if first_change is None:
        return None, None
    archive = _tag(first_change)
    latest = max(_dated(folder.glob("*.zip"), archive), default=None)
    damaged = latest if latest and not _is_whole(latest) else None
    if not damaged and any(folder.glob(f"sunspotdb-*-{archive}-{state}.zip")):
        return None, None
    for left_by_a_kill in folder.glob(f".sunspotdb-*-{archive}-*.zip.unfinished-*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    new = folder / f"sunspotdb-{datetime.now(UTC):{_TIME}}-{archive}-{state}.zip"
    try:
        write(database, new)
    except OSError as error:
        error.filename = str(folder)  # Each try has another name, and would pass for another trouble.
        raise
    set_aside = damaged.rename(damaged.with_suffix(".damaged")) if damaged else None
    for old in surplus(_dated(folder.iterdir(), archive)) - {new}:
        old.unlink()
    return new, set_aside


def _is_whole(path: Path) -> bool:
    status = path.stat()
    return _reads_back(path, (status.st_size, status.st_ctime_ns, datetime.now(UTC).date()))


@functools.lru_cache(maxsize=1)
def _reads_back(path: Path, _occasion: object) -> bool:
    """Remembered, so that a backup is read once a day and when its file changes, and not at every look."""
    try:
        return backups.is_whole(path)
    except (OSError, RuntimeError):  # A damaged header can pass for an unknown compression, or a password.
        return False


def newest(connection: Connection, folder: Path) -> list[str]:
    """The name of this archive's latest backup there, if it has any."""
    first_change = connection.scalar(_FIRST_CHANGE)
    made_at = _dated(folder.glob("*.zip"), _tag(first_change)) if first_change else {}
    return sorted(path.name for path in made_at)[-1:]


def dated_name(folder: Path) -> Path:
    """For a backup that a person asks for. It has no tags, so it is never thinned out."""
    stem = f"sunspotdb-{datetime.now(UTC):{_TIME}}"
    names = itertools.chain([f"{stem}.zip"], (f"{stem}_{number}.zip" for number in itertools.count(2)))
    return next(folder / name for name in names if not (folder / name).exists())


def write(database: Database, path: Path) -> int:
    """Returns the number of rows."""
    with database.connection() as connection:
        return backups.write(connection, path)


def _dated(paths: Iterable[Path], archive: str) -> dict[Path, datetime]:
    return _named(paths, rf"sunspotdb-(.+)-{archive}-[a-p]{{8}}\.zip")


def _named(paths: Iterable[Path], pattern: str) -> dict[Path, datetime]:
    """The pattern's first group is the time."""
    found = {}
    for path in paths:
        if (name := re.fullmatch(pattern, path.name)) and path.is_file():
            with suppress(ValueError):
                found[path] = datetime.strptime(name[1], _TIME).replace(tzinfo=UTC)
    return found


def _state(connection: Connection) -> str:
    return _tag(repr(tuple(connection.execute(_STATE).one())))


def _tag(content: str) -> str:
    """In letters, so that the only digits in a name are its time."""
    return hashlib.sha256(content.encode()).hexdigest()[:8].translate(str.maketrans("0123456789", "ghijklmnop"))


def surplus(made_at: Mapping[Path, datetime]) -> set[Path]:
    oldest_first = sorted(made_at, key=made_at.__getitem__)
    kept = set(oldest_first[-_NEWEST_KEPT:])
    for period, count in _PERIODS_KEPT.items():
        last_of_each = {made_at[path].strftime(period): path for path in oldest_first}
        kept.update(itertools.islice(reversed(last_of_each.values()), count))
    return set(made_at) - kept
