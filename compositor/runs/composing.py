"""Compose the archive, and store the result as a run."""

from dataclasses import dataclass, replace
from datetime import date
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, insert

from compositor import methods, snapshots
from compositor.numerics import selection
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.notices import Notice
from compositor.numerics.observers import health, standing
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.runs import anchors, standings
from compositor.snapshots import Snapshot
from store import days, sayings
from store.arrays import bulk
from store.errors import SunspotError
from store.tables import results


@dataclass(frozen=True)
class RunSummary:
    run_id: int
    method: str
    parameters: dict[str, Any]
    days: int
    first_day: date
    last_day: date
    drawings_used: int
    unused: dict[Unused, int]
    notices: tuple[Notice, ...]
    filled_days: int
    """How many of `days` have no drawing, and were filled from the days around."""


class CannotCompose(SunspotError):  # noqa: N818
    """The method can make no series of the selected drawings. Nothing was stored."""


@dataclass(frozen=True)
class Trial:
    """What a method made of the archive, before it is scaled and stored."""

    snapshot: Snapshot
    recipe: Recipe
    drawings: Drawings
    """The drawings that the method was given."""
    composite: Composite

    @property
    def misses_all_spots(self) -> bool:
        """Whether the series has only spotless days, although some of its drawings have spots."""
        return bool((self.drawings.counts > 0).any() and not (self.composite.series.groups > 0).any())


def compose(
    connection: Connection, recipe: Recipe, snapshot: Snapshot | None = None, asked: dict[str, Any] | None = None
) -> RunSummary:
    """Make a series and store it. `asked` are the options that a person gave, by default all that are not defaults."""
    trial = try_recipe(snapshot or snapshots.read(connection), recipe)
    return store(connection, trial, recipe.options() if asked is None else asked)


def try_recipe(snapshot: Snapshot, recipe: Recipe) -> Trial:
    drawings, left_out = selection.usable(snapshot.drawings, recipe)
    try:
        return Trial(snapshot, recipe, drawings, methods.combine(drawings, left_out, recipe))
    except SunspotError as error:
        raise CannotCompose(error.said) from error


def store(connection: Connection, trial: Trial, asked: dict[str, Any], notices: tuple[Notice, ...] = ()) -> RunSummary:
    """Scale the trial's series, judge its observers, and store all as a run. `notices` go before the run's own."""
    snapshot, recipe, drawings = trial.snapshot, trial.recipe, trial.drawings
    basis = anchors.current_basis(connection, recipe, trial.composite.series, snapshot.change_id)
    composite = anchors.on_its_scale(connection, trial.composite, snapshot.change_id, basis)
    changes = health.assess(drawings, recipe)
    composite = replace(composite, notices=(*notices, *composite.notices, *health.notices(changes, drawings, recipe)))
    run_id = _write(connection, snapshot, composite, asked, basis.follows)
    bulk.copy_in(connection, results.observer_health, _by_id(changes, snapshot).assign(run_id=run_id))
    courses = standing.flag_courses(changes, drawings, recipe)
    measured = standing.measure(snapshot.drawings, snapshot.observer_ids, composite.series, courses)
    standings.store(connection, run_id, measured)
    unused = {reason: len(ids) for reason, ids in composite.unused.items()}
    return RunSummary(
        run_id=run_id,
        method=recipe.method,
        parameters=composite.parameters,
        days=len(composite.series),
        first_day=days.to_date(composite.series.day.min()),
        last_day=days.to_date(composite.series.day.max()),
        drawings_used=len(snapshot.drawings) - sum(unused.values()),
        unused=unused,
        notices=composite.notices,
        filled_days=int((composite.series.observers == 0).sum()),
    )


def _write(
    connection: Connection, snapshot: Snapshot, composite: Composite, asked: dict[str, Any], follows: int | None
) -> int:
    recipe = composite.recipe
    as_stored = recipe.to_json()
    run = insert(results.runs).values(
        change_id=snapshot.change_id,
        method=recipe.method,
        algorithm=methods.newest_algorithm(recipe.method),
        recipe=as_stored,
        asked={name: as_stored[name] for name in asked},
        follows=follows,
        parameters=composite.parameters,
        software=version("sunspotdb"),
        drawings_digest=snapshot.digest(recipe),
        notices=[notice.to_json() for notice in composite.notices],
        said=[sayings.to_json(notice.message) for notice in composite.notices],
    )
    run_id: int = connection.execute(run.returning(results.runs.c.run_id)).scalar_one()
    bulk.copy_in(connection, results.series, composite.series.assign(run_id=run_id))
    coefficients = _by_id(composite.coefficients, snapshot).sort_values(["iteration", "observer_id", "since", "day"])
    if coefficients.k_groups_sigma.isna().all():  # A method without σ stores no arrays, rather than arrays of NULL.
        coefficients = coefficients.drop(columns=["k_groups_sigma", "k_spots_sigma"])
    bulk.copy_in(connection, results.coefficients, bulk.pack(results.coefficients, coefficients).assign(run_id=run_id))
    for reason, ids in composite.unused.items():
        row = {"run_id": run_id, "reason": reason.value, "drawing_ids": bulk.as_ranges(ids)}
        connection.execute(insert(results.unused_drawings), row)
    bulk.copy_in(connection, results.slips, composite.slips.assign(run_id=run_id))
    return run_id


def _by_id(rows: pd.DataFrame, snapshot: Snapshot) -> pd.DataFrame:
    """Add each row's `observer_id` in the database, from its `observer` index in the snapshot."""
    return rows.assign(observer_id=np.array(snapshot.observer_ids)[rows.observer])
