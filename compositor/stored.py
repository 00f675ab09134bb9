"""Read runs and releases back."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

import pandas as pd
from sqlalchemy import Connection, select, text

from compositor.numerics.composite import Notice
from compositor.numerics.recipe import Recipe
from store import bulk
from store.errors import SunspotError
from store.tables import results


@dataclass(frozen=True)
class Run:
    run_id: int
    change_id: int
    algorithm: int
    recipe: Recipe
    parameters: dict[str, Any]
    drawings_digest: str
    notices: tuple[Notice, ...]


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


def run(connection: Connection, run_id: int | None) -> Run:
    """That run, or the newest."""
    runs = results.runs
    query = select(runs).order_by(runs.c.run_id.desc()).limit(1)
    row = connection.execute(query if run_id is None else query.where(runs.c.run_id == run_id)).first()
    if row is None:
        raise SunspotError(f"There is no run {'yet' if run_id is None else run_id}. `sunspotdb compose` makes one.")
    notices = tuple(Notice(**notice) for notice in row.notices)
    recipe = Recipe.from_json(row.recipe)
    return Run(row.run_id, row.change_id, row.algorithm, recipe, row.parameters, row.drawings_digest, notices)


def find_release(connection: Connection, condition: str, **parameters: object) -> Release | None:
    """The newest release that meets a condition on the view `releases`."""
    query = text(f"SELECT * FROM releases WHERE {condition} ORDER BY major DESC, minor DESC LIMIT 1")
    row = connection.execute(query, parameters).first()
    if row is None:
        return None
    values: dict[str, Any] = row._asdict()
    values |= {"run": run(connection, row.run_id), "faults": tuple(Notice(**fault) for fault in row.faults)}
    return Release(**{field.name: values[field.name] for field in fields(Release)})


def latest_release(connection: Connection) -> Release | None:
    return find_release(connection, "is_latest")


def release_of(connection: Connection, run_id: int) -> Release | None:
    return find_release(connection, "run_id = :id", id=run_id)


def release(connection: Connection, version: str) -> Release:
    """That version, or for `latest` the newest that is not withdrawn."""
    found = latest_release(connection) if version == "latest" else find_release(connection, "version = :v", v=version)
    if found is None:
        raise SunspotError(f"There is no release {version!r}. `sunspotdb releases` lists them; `release` makes one.")
    return found


def series(connection: Connection, run_id: int) -> pd.DataFrame:
    """As `Composite.series`."""
    rows = bulk.read_numbers(connection, select(results.series).where(results.series.c.run_id == run_id))
    rows = rows.assign(sunspot_number=10 * rows.groups + rows.spots).astype({"day": "int64", "observers": "int64"})
    return rows.drop(columns="run_id").sort_values("day", ignore_index=True)


def coefficients(connection: Connection, run_id: int, observer_ids: tuple[int, ...]) -> pd.DataFrame:
    """As `Composite.coefficients`, with observers numbered by their place in `observer_ids`."""
    rows = bulk.read_numbers(
        connection, bulk.unpacked(results.coefficients).where(results.coefficients.c.run_id == run_id)
    )
    rows["observer"] = rows.observer_id.map({number: index for index, number in enumerate(observer_ids)})
    rows = rows.drop(columns=["run_id", "observer_id"]).astype({"day": "int64", "observer": "int64"})
    return rows.sort_values(["iteration", "day", "observer"], ignore_index=True)
