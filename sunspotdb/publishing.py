"""The folder of releases that the scheduler keeps: one subfolder for each version, and an index of them all."""

import contextlib
import filecmp
import json
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases import catalogue
from compositor.releases.catalogue import Record
from compositor.releases.folder import checksums
from compositor.releases.folder import index as folders
from compositor.releases.folder.index import Entry
from compositor.wording.folder import OutputRepairs, OutputTroubles
from store.connections import locks
from store.database import Database
from store.errors import SunspotError
from store.files import atomic, disks


def remember_folder(connection: Connection, folder: Path) -> None:
    """Make this the folder that numbering and withdrawals look at."""
    folders.remember(connection, folder)


def troubles(connection: Connection) -> list[str]:
    """Where the database and its folder disagree. It reads the index and few other files."""
    if not (remembered := folders.remembered(connection)):
        return []
    try:
        return _Folder(connection, remembered[0]).troubles()
    except SunspotError as error:
        return [error.said]
    except OSError as error:
        return [OutputTroubles.UNREADABLE(path=error.filename, cause=disks.cause_of(error))]


def unpublished(connection: Connection, folder: Path) -> set[str]:
    """The versions that the folder does not know of, and that a restore could therefore give to other releases."""
    versions = {record.version for record in catalogue.records(connection)}
    try:
        return versions - folders.survey(folder).entries.keys()
    except SunspotError:  # `troubles` reports it.
        return versions


def is_behind(connection: Connection, folder: Path) -> bool:
    """Whether a release, or a file of the latest, is missing. It is quick enough for every look."""
    try:
        own = _Folder(connection, folder)
        return bool(own.records.keys() - own.entries.keys()) or own.latest_lacks_files()
    except (SunspotError, OSError):  # `troubles` reports it.
        return False


def publish(database: Database, folder: Path, keep: int | None = None) -> list[str]:
    """Bring the folder up to date, and tell what was mended. A clash is raised once all else is done."""
    with database.transaction() as connection:
        locks.hold(connection, locks.Lock.RELEASES)
        own = _Folder(connection, folder)
        own.update(own.wanted(keep))
        if keep:
            own.remove_all_but(own.wanted(keep))
    if found := own.troubles():
        raise SunspotError(OutputTroubles.ALL(parts=[*found, *own.mended]))
    return own.mended


def show_withdrawals(database: Database) -> Path | None:
    """Mark them now, rather than at the next slot. Returns the folder, if this machine has it."""
    with database.transaction() as connection:
        locks.hold(connection, locks.Lock.RELEASES)
        own = _Folder(connection, folders.known(connection)[0])
        is_ours = folders.remembered(connection) or any(own.holds(version) for version in own.records)
        if not (own.entries and is_ours):
            return None
        own.update({own.latest} if own.latest else set())
    return own.path


def withdraw_lost(database: Database, version: str, reason: str) -> bool:
    """Withdraw a release that only the folder has, since a backup from before it was restored. False if it is none."""
    with database.transaction() as connection:
        if not (remembered := folders.remembered(connection)) or catalogue.has(connection, version):
            return False
        locks.hold(connection, locks.Lock.RELEASES)
        own = _Folder(connection, remembered[0])
        if version not in own.entries:
            return False
        if earlier := own.entries[version].withdrawal_reason:
            raise SunspotError(f"Release {version} is withdrawn already: {earlier}")
        own.entries[version] = replace(own.entries[version], withdrawal_reason=reason)
        own.update({own.latest} if own.latest else set())
    return True


class _Folder:
    """The folder, set against the database's releases."""

    def __init__(self, connection: Connection, path: Path) -> None:
        self.connection, self.path = connection, path
        self.records = {record.version: record for record in catalogue.records(connection)}
        self.latest = next((r.version for r in reversed(self.records.values()) if not r.withdrawal_reason), None)
        survey = folders.survey(path)
        self.entries = survey.entries
        self.mended: list[str] = [OutputRepairs.INDEX(path=path / folders.INDEX)] if survey.index_is_damaged else []
        self.clashes = {
            v for v, record in self.records.items() if v in self.entries and self.entries[v].contradicts(record)
        }
        if self.latest:  # It may be mended, so the index's word is not enough.
            self._look_into(self.records[self.latest])

    def _look_into(self, record: Record) -> None:
        inside = folders.described(self.path / record.version)
        if inside.contradicts(record) and not checksums.is_damaged(self.path / record.version, folders.DESCRIPTOR):
            self.clashes.add(record.version)
            if not self.entries[record.version].contradicts(record):
                self.entries[record.version] = inside

    def holds(self, version: str) -> bool:
        """Whether the folder has published the database's release of this number."""
        return version in self.records and version in self.entries and version not in self.clashes

    def latest_lacks_files(self) -> bool:
        if not (self.latest and self.holds(self.latest)):
            return False
        own = self.path / self.latest
        return not all((own / name).is_file() for name in (checksums.NAME, *checksums.listed_in(own)))

    def troubles(self) -> list[str]:
        found: list[str] = [OutputTroubles.FILES_MISSING(version=self.latest)] if self.latest_lacks_files() else []
        for version in (version for version, record in self.records.items() if not record.withdrawal_reason):
            if version in self.clashes:
                found.append(OutputTroubles.CLASH(version=version))
            elif version in self.entries and (reason := self.entries[version].withdrawal_reason):
                found.append(OutputTroubles.WITHDRAWN_THERE(version=version, reason=reason))
        return found

    def wanted(self, keep: int | None) -> set[str]:
        versions = list(self.records)
        kept = versions[-keep:] if keep else versions
        return {version for version in (*kept, self.latest, self._latest_published()) if version in self.records}

    def update(self, wanted: set[str]) -> None:
        if not (self.records or self.entries):
            return
        unmarked = [version for version in self.records if not (self.path / version / folders.MARK).exists()]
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
                and (self.path / version / "report").exists()
            ):
                self._write_report(version)

    def _update_version(self, record: Record, *, is_wanted: bool) -> None:
        version, own = record.version, self.path / record.version
        entry = self.entries.get(version, Entry(version))
        if not own.exists() or not any(own.iterdir()):
            if is_wanted:
                atomic.write_folder(own, self._files(version))
                if entry.checksum and version == self.latest:
                    self.mended.append(OutputRepairs.FOLDER(version=version))
                entry = replace(entry, checksum=None)
        elif entry.released_at is None and not checksums.has_same_series(own, self._files(version)):
            self.clashes.add(version)  # Nothing says whose these files are.
            return
        elif (version == self.latest or entry.released_at is None) and (
            damaged := checksums.damaged(own, entry.checksum)
        ):
            self._mend(version)
            self.mended.append(OutputRepairs.FILES(version=version, files=list(damaged)))
            entry = replace(entry, checksum=None)
        if is_wanted and _needs_a_report(own):
            self._write_report(version)
        self.entries[version] = replace(
            entry,
            released_at=record.stamp,
            identity=record.identity,
            checksum=entry.checksum or self._checksum(version) or checksums.of(self._files(version)[checksums.NAME]),
            doi=record.doi,
        )

    def _files(self, version: str) -> dict[str, bytes]:
        from sunspotdb import exports

        return exports.files_of(self.connection, catalogue.by_version(self.connection, version))

    def _checksum(self, version: str) -> str | None:
        sums = self.path / version / checksums.NAME
        return checksums.of(sums.read_bytes()) if sums.is_file() else None

    def _mend(self, version: str) -> None:
        """File by file, so that what the keeper put beside them stays."""
        for name, content in self._files(version).items():
            _write_file(self.path / version / name, content)

    def _write_report(self, version: str) -> None:
        from sunspotdb import report

        site = self.path / version / "report"
        report.write(self.connection, catalogue.by_version(self.connection, version).run, site, beside_export=True)
        _share(site / report.LIBRARY, self.path.glob(f"*/report/{report.LIBRARY}"))

    def _mark_withdrawals(self) -> None:
        for version, entry in self.entries.items():
            reason = (
                self.records[version].withdrawal_reason if self.holds(version) else None
            ) or entry.withdrawal_reason
            self.entries[version] = replace(
                entry, withdrawal_reason=reason, checksum=entry.checksum or self._checksum(version)
            )
            if reason and (self.path / version).is_dir():
                _write_file(self.path / version / folders.MARK, f"Release {version} is withdrawn: {reason}\n".encode())

    def _latest_published(self) -> str | None:
        standing = (v for v, entry in self.entries.items() if not entry.withdrawal_reason)
        whole = (version for version in standing if (self.path / version / checksums.NAME).is_file())
        return max(whole, key=folders.numbers, default=None)

    def _write_index(self) -> None:
        versions = [asdict(self.entries[version]) for version in sorted(self.entries, key=folders.numbers)]
        index = json.dumps({"latest": self._latest_published(), "versions": versions}, indent=2, ensure_ascii=False)
        _write_file(self.path / folders.INDEX, f"{index}\n".encode())

    def remove_all_but(self, wanted: set[str]) -> None:
        """A release that the database has lost stays: its folder is the only copy."""
        for version in self.records.keys() - wanted:
            if self.holds(version) and (self.path / version).is_dir():
                with atomic.staging(self.path / version) as doomed:  # Never half a folder under a version's name.
                    (self.path / version).rename(doomed)


def _needs_a_report(own: Path) -> bool:
    from sunspotdb import report

    site = own / "report"
    return (own / checksums.NAME).exists() and (not site.exists() or report.may_hold_the_log(site))


def _write_file(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        with atomic.staging(path) as built:
            built.write_bytes(content)
            atomic.put_in_place(built, path)


def _share(file: Path, others: Iterable[Path]) -> None:
    """The chart library is most of a release's folder. Where the file system allows, equal copies become one."""
    twin = max((other for other in others if other != file), key=lambda other: other.stat().st_mtime, default=None)
    if twin and filecmp.cmp(file, twin, shallow=False):
        with contextlib.suppress(OSError), atomic.staging(file) as link:
            link.hardlink_to(twin)
            link.replace(file)
