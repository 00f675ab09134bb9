"""A folder where digitisers leave files. Each file or zip is imported as a delivery, then filed under done/ or refused/."""

import itertools
import logging
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from etl.deliveries import unattended
from etl.files import sources
from etl.importing import FileReport, write_findings
from etl.options import ImportOptions
from etl.wording.archive.deliveries import NotTaken
from scheduler.messages import deliveries, outbox
from scheduler.wording import InboxReports
from store.database import Database
from store.errors import SunspotError
from store.files import disks

DONE, REFUSED, MAPPING = "done", "refused", "mapping.toml"
MARK = ".sunspotdb"
"""The name of an empty folder in the inbox, by which an empty inbox differs from an empty mount point."""
_STILL_COPYING = (".part", ".partial", ".filepart", ".crdownload", ".tmp")
_SYSTEM_FOLDERS = ("lost+found", "System Volume Information")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Filed:
    """What became of a file that was moved to done/ or refused/."""

    source: str
    refused: bool
    message: str


class Inbox:
    def __init__(self, folder: Path, settle: float) -> None:
        """A file is taken once it has not changed for `settle` seconds."""
        self.folder, self.settle = folder, settle
        self._seen: dict[Path, tuple[tuple[int, int], float]] = {}
        self.faults: list[str] = []
        """The folders that could not be read or written at the last look."""

    def make(self) -> bool:
        """Create the inbox and its mark, and return whether they are there. If not, `ready` puts the cause in `faults`."""
        with suppress(OSError):
            (self.folder / MARK).mkdir(parents=True, exist_ok=True)
            return True
        return False

    def ready(self) -> list[Path]:
        """The files whose size and time have stayed the same for `settle` seconds.

        That is timed by our own clock, since a copied file may carry any time stamp.
        """
        now, seen = time.monotonic(), {}
        for path in self._files():
            if state := _size_and_time(path):
                before = self._seen.get(path)
                seen[path] = before if before and before[0] == state else (state, now)
        self._seen = seen
        return [path for path, (_, since) in seen.items() if now - since >= self.settle]

    def count_files(self) -> int:
        """How many files the last call of `ready` saw, ready or not."""
        return len(self._seen)

    def take(self, database: Database, path: Path) -> Filed | None:
        """Import a file, and move it to done/ or refused/ with its findings.

        Returns None if the file changed meanwhile. It then stays for another try, as it does if the database fails.
        """
        if self._has_changed(path):
            return None
        reports = self._import(database, path)
        if self._has_changed(path):
            return None
        refusals = [InboxReports.REFUSAL(source=each.source, cause=each.refused) for each in reports if each.refused]
        relative = path.relative_to(self.folder)
        wanted = self.folder / (REFUSED if refusals else DONE) / relative
        names = (wanted.with_stem(f"{wanted.stem} ({number})") for number in itertools.count(2))
        target = next(name for name in itertools.chain([wanted], names) if not name.exists())
        target.parent.mkdir(parents=True, exist_ok=True)
        findings = target.with_name(f"{target.name}.findings.csv")
        write_findings(findings, reports)
        try:
            path.rename(target)
        except OSError:
            findings.unlink()
            raise
        counts = {name: sum(getattr(each, name) for each in reports) for name in ("added", "revised", "quarantined")}
        message = InboxReports.FILED(parts=[*refusals, InboxReports.COUNTS(**counts)])
        return Filed(sources.printable(relative.as_posix()), bool(refusals), message)

    def _import(self, database: Database, path: Path) -> list[FileReport]:
        name = sources.printable(path.relative_to(self.folder).as_posix())
        mappings = [folder / MAPPING for folder in path.parents if folder.is_relative_to(self.folder)]
        try:
            options = next((ImportOptions().over(each) for each in mappings if each.is_file()), ImportOptions())
        except SunspotError as error:
            return [FileReport(name, refused=error.said)]
        try:
            return self._deliver(database, path, name, options)
        except SunspotError:
            raise
        except Exception as error:  # One file that trips the importer must not block the inbox for years.
            if disks.is_full(error):  # That says nothing against the file.
                raise
            _log.exception("The importer failed on %s", name)
            return [FileReport(name, refused=NotTaken.IMPORTER_FAILED(cause=repr(error)))]

    def _deliver(self, database: Database, path: Path, name: str, options: ImportOptions) -> list[FileReport]:
        """Import the file and record the keeper's message in one transaction, so that nothing is replaced untold."""
        with database.transaction() as connection:
            reports = unattended.import_path(connection, path, self.folder, options)
            if self._has_changed(path):  # A file that is half copied must not pass for a mended one.
                connection.rollback()
            elif receipt := unattended.receipt(connection, reports):
                outbox.add(connection, deliveries.message(name, receipt))
        return reports

    def _has_changed(self, path: Path) -> bool:
        return _size_and_time(path) != self._seen[path][0]

    def _files(self) -> list[Path]:
        """The files that wait. One that could not be moved afterwards is left out, or every look would import it again."""
        self.faults = []
        destinations = [self.folder / name for name in (DONE, REFUSED) if os.path.lexists(self.folder / name)]
        unusable = [destination for destination in destinations if not self._check_writable(destination)]
        found = []
        for folder, subfolders, files in os.walk(self.folder, onerror=self._note_unreadable):
            passed_over = (DONE, REFUSED, *_SYSTEM_FOLDERS) if Path(folder) == self.folder else ()
            subfolders[:] = sorted(
                name for name in subfolders if name not in passed_over and not sources.is_litter(name)
            )
            waiting = (n for n in files if n != MAPPING and not sources.is_litter(n) and not n.endswith(_STILL_COPYING))
            if self._check_writable(Path(folder)):
                found += [Path(folder, name) for name in waiting]
        return [] if unusable else sorted(path for path in found if not path.is_symlink())

    def _check_writable(self, folder: Path) -> bool:
        writable = os.access(folder, os.W_OK | os.X_OK) and folder.is_dir()
        if not writable:
            self.faults.append(InboxReports.CANNOT_WRITE(folder=sources.printable(str(folder))))
        return writable

    def _note_unreadable(self, error: OSError) -> None:
        just_removed = isinstance(error, FileNotFoundError) and Path(error.filename) != self.folder
        if not just_removed:
            folder = sources.printable(error.filename)
            self.faults.append(InboxReports.CANNOT_READ(folder=folder, cause=disks.cause_of(error)))


def _size_and_time(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_size, status.st_mtime_ns
