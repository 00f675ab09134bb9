"""Find the drawings in doubt that move their day far.

A day is set against its value in the last release or, if it had none, against the days around. If other drawings
share the day, it must also be far from what they give alone: else it is the Sun that has changed.
A series that smooths is judged by its unsmoothed values, in which a drawing moves its own day and no other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Row, text

from compositor.numerics.drawings import Floats, Ints
from compositor.releases.checks.culprits import Drawing
from compositor.runs import reading
from compositor.runs.reading import Run
from store import days

_FAR = 0.2
_LEAST_MOVE = {"sunspot_number": 15.0, "groups": 1.5}
_DAYS_AROUND = 15
_NEAREST = np.array([-2, -1, 0, 1])  # Two on each side of the place where a day would be inserted.

# A drawing that the last release left unused is new to the series, however long it has been in the archive.
_NEWLY_USED = text("""
    SELECT d.* FROM core.doubts_at(:state) d
    WHERE NOT EXISTS (SELECT FROM core.unused_drawings u WHERE u.run_id = :run AND u.drawing_ids @> d.drawing_id)
      AND (EXISTS (SELECT FROM core.unused_drawings u WHERE u.run_id = :last AND u.drawing_ids @> d.drawing_id)
           OR NOT EXISTS (SELECT FROM core.revisions_at(:since) was
                          WHERE was.drawing_id = d.drawing_id
                            AND (was.day, was.groups, was.spots) IS NOT DISTINCT FROM (d.day, d.groups, d.spots)))
    ORDER BY d.drawing_id
""")
_THE_OTHERS = text("""
    SELECT groups, 10 * groups + spots AS sunspot_number FROM (
        SELECT sum(weight_groups * k_groups * groups) / nullif(sum(weight_groups), 0) AS groups,
               sum(weight_spots * k_spots * spots) / nullif(sum(weight_spots), 0) AS spots
        FROM explain_run_day(:run, :day) WHERE drawing_id <> ALL (:doubted)) others
""")


@dataclass(frozen=True)
class Move:
    """A doubtful drawing, the value that its day has with it, and the value that was expected there."""

    drawing: Drawing
    quantity: str
    value: float
    expected: float
    """NaN if no other day is near enough to give an expectation."""


def far_moves(connection: Connection, run: Run, last: Run | None, scale: float) -> Iterator[Move]:
    """The doubtful drawings that move their day far, the largest move first.

    `scale` takes the last release's values to the run's.
    """
    since = {"last": last.run_id, "since": last.change_id} if last else {"last": 0, "since": 0}
    doubted: dict[int, list[Drawing]] = {}
    for drawing in connection.execute(_NEWLY_USED, {"run": run.run_id, "state": run.change_id} | since):
        doubted.setdefault(days.to_number(drawing.day), []).append(drawing)
    if not doubted:
        return
    series = own_values(reading.series(connection, run.run_id))
    before = scale * own_values(reading.series(connection, last.run_id)) if last else series.iloc[:0]
    reported_days = set()
    for day, quantity, value, expected in _far_days(series, before, list(doubted)):
        if day in reported_days:
            continue
        of_the_others = getattr(_the_others(connection, run, days.to_date(day), doubted[day]), quantity)
        if of_the_others is None or is_far(value, of_the_others, quantity):
            reported_days.add(day)
            yield from (
                Move(each, quantity, value, expected if of_the_others is None else of_the_others)
                for each in doubted[day]
            )


def own_values(series: pd.DataFrame) -> pd.DataFrame:
    """The values of the observed days as their own drawings give them, before any smoothing."""
    observed = series[series.observers > 0].set_index("day")
    suffix = "_unsmoothed" if observed.groups_unsmoothed.notna().any() else ""
    return pd.DataFrame({quantity: observed[quantity + suffix] for quantity in _LEAST_MOVE})


def _far_days(series: pd.DataFrame, before: pd.DataFrame, doubted: list[int]) -> list[tuple[int, str, float, float]]:
    """The doubted days that are far from what is expected, as day, quantity, value and expected value.

    Those that are far in the sunspot number come before those that are far in groups.
    """
    found = []
    for quantity in _LEAST_MOVE:
        values = series[quantity].dropna()
        own, sound = values[values.index.isin(doubted)], values[~values.index.isin(doubted)]
        around = pd.Series(_around(sound, own.index.to_numpy()), index=own.index)
        judged = pd.DataFrame({"value": own, "expected": before[quantity].reindex(own.index).fillna(around)})
        far = judged[judged.expected.isna() | is_far(judged.value, judged.expected, quantity)]
        largest_first = (far.value - far.expected.fillna(0)).abs().sort_values(ascending=False).index
        found += [(day, quantity, far.value[day], far.expected[day]) for day in largest_first]
    return found


def _around(values: pd.Series, on: Ints) -> Floats:
    """The median of the nearest days on both sides, or NaN if none is near."""
    if values.empty:
        return np.full(len(on), np.nan)
    known_days = values.index.to_numpy()
    at = known_days.searchsorted(on)[:, None] + _NEAREST
    near = (at >= 0) & (at < len(values)) & (np.abs(known_days.take(at, mode="clip") - on[:, None]) <= _DAYS_AROUND)
    nearest = pd.DataFrame(np.where(near, values.to_numpy().take(at, mode="clip"), np.nan))
    return np.asarray(nearest.median(axis=1), dtype=float)


def is_far(value: Any, expected: Any, quantity: str) -> Any:
    """Whether a value differs from the expected one by over 20 %, and by more than a group and a half."""
    return abs(value - expected) > np.maximum(_LEAST_MOVE[quantity], _FAR * expected)


def _the_others(connection: Connection, run: Run, day: date, doubted: Sequence[Drawing]) -> Row[Any]:
    """What the day's other drawings give alone, with the run's coefficients and weights."""
    ids = [drawing.drawing_id for drawing in doubted]
    return connection.execute(_THE_OTHERS, {"run": run.run_id, "day": day, "doubted": ids}).one()
