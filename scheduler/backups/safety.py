"""Where backups go, and whether they would outlive the database's disk."""

import socket
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, select, update

from scheduler.cron import Cron
from store.database import Database
from store.files import disks
from store.sayings import Phrase, Saying
from store.tables.publishing import schedules


class BackupWarnings(Phrase):
    OFF = (
        "No backups are made by themselves. Start the network as the manual's page Getting started says.",
        "Backups are off. Use `sunspotdb start`, or give `schedule` the option --backups.",
    )
    SAME_DISK = (
        "Backups go to {folder}, on the database's own disk. If that disk fails, both are lost. "
        "The manual's page Getting started says how to put them on another.",
        "Backups go to {folder}, on the database's own disk. If that disk fails, both are lost. "
        "Give --backups a folder on another.",
    )


@dataclass(frozen=True)
class Place:
    folder: Path
    machine: str

    @property
    def is_here(self) -> bool:
        """Elsewhere the same path is another folder."""
        return self.machine == socket.gethostname()


def note_place(connection: Connection, cron: Cron, folder: Path | None) -> None:
    """The service says where it backs up, so that the site and `status` know."""
    place = {"backups": disks.printable(folder.absolute()) if folder else None, "machine": socket.gethostname()}
    connection.execute(update(schedules).where(schedules.c.cron == str(cron)).values(place))


def place(connection: Connection) -> Place | None:
    """Of the service that looked for work last. None if it makes no backups, or none has run."""
    last = connection.execute(select(schedules).order_by(schedules.c.seen_at.desc()).limit(1)).first()
    return Place(Path(last.backups), last.machine) if last and last.backups else None


def warning(connection: Connection, database: Database) -> Saying | None:
    """Which disk an external server uses is not known, so only an embedded one's is warned of."""
    kept = place(connection)
    if kept is None:
        return BackupWarnings.OFF()
    if kept.is_here and database.server and disks.are_one(kept.folder, database.server.data):
        return BackupWarnings.SAME_DISK(folder=kept.folder)
    return None
