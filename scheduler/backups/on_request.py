"""A backup that the keeper asks for in a browser. It is made beside the requests, so it may take any time."""

import threading
from pathlib import Path

from sqlalchemy import Connection

from scheduler import backups, folders
from scheduler.backups import safety
from scheduler.troubles import Subject, in_words
from store.database import Database
from store.errors import SunspotError
from store.files import disks
from store.sayings import Phrase, Saying


class BackupRequests(Phrase):
    ASKED = "Asked for a backup."
    MADE = "The backup {name} is made, and has been read back."
    FAILED = "The backup failed. {cause}"
    ELSEWHERE = "Backups are made by the service, on the machine {machine}. This site cannot write there."
    VANISHED = "The folder {folder} has vanished, so no backup is written there. Is its disk connected?"


def folder(connection: Connection, database: Database) -> Path:
    """Where a requested backup goes: the service's folder, or one in the home folder if no service backs up.

    Raises if the service's folder is on another machine, or has vanished.
    """
    place = safety.place(connection)
    if place is None:
        return database.settings.home / "backups"
    if not place.is_here:
        raise SunspotError(BackupRequests.ELSEWHERE(machine=place.machine))
    if folders.loss(connection, Subject.BACKUPS, place.folder):
        raise SunspotError(BackupRequests.VANISHED(folder=disks.printable(place.folder)))
    return place.folder


class Maker:
    """Makes requested backups in a thread, one at a time, and remembers how the last one went."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._at_work = threading.Lock()
        self.outcome: Saying | None = None

    @property
    def is_busy(self) -> bool:
        return self._at_work.locked()

    @property
    def has_failed(self) -> bool:
        return self.outcome is not None and self.outcome.phrase is BackupRequests.FAILED

    def begin(self, into: Path) -> None:
        """Start a backup into a folder. Does nothing while one is being made, as after a double click."""
        if self._at_work.acquire(blocking=False):
            threading.Thread(target=self._make, args=[into], daemon=True).start()

    def _make(self, into: Path) -> None:
        try:
            into.mkdir(mode=0o700, parents=True, exist_ok=True)
            file = backups.dated_name(into)
            backups.write(self._database, file)
            self.outcome = BackupRequests.MADE(name=file.name)
        except Exception as error:
            self.outcome = BackupRequests.FAILED(cause=in_words(error))
        finally:
            self._at_work.release()
