"""Fill the folder of releases with exports and reports. Its rules are in `compositor/releases/folder/`."""

import contextlib
import filecmp
from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases.catalogue import Release
from compositor.releases.folder import updating
from store.database import Database
from store.files import atomic
from sunspotdb import exports, report


def publish(database: Database, folder: Path, keep: int | None = None) -> list[str]:
    return updating.publish(database, _WRITERS, folder, keep)


def show_withdrawals(database: Database) -> Path | None:
    return updating.show_withdrawals(database, _WRITERS)


def withdraw_lost(database: Database, version: str, reason: str) -> bool:
    return updating.withdraw_lost(database, _WRITERS, version, reason)


def _write_report(connection: Connection, release: Release, site: Path) -> None:
    report.write(connection, release.run, site, beside_export=True)
    folder_of_releases = site.parent.parent
    _share(site / report.LIBRARY, folder_of_releases.glob(f"*/{site.name}/{report.LIBRARY}"))


def _share(file: Path, others: Iterable[Path]) -> None:
    """Make `file` a hard link to an equal one among `others`, where the file system allows.

    The chart library is most of a release's folder, and is the same in each.
    """
    twin = max((other for other in others if other != file), key=lambda other: other.stat().st_mtime, default=None)
    if twin and filecmp.cmp(file, twin, shallow=False):
        with contextlib.suppress(OSError), atomic.staging(file) as link:
            link.hardlink_to(twin)
            link.replace(file)


_WRITERS = updating.Writers(exports.files_of, _write_report, report.may_hold_the_log)
