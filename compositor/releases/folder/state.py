"""The folder of releases compared with the database. Nothing here writes."""

from pathlib import Path

from sqlalchemy import Connection

from compositor.releases import catalogue
from compositor.releases.catalogue import Record
from compositor.releases.folder import checksums, index, location
from compositor.wording.folder import OutputTroubles
from store.errors import SunspotError
from store.files import disks


class FolderState:
    """What a folder has published (`entries`) beside the database's releases (`records`), both by version.

    A version *clashes* if the folder has another release under its number, as can happen after a restore.
    """

    def __init__(self, connection: Connection, path: Path) -> None:
        self.path = path
        self.records = {record.version: record for record in catalogue.records(connection)}
        self.latest = next((r.version for r in reversed(self.records.values()) if not r.withdrawal_reason), None)
        survey = index.survey(path)
        self.entries, self.index_is_damaged = survey.entries, survey.index_is_damaged
        self.clashes = {
            version
            for version, record in self.records.items()
            if version in self.entries and self.entries[version].contradicts(record)
        }
        if self.latest:  # Its files may be overwritten to mend them, so the index's word is not enough.
            self._look_into(self.records[self.latest])

    def _look_into(self, record: Record) -> None:
        """Note a clash if the version's own descriptor is intact and tells of another release."""
        inside = index.described(self.path / record.version)
        if inside.contradicts(record) and not checksums.is_damaged(self.path / record.version, index.DESCRIPTOR):
            self.clashes.add(record.version)
            if not self.entries[record.version].contradicts(record):
                self.entries[record.version] = inside

    def holds(self, version: str) -> bool:
        """Whether the folder has published the database's release of this number."""
        return version in self.records and version in self.entries and version not in self.clashes

    def latest_lacks_files(self) -> bool:
        if not (self.latest and self.holds(self.latest)):
            return False
        subfolder = self.path / self.latest
        return not all((subfolder / name).is_file() for name in (checksums.NAME, *checksums.listed_in(subfolder)))

    def troubles(self) -> list[str]:
        """A sentence for each disagreement: missing files, a clash, or a withdrawal that only the folder knows."""
        found: list[str] = [OutputTroubles.FILES_MISSING(version=self.latest)] if self.latest_lacks_files() else []
        for version in (version for version, record in self.records.items() if not record.withdrawal_reason):
            if version in self.clashes:
                found.append(OutputTroubles.CLASH(version=version))
            elif version in self.entries and (reason := self.entries[version].withdrawal_reason):
                found.append(OutputTroubles.WITHDRAWN_THERE(version=version, reason=reason))
        return found


def troubles(connection: Connection) -> list[str]:
    """Where the database and the folder in use disagree. This is cheap: it reads the index and few other files."""
    if not (remembered := location.remembered(connection)):
        return []
    try:
        return FolderState(connection, remembered[0]).troubles()
    except SunspotError as error:
        return [error.said]
    except OSError as error:
        return [OutputTroubles.UNREADABLE(path=error.filename, cause=disks.cause_of(error))]


def unpublished(connection: Connection, folder: Path) -> set[str]:
    """The versions that the folder does not know of, and that a restore could therefore give to other releases."""
    versions = {record.version for record in catalogue.records(connection)}
    try:
        return versions - index.survey(folder).entries.keys()
    except SunspotError:  # `troubles` reports it.
        return versions


def is_behind(connection: Connection, folder: Path) -> bool:
    """Whether the folder lacks a release, or a file of the latest. The service can afford to ask at every look."""
    try:
        state = FolderState(connection, folder)
        return bool(state.records.keys() - state.entries.keys()) or state.latest_lacks_files()
    except (SunspotError, OSError):  # `troubles` reports it.
        return False
