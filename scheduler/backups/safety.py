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
        """Whether the folder is on this machine. On another, the same path is another folder."""
        return self.machine == socket.gethostname()


def note_place(connection: Connection, cron: Cron, folder: Path | None) -> None:
    """Record where the service backs up, for the site and `status` to read."""
    place = {"backups": disks.printable(folder.absolute()) if folder else None, "machine": socket.gethostname()}
    connection.execute(update(schedules).where(schedules.c.cron == str(cron)).values(place))


def place(connection: Connection) -> Place | None:
    """Where the service that last looked for work keeps its backups. None if it makes none, or none has run."""
    last = connection.execute(select(schedules).order_by(schedules.c.seen_at.desc()).limit(1)).first()
    return Place(Path(last.backups), last.machine) if last and last.backups else None


def warning(connection: Connection, database: Database) -> Saying | None:
    """A warning if backups are off, or lie on the embedded server's own disk. An external server's disk is unknown."""
    kept = place(connection)
    if kept is None:
        return BackupWarnings.OFF()
    if kept.is_here and database.server and disks.are_one(kept.folder, database.server.data):
        return BackupWarnings.SAME_DISK(folder=kept.folder)
    return None
