"""The folder of releases that the scheduler keeps: one subfolder for each version."""

import re
import shutil
from pathlib import Path

from compositor import stored
from store.database import Database
from sunspotdb import exports


def publish_latest(database: Database, folder: Path, keep: int | None = None) -> None:
    """Write what is missing of the latest release."""
    with database.transaction() as connection:
        release = stored.latest_release(connection)
        if release is None:
            return
        own = folder / release.version
        if not (own / exports.CHECKSUMS).exists():
            exports.export(connection, release, own)
    if keep:
        ours = [
            path.parent for path in folder.glob(f"*/{exports.CHECKSUMS}") if re.fullmatch(r"\d+\.\d+", path.parent.name)
        ]
        for old in sorted(ours, key=lambda path: tuple(map(int, path.name.split("."))))[:-keep]:
            if old != own:
                shutil.rmtree(old)
