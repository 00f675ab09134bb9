"""Write the folder of releases: new versions, withdrawals, repairs and the index."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases import catalogue
from compositor.releases.catalogue import Record, Release
from compositor.releases.folder import checksums, index, location
from compositor.releases.folder.index import Entry
from compositor.releases.folder.state import FolderState
from compositor.wording.folder import OutputRepairs, OutputTroubles
from store.connections import locks
from store.database import Database
from store.errors import SunspotError
from store.files import atomic

_REPORT = "report"


@dataclass(frozen=True)
class Writers:
    """What makes a version's contents. Exports and reports belong to a layer above, which passes them in."""

    files_of: Callable[[Connection, Release], dict[str, bytes]]
    write_report: Callable[[Connection, Release, Path], None]
    is_outdated: Callable[[Path], bool]
    """Whether the report at that path has to be written anew."""


def publish(database: Database, writers: Writers, folder: Path, keep: int | None = None) -> list[str]:
    """Bring the folder up to date, and return what was mended. With `keep`, only that many versions keep their files.

    A clash is raised as an error, once all else is done.
    """
    with database.transaction() as connection:
        locks.hold(connection, locks.Lock.RELEASES)
        updater = _Updater(connection, writers, folder)
        updater.update(updater.wanted(keep))
        if keep:
            updater.remove_all_but(updater.wanted(keep))
    if found := updater.troubles():
        raise SunspotError(OutputTroubles.ALL(parts=[*found, *updater.mended]))
    return updater.mended


def show_withdrawals(database: Database, writers: Writers) -> Path | None:
    """Mark withdrawn releases in the folder now, rather than at the service's next slot.

    Returns the folder, or None if this machine does not have it.
    """
    with database.transaction() as connection:
        locks.hold(connection, locks.Lock.RELEASES)
        updater = _Updater(connection, writers, location.known(connection)[0])
        is_ours = location.remembered(connection) or any(updater.holds(version) for version in updater.records)
        if not (updater.entries and is_ours):
            return None
        updater.update_latest()
    return updater.path


def withdraw_lost(database: Database, writers: Writers, version: str, reason: str) -> bool:
    """Withdraw a release that only the folder has, because a backup from before it was restored.

    Returns False, and does nothing, if the version is not such a release.
    """
    with database.transaction() as connection:
        if not (remembered := location.remembered(connection)) or catalogue.has(connection, version):
            return False
        locks.hold(connection, locks.Lock.RELEASES)
        updater = _Updater(connection, writers, remembered[0])
        if version not in updater.entries:
            return False
        if earlier := updater.entries[version].withdrawal_reason:
            raise SunspotError(f"Release {version} is withdrawn already: {earlier}")
        updater.entries[version] = replace(updater.entries[version], withdrawal_reason=reason)
        updater.update_latest()
    return True


class _Updater(FolderState):
    """Brings a folder into line with the database, and notes in `mended` what it had to repair."""

    def __init__(self, connection: Connection, writers: Writers, path: Path) -> None:
        super().__init__(connection, path)
        self._connection, self._writers = connection, writers
        self.mended: list[str] = [OutputRepairs.INDEX(path=path / index.INDEX)] if self.index_is_damaged else []

    def update_latest(self) -> None:
        """Update the folder, but add no missing version other than the latest."""
        self.update({self.latest} if self.latest else set())

    def wanted(self, keep: int | None) -> set[str]:
        """The versions that are to have a subfolder: the newest `keep`, or all, and in any case the latest."""
        versions = list(self.records)
        kept = versions[-keep:] if keep else versions
        return {version for version in (*kept, self.latest, self._latest_published()) if version in self.records}

    def update(self, wanted: set[str]) -> None:
        """Write the `wanted` versions that are missing, mend the latest, mark withdrawals, and write the index."""
        if not (self.records or self.entries):
            return
        unmarked = [version for version in self.records if not (self.path / version / index.WITHDRAWAL_MARK).exists()]
        try:
            for record in reversed(self.records.values()):
                if record.version not in self.clashes:
                    self._update_version(record, is_wanted=record.version in wanted)
        finally:  # One folder that cannot be written must not hide the others, or a withdrawal.
            self._mark_withdrawals()
            self._write_index()
        for version in unmarked:  # A report's page tells of a withdrawal, and is no listed file.
            if (
                self.holds(version)
                and self.records[version].withdrawal_reason
                and (self.path / version / _REPORT).exists()
            ):
                self._write_report(version)

    def _update_version(self, record: Record, *, is_wanted: bool) -> None:
        version, subfolder = record.version, self.path / record.version
        entry = self.entries.get(version, Entry(version))
        if not subfolder.exists() or not any(subfolder.iterdir()):
            if is_wanted:
                atomic.write_folder(subfolder, self._files(version))
                if entry.checksum and version == self.latest:
                    self.mended.append(OutputRepairs.FOLDER(version=version))
                entry = replace(entry, checksum=None)
        elif entry.released_at is None and not checksums.has_same_series(subfolder, self._files(version)):
            self.clashes.add(version)  # Nothing says whose these files are.
            return
        elif (version == self.latest or entry.released_at is None) and (
            damaged := checksums.damaged(subfolder, entry.checksum)
        ):
            self._mend(version)
            self.mended.append(OutputRepairs.FILES(version=version, files=list(damaged)))
            entry = replace(entry, checksum=None)
        if is_wanted and self._needs_a_report(subfolder):
            self._write_report(version)
        self.entries[version] = replace(
            entry,
            released_at=record.stamp,
            identity=record.identity,
            checksum=entry.checksum or self._checksum(version) or checksums.of(self._files(version)[checksums.NAME]),
            doi=record.doi,
        )

    def _files(self, version: str) -> dict[str, bytes]:
        return self._writers.files_of(self._connection, catalogue.by_version(self._connection, version))

    def _checksum(self, version: str) -> str | None:
        sums = self.path / version / checksums.NAME
        return checksums.of(sums.read_bytes()) if sums.is_file() else None

    def _mend(self, version: str) -> None:
        """Write a version's files anew one by one, so that whatever the keeper has put beside them stays."""
        for name, content in self._files(version).items():
            _write_file(self.path / version / name, content)

    def _write_report(self, version: str) -> None:
        release = catalogue.by_version(self._connection, version)
        self._writers.write_report(self._connection, release, self.path / version / _REPORT)

    def _needs_a_report(self, subfolder: Path) -> bool:
        report = subfolder / _REPORT
        return (subfolder / checksums.NAME).exists() and (not report.exists() or self._writers.is_outdated(report))

    def _mark_withdrawals(self) -> None:
        for version, entry in self.entries.items():
            in_the_database = self.records[version].withdrawal_reason if self.holds(version) else None
            reason = in_the_database or entry.withdrawal_reason
            checksum = entry.checksum or self._checksum(version)
            self.entries[version] = replace(entry, withdrawal_reason=reason, checksum=checksum)
            if reason and (self.path / version).is_dir():
                notice = f"Release {version} is withdrawn: {reason}\n"
                _write_file(self.path / version / index.WITHDRAWAL_MARK, notice.encode())

    def _latest_published(self) -> str | None:
        """The highest version whose files are in the folder and which is not withdrawn there."""
        standing = (v for v, entry in self.entries.items() if not entry.withdrawal_reason)
        whole = (version for version in standing if (self.path / version / checksums.NAME).is_file())
        return max(whole, key=index.numbers, default=None)

    def _write_index(self) -> None:
        versions = [asdict(self.entries[version]) for version in sorted(self.entries, key=index.numbers)]
        text = json.dumps({"latest": self._latest_published(), "versions": versions}, indent=2, ensure_ascii=False)
        _write_file(self.path / index.INDEX, f"{text}\n".encode())

    def remove_all_but(self, wanted: set[str]) -> None:
        """Remove the other versions' subfolders. A release that the database has lost stays: this is its only copy."""
        for version in self.records.keys() - wanted:
            if self.holds(version) and (self.path / version).is_dir():
                with atomic.staging(self.path / version) as doomed:  # Never half a folder under a version's name.
                    (self.path / version).rename(doomed)


def _write_file(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        with atomic.staging(path) as built:
            built.write_bytes(content)
            atomic.put_in_place(built, path)
