"""Look releases up."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice
from compositor.runs import reading
from compositor.runs.reading import Run
from store.errors import SunspotError


@dataclass(frozen=True)
class Release:
    version: str
    major: int
    minor: int
    run: Run
    released_at: datetime
    publisher: str
    notes: str
    faults: tuple[Notice, ...]
    override: str | None
    withdrawal_reason: str | None


def _newest_where(connection: Connection, condition: str, **parameters: object) -> Release | None:
    """The newest release that meets a condition on the view `releases`."""
    query = text(f"SELECT * FROM releases WHERE {condition} ORDER BY major DESC, minor DESC LIMIT 1")
    row = connection.execute(query, parameters).first()
    if row is None:
        return None
    values: dict[str, Any] = row._asdict()
    values |= {
        "run": reading.run(connection, row.run_id),
        "faults": tuple(Notice.from_json(fault) for fault in row.faults),
    }
    return Release(**{field.name: values[field.name] for field in fields(Release)})


def newest(connection: Connection) -> Release | None:
    """Withdrawn or not."""
    return _newest_where(connection, "true")


def latest(connection: Connection) -> Release | None:
    """The newest that is not withdrawn."""
    return _newest_where(connection, "is_latest")


def of_run(connection: Connection, run_id: int) -> Release | None:
    return _newest_where(connection, "run_id = :id", id=run_id)


def by_version(connection: Connection, version: str) -> Release:
    """That version, or for `latest` the newest that is not withdrawn."""
    found = latest(connection) if version == "latest" else _newest_where(connection, "version = :v", v=version)
    if found is None:
        raise SunspotError(f"There is no release {version!r}. `sunspotdb releases` lists them; `release` makes one.")
    return found
