"""Read a stored run back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, func, select, text

from compositor.numerics import hemispheres
from compositor.numerics.composite import COEFFICIENTS, SERIES, SLIPS
from compositor.numerics.notices import Notice
from compositor.numerics.observers import health
from compositor.numerics.recipe import Recipe
from store import sayings
from store.arrays import bulk
from store.errors import SunspotError
from store.tables import results

_WAS_CHOSEN_AS_INITIAL = text("""
    SELECT EXISTS (SELECT FROM core.runs WHERE recipe ->> 'initial' = :name AND notices @> '[{"kind": "initial"}]')
""")
_SLIPPED_DRAWINGS = text("""
    SELECT d.*, s.expected_groups, s.expected_spots FROM core.slips s JOIN drawings_at(:state) d USING (drawing_id)
    WHERE s.run_id = :run ORDER BY d.day, d.drawing_id
""")
_FLAGGED = text("SELECT * FROM run_health WHERE run_id = :id AND flagged ORDER BY quantity")


@dataclass(frozen=True)
class Run:
    run_id: int
    change_id: int
    algorithm: int
    recipe: Recipe
    parameters: dict[str, Any]
    drawings_digest: str
    notices: tuple[Notice, ...]
    asked: dict[str, Any]
    """The options that a person gave. The rest of the recipe are defaults, or were chosen and pinned."""
    follows: int | None
    """The run of the release that was the latest when this was composed, or of an older one that gave its scale."""


def run(connection: Connection, run_id: int | None) -> Run:
    """The run with this id, or for None the newest run."""
    runs = results.runs
    query = select(runs).order_by(runs.c.run_id.desc()).limit(1)
    row = connection.execute(query if run_id is None else query.where(runs.c.run_id == run_id)).first()
    if row is None:
        raise SunspotError(f"There is no run {'yet' if run_id is None else run_id}. `sunspotdb compose` makes one.")
    notices = tuple(
        Notice.from_json(notice | {"message": sayings.from_json(said, notice["message"])})
        for notice, said in zip_longest(row.notices, row.said or [])
    )
    recipe = Recipe.from_json(row.recipe)
    asked = _asked_of_an_early_run(connection, recipe) if row.asked is None else row.asked
    return Run(
        row.run_id,
        row.change_id,
        row.algorithm,
        recipe,
        row.parameters,
        row.drawings_digest,
        notices,
        asked,
        row.follows,
    )


def newest_run_id(connection: Connection) -> int | None:
    run_id: int | None = connection.scalar(select(func.max(results.runs.c.run_id)))
    return run_id


def _asked_of_an_early_run(connection: Connection, recipe: Recipe) -> dict[str, Any]:
    """What a person asked for, for a run from before that was stored.

    It is taken to be every option that is not at its default, except an initial series that some run says it chose.
    """
    was_chosen = connection.scalar(_WAS_CHOSEN_AS_INITIAL, {"name": recipe.initial})
    return (replace(recipe, initial=None) if was_chosen else recipe).options()


def series(connection: Connection, run_id: int) -> pd.DataFrame:
    """A run's series, in the columns of `SERIES`."""
    rows = bulk.read_numbers(connection, select(results.series).where(results.series.c.run_id == run_id))
    rows = rows.assign(
        sunspot_number=10 * rows.groups + rows.spots,
        sunspot_number_unsmoothed=10 * rows.groups_unsmoothed + rows.spots_unsmoothed,
    )
    return SERIES.of(hemispheres.completed(rows)).sort_values("day", ignore_index=True)


def coefficients(connection: Connection, run_id: int, observer_ids: tuple[int, ...]) -> pd.DataFrame:
    """A run's coefficients in the columns of `COEFFICIENTS`, with observers numbered by their place in `observer_ids`."""
    rows = bulk.read_numbers(
        connection, bulk.unpacked(results.coefficients).where(results.coefficients.c.run_id == run_id)
    )
    rows["observer"] = rows.observer_id.map({number: index for index, number in enumerate(observer_ids)})
    return COEFFICIENTS.of(rows).sort_values(["iteration", "day", "observer", "since"], ignore_index=True)


def slips(connection: Connection, run_id: int) -> pd.DataFrame:
    """A run's slips in the columns of `SLIPS`, in the order of the drawings' ids."""
    rows = bulk.read_numbers(connection, select(results.slips).where(results.slips.c.run_id == run_id))
    return SLIPS.of(rows).sort_values("drawing_id", ignore_index=True)


def slipped_drawings(connection: Connection, run: Run) -> Sequence[Row[Any]]:
    """The slips by day, each as a row of the view `drawings` with `expected_groups` and `expected_spots`."""
    return connection.execute(_SLIPPED_DRAWINGS, {"run": run.run_id, "state": run.change_id}).all()


def flags(connection: Connection, run_id: int) -> dict[str, str]:
    """Each flagged observer's change in words, by name. If both quantities are flagged, that of spots is given."""
    return {row.observer: health.in_words(row) for row in connection.execute(_FLAGGED, {"id": run_id})}
