"""Read from the database what studies look at."""

import pandas as pd
from sqlalchemy import Connection, Date, column, func, select

from compositor import snapshots
from compositor.numerics.composite import Composite
from compositor.numerics.recipe import Recipe
from compositor.runs import reading
from compositor.runs.reading import Run
from compositor.studies.study import Reference, Subject
from store.arrays import bulk
from store.tables.references import reference_series


def of_recipe(connection: Connection, recipe: Recipe) -> Subject:
    """A subject with the archive as it is now. Its series is composed only if a study needs one."""
    return Subject(snapshots.read(connection).drawings, recipe, _references(connection))


def of_run(connection: Connection, run: Run) -> Subject:
    """A subject with a stored run, the archive as that run read it, and the references as they are now."""
    snapshot = snapshots.read(connection, run.change_id)
    coefficients = reading.coefficients(connection, run.run_id, snapshot.observer_ids)
    composite = Composite(
        reading.series(connection, run.run_id), coefficients, {}, run.recipe, run.parameters, run.notices
    )
    return Subject(snapshot.drawings, run.recipe, _references(connection), composite)


def _references(connection: Connection) -> dict[str, Reference]:
    current = func.core.reference_at(func.core.latest()).table_valued("series_id", column("day", Date), "value")
    values = bulk.read_numbers(connection, select(current))
    series = reference_series
    found = {}
    daily = select(series).where(series.c.period == "day").order_by(series.c.name, series.c.series_id)
    for row in connection.execute(daily):  # An undone series has no values, and may share its name with a later one.
        if len(own := values[values.series_id == row.series_id]):
            found[row.name] = Reference(
                row.quantity, pd.Series(own.value.to_numpy(), own.day.to_numpy(int)).sort_index()
            )
    return found
