"""Look releases up in the database."""

import hashlib
from dataclasses import dataclass, fields
from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import Connection, TextClause, text

from compositor.numerics.notices import Notice
from compositor.releases.citing import Citation
from compositor.runs import reading
from compositor.runs.reading import Run
from compositor.wording.verdicts import ReleaseRefusals
from store.errors import SunspotError

_RECORDS = text("""
    SELECT r.version, r.released_at, run.drawings_digest, r.doi, r.withdrawal_reason
    FROM releases r JOIN core.runs run USING (run_id) ORDER BY r.major, r.minor
""")
_NEWEST = text("SELECT * FROM releases ORDER BY major DESC, minor DESC LIMIT 1")
_LATEST = text("SELECT * FROM releases WHERE is_latest")
_OF_A_VERSION = text("SELECT * FROM releases WHERE version = :version")
_OF_A_RUN = text("SELECT * FROM releases WHERE run_id = :run")
_BEFORE = text("SELECT * FROM releases WHERE (major, minor) < (:major, :minor) ORDER BY major DESC, minor DESC LIMIT 1")


@dataclass(frozen=True)
class Record:
    """The few facts by which a release is recognised, as in the folder of releases."""

    version: str
    released_at: datetime
    drawings_digest: str
    doi: str | None
    withdrawal_reason: str | None

    @property
    def stamp(self) -> str:
        """The time of release as exports write it, in UTC."""
        return f"{self.released_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"

    @property
    def identity(self) -> str:
        """A checksum that is the same in every backup, and different for any other release with this version number."""
        moment = self.released_at.astimezone(UTC).isoformat(timespec="microseconds")
        return hashlib.sha256(f"{self.version} {moment} {self.drawings_digest}".encode()).hexdigest()


@dataclass(frozen=True)
class Release:
    version: str
    major: int
    minor: int
    run: Run
    released_at: datetime
    citation: Citation
    export_format: int
    notes: str
    faults: tuple[Notice, ...]
    override: str | None
    withdrawal_reason: str | None
    provisional_from: date

    @property
    def title(self) -> str:
        return f"Composite sunspot number series, version {self.version}"

    @property
    def record(self) -> Record:
        return Record(
            self.version, self.released_at, self.run.drawings_digest, self.citation.doi, self.withdrawal_reason
        )


def records(connection: Connection) -> list[Record]:
    """Every release, the oldest first."""
    return [Record(*row) for row in connection.execute(_RECORDS)]


def has(connection: Connection, version: str) -> bool:
    return numbered(connection, version) is not None


def numbered(connection: Connection, version: str) -> Release | None:
    """The release with this version, or None."""
    return _read(connection, _OF_A_VERSION, version=version)


def _read(connection: Connection, query: TextClause, **parameters: object) -> Release | None:
    row = connection.execute(query, parameters).first()
    if row is None:
        return None
    values: dict[str, Any] = row._asdict()
    values |= {
        "run": reading.run(connection, row.run_id),
        "citation": Citation(row.publisher, tuple(row.creators), row.contact, row.licence, row.doi),
        "faults": tuple(Notice.from_json(fault) for fault in row.faults),
    }
    return Release(**{field.name: values[field.name] for field in fields(Release)})


def newest(connection: Connection) -> Release | None:
    """The release with the highest version, even if it is withdrawn."""
    return _read(connection, _NEWEST)


def latest(connection: Connection) -> Release | None:
    """The release with the highest version among those that are not withdrawn."""
    return _read(connection, _LATEST)


def before(connection: Connection, release: Release) -> Release | None:
    """The release that came just before this one, even if it is withdrawn."""
    return _read(connection, _BEFORE, major=release.major, minor=release.minor)


def of_run(connection: Connection, run_id: int) -> Release | None:
    return _read(connection, _OF_A_RUN, run=run_id)


def by_version(connection: Connection, version: str) -> Release:
    """The release with this version, where "latest" is allowed too. An unknown version is an error."""
    found = latest(connection) if version == "latest" else numbered(connection, version)
    if found is None:
        raise SunspotError(ReleaseRefusals.NO_SUCH_RELEASE(version=version))
    return found
