"""Store the observers' standings with a run, and read them back. Working them out takes a pass over all drawings."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from sqlalchemy import Connection, select

from compositor import snapshots
from compositor.numerics import selection
from compositor.numerics.observers import health, standing
from compositor.numerics.observers.standing import Standing, Standings, YearlyStanding
from compositor.runs import reading
from store.arrays import bulk
from store.tables import results

_TABLES = (results.standings, Standing._fields), (results.yearly_standings, YearlyStanding._fields)


def store(connection: Connection, run_id: int, standings: Standings) -> None:
    parts: list[Sequence[tuple[Any, ...]]] = [standings.overall, standings.yearly]
    for (table, fields), rows in zip(_TABLES, parts, strict=True):
        bulk.copy_records(connection, table, ("run_id", *fields), ((run_id, *row) for row in rows))


def of_run(connection: Connection, run: reading.Run) -> Standings:
    """A run's standings. For a run from before standings were stored, they are worked out now."""
    overall, yearly = (
        connection.execute(select(*table.c[fields]).where(table.c.run_id == run.run_id).order_by(*table.primary_key))
        for table, fields in _TABLES
    )
    stored = Standings([Standing(*row) for row in overall], [YearlyStanding(*row) for row in yearly])
    return stored if stored.overall else worked_out(connection, run)


def worked_out(connection: Connection, run: reading.Run) -> Standings:
    snapshot = snapshots.read(connection, run.change_id)
    usable, _ = selection.usable(snapshot.drawings, run.recipe)
    courses = standing.flag_courses(health.assess(usable, run.recipe), usable, run.recipe)
    return standing.measure(snapshot.drawings, snapshot.observer_ids, reading.series(connection, run.run_id), courses)


def without_a_run(connection: Connection) -> Standings:
    """The standings in an archive that has no run yet: everyone's days, but no comparison with a series."""
    snapshot = snapshots.read(connection)
    no_series = pd.DataFrame(columns=["day", "observers", "groups", "spots"])
    return standing.measure(snapshot.drawings, snapshot.observer_ids, no_series, {})
