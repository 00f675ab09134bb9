"""Read what a recipe's `scale_to` names: the release before, or a reference series."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
from sqlalchemy import Connection, Date, Row, column, func, select, text

from compositor import snapshots
from compositor.numerics import assumed, scaling
from compositor.numerics.composite import Composite
from compositor.numerics.recipe import PREVIOUS, Recipe
from compositor.numerics.scaling import Anchor
from compositor.runs import reading
from compositor.runs.reading import Run
from compositor.studies import fitting
from compositor.studies.study import Reference
from compositor.wording.scales import AnchorRefusals, Scales
from store import days
from store.arrays import bulk
from store.errors import SunspotError

_STANDING = text("SELECT run_id FROM releases WHERE withdrawn_at IS NULL ORDER BY major DESC, minor DESC")
# The days of drawings that came, went or changed between two states, or of which the keeper has said something new.
_CHANGED_DAYS = text("""
    SELECT day FROM core.drawing_revisions
    WHERE change_id <= :later AND day IS NOT NULL AND drawing_id IN (
        SELECT drawing_id FROM core.drawing_revisions WHERE change_id > :earlier AND change_id <= :later)
    UNION
    SELECT d.day FROM (SELECT change_id FROM core.observer_facts_at(:earlier)) was
    FULL JOIN (SELECT change_id FROM core.observer_facts_at(:later)) now USING (change_id)
    JOIN core.observer_facts fact USING (change_id)
    JOIN core.observers_at(:later) named USING (observer_id) JOIN core.observers_at(:later) alias USING (person_id)
    JOIN core.revisions_at(:later) d
      ON d.observer_id = alias.observer_id AND daterange(fact.first_day, fact.last_day, '[]') @> d.day
    WHERE was.change_id IS NULL OR now.change_id IS NULL
""")
_VERSION = text("SELECT version FROM core.releases WHERE run_id = :run")
_REFERENCES = text("""
    SELECT * FROM core.reference_series WHERE series_id IN (SELECT series_id FROM core.reference_at(:state)) ORDER BY name
""")


class Basis(NamedTuple):
    """What a run's scale rests on. Neither part ever changes, so a run can be verified whatever is undone later."""

    follows: int | None
    """The run of the release that this one continues, or None before the first release."""
    anchor: Anchor | None
    """The series whose scale is taken. None if the recipe names none, or names the release before and none exists."""


def current_basis(connection: Connection, recipe: Recipe, series: pd.DataFrame, state: int) -> Basis:
    """The basis of a new series. It follows the latest release.

    With `--scale-to previous` it follows the newest release that has enough days in common with it, if any has.
    """
    standing: list[int] = list(connection.scalars(_STANDING))
    if recipe.scale_to == PREVIOUS:
        for run_id in standing:
            anchor = _release(connection, run_id)
            if scaling.factor(series, anchor):
                return Basis(run_id, anchor)
    return read_basis(connection, recipe, state, standing[0] if standing else None)


def read_basis(connection: Connection, recipe: Recipe, state: int, follows: int | None) -> Basis:
    """Read the anchor: the released run `follows`, or a reference series as it was after the change `state`."""
    if recipe.scale_to == PREVIOUS:
        return Basis(follows, _release(connection, follows) if follows else None)
    return Basis(follows, _reference(connection, recipe.scale_to, state) if recipe.scale_to else None)


def on_its_scale(connection: Connection, composite: Composite, state: int, basis: Basis) -> Composite:
    """The composite on the scale that its recipe asks for. `state` is the change after which the archive was read."""
    recipe, (follows, anchor) = composite.recipe, basis
    if recipe.scale_to is None:
        return composite
    before = reading.run(connection, follows) if follows else None
    is_alike = before is not None and before.recipe.method == recipe.method  # Another method's factor means nothing.
    earlier_factor = before.parameters.get("scale_factor", 1.0) if before and is_alike else 1.0
    if anchor:
        anchor = replace(anchor, unsteady=_unsteady(connection, composite.parameters, state, follows))
    return scaling.scaled(composite, anchor, earlier_factor)


def misfit(connection: Connection, run: Run) -> float:
    """By what share a stored run is off the scale that its recipe would take today."""
    if run.recipe.scale_to is None:
        return 0
    series = reading.series(connection, run.run_id)
    follows, anchor = current_basis(connection, run.recipe, series, snapshots.latest_change(connection))
    if anchor is None:
        return 0
    unsteady = _unsteady(connection, run.parameters, run.change_id, follows)
    factor = scaling.factor(series, replace(anchor, unsteady=unsteady))
    return abs(factor - 1) if factor else 0


def _unsteady(connection: Connection, parameters: Mapping[str, Any], state: int, follows: int | None) -> list[int]:
    """The days that must not pull the others along: those with an assumed k, and those changed since the release."""
    if parameters["scale_to"] != PREVIOUS or follows is None:
        return assumed.days(parameters)
    before = reading.run(connection, follows)
    earlier, later = sorted((before.change_id, state))
    changed = connection.scalars(_CHANGED_DAYS, {"earlier": earlier, "later": later})
    return [*assumed.days(parameters), *assumed.days(before.parameters), *map(days.to_number, changed)]


def check(connection: Connection, name: str, state: int) -> None:
    """Refuse a `scale_to` that is neither "previous" nor a reference series that can give a scale."""
    if name != PREVIOUS:
        _reference(connection, name, state)


def _release(connection: Connection, run_id: int) -> Anchor:
    """A released run's observed days as an anchor. A filled day only repeats its neighbours, which may have changed."""
    version = connection.scalar(_VERSION, {"run": run_id})
    series = reading.series(connection, run_id)
    return Anchor(Scales.RELEASE(version=version), series[series.observers > 0].set_index("day"))


def is_imported(connection: Connection, name: str, state: int) -> bool:
    return name in _references(connection, state)


def _references(connection: Connection, state: int) -> dict[str, Row[Any]]:
    return {series.name: series for series in connection.execute(_REFERENCES, {"state": state})}


def _reference(connection: Connection, name: str, state: int) -> Anchor:
    """An imported series as an anchor. If it is unknown or unfit, the error lists those that would do."""
    known = _references(connection, state)
    why = None
    if name in known:
        series, values = known[name], _values(connection, known[name], state)
        if not (why := _unfit(series, values)):
            counts = values.to_frame("groups" if series.quantity == "groups" else "sunspot_number")
            return Anchor(name, counts.reindex(columns=["sunspot_number", "groups"]), series.period == "month")
    fit = [other for other, series in known.items() if not _unfit(series, _values(connection, series, state))]
    refusal = AnchorRefusals.UNFIT if why else AnchorRefusals.UNKNOWN
    raise SunspotError(refusal(name=name, why=why, fit=[PREVIOUS, *fit]))


def _values(connection: Connection, series: Row[Any], state: int) -> pd.Series:
    at = func.core.reference_at(state).table_valued("series_id", column("day", Date), "value").c
    rows = bulk.read_numbers(connection, select(at.day, at.value).where(at.series_id == series.series_id))
    return pd.Series(rows.value.to_numpy(), rows.day.to_numpy(int))


def _unfit(series: Row[Any], values: pd.Series) -> str | None:
    """Why a reference series cannot give a scale, or None if it can.

    A series whose file did not say what it holds is taken for a sunspot number, unless it behaves like a flux.
    """
    if fitting.is_offset(series.name, Reference(series.quantity, values)):
        return AnchorRefusals.OFFSET()
    if series.quantity in ("sunspot_number_north", "sunspot_number_south"):
        return AnchorRefusals.ONE_HEMISPHERE()
    if series.period == "year":
        return AnchorRefusals.YEARLY()
    return AnchorRefusals.SMOOTHED() if series.name == "silso-smoothed" else None
