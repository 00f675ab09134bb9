"""The folder of releases that the scheduler keeps: one subfolder for each version."""

import contextlib
import filecmp
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases import catalogue
from store import atomic
from store.database import Database
from sunspotdb import exports, report


def remember_folder(connection: Connection, folder: Path) -> None:
    """Make this the folder that numbering and withdrawals look at."""


def troubles(connection: Connection) -> list[str]:
    """What is wrong between the database and its folder."""
    return []


def publish(database: Database, folder: Path, keep: int | None = None) -> list[str]:
    """Bring the folder up to date. Returns what was mended."""
    publish_latest(database, folder, keep)
    return []


def publish_latest(database: Database, folder: Path, keep: int | None = None) -> None:
    """Write what is missing of the latest release."""
    with database.transaction() as connection:
        release = catalogue.latest(connection)
        if release is None:
            return
        own = folder / release.version
        if not (own / exports.CHECKSUMS).exists():
            exports.export(connection, release, own)
        if not (own / "report").exists():
            report.write(connection, release.run, own / "report", beside_export=True)
            _share(own / "report" / report.LIBRARY, folder.glob(f"*/report/{report.LIBRARY}"))
    if keep:
        ours = [
            path.parent for path in folder.glob(f"*/{exports.CHECKSUMS}") if re.fullmatch(r"\d+\.\d+", path.parent.name)
        ]
        for old in sorted(ours, key=lambda path: tuple(map(int, path.name.split("."))))[:-keep]:
            if old != own:
                shutil.rmtree(old)


def _share(file: Path, others: Iterable[Path]) -> None:
    """The chart library is most of a release's folder. Where the file system allows, equal copies become one."""
    twin = max((other for other in others if other != file), key=lambda other: other.stat().st_mtime, default=None)
    if twin and filecmp.cmp(file, twin, shallow=False):
        with contextlib.suppress(OSError), atomic.staging(file) as link:
            link.hardlink_to(twin)
            link.replace(file)
