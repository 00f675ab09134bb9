"""Where the folder of releases is, and where it was before."""

from pathlib import Path

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from compositor.releases.folder.index import Entry, survey
from store.errors import SunspotError
from store.settings import Settings
from store.tables.publishing import release_folders


def remember(connection: Connection, folder: Path) -> None:
    """Make this the folder in use: the one that is asked for taken versions, and that shows withdrawals."""
    if remembered(connection)[:1] != [folder.resolve()]:
        row = insert(release_folders).values(path=str(folder.resolve()), chosen_at=func.clock_timestamp())
        connection.execute(
            row.on_conflict_do_update(index_elements=["path"], set_={"chosen_at": func.clock_timestamp()})
        )


def remembered(connection: Connection) -> list[Path]:
    """Every folder that releases were published in. The one in use comes first."""
    paths = connection.scalars(select(release_folders.c.path).order_by(release_folders.c.chosen_at.desc()))
    return [Path(path) for path in paths]


def known(connection: Connection) -> list[Path]:
    """The remembered folders, or without any the folder where the service publishes by default."""
    return remembered(connection) or [Settings.from_environment().home / "releases"]


def published(connection: Connection) -> list[Entry]:
    """All that the known folders have published. Only the one in use has to be readable."""
    in_use, *former = known(connection)
    entries = list(survey(in_use).entries.values())
    for folder in former:
        try:
            entries += survey(folder).entries.values()
        except SunspotError:
            continue
    return entries
