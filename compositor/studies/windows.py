"""Which window? Run the iterative method over a grid of W and ΔW."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compositor.methods import iterative
from compositor.methods.iterative.passes import Passes, Window
from compositor.numerics.composite import by_quantity
from compositor.numerics.drawings import Drawings, Floats, Ints, ratio
from compositor.numerics.recipe import Recipe
from compositor.studies.diagnostics import ratio_over_time
from compositor.studies.study import Chart, Study, Subject, Trace, in_bins
from store import days
from store.errors import SunspotError

_GRID = 10
_LONGEST = 10_000
_ENOUGH_DAYS = 0.97  # A window is recommended only if it fills this share of the days that the fullest one does.
_CHARTS = (
    ("misfit", "Misfit", "The paper's measure; look for where it levels off."),
    ("departure", "Departure", "How far the shape is from the other runs'; the low stretch is the plateau."),
    ("trend_groups", "Trend of k for groups", "Far from 0, everyone's k drifts together: the scale walks."),
)
_given: list[tuple[Drawings, Recipe]] = []  # A worker process's own copy of the input, which is sent to it once.


def windows(
    subject: Subject,
    lengths: Sequence[int] = (),
    steps: Sequence[int] = (),
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Study:
    """Run the method for each W in `lengths` and ΔW in `steps`, and recommend a W."""
    base = subject.varied(window=None, step=None)
    base = base.varied(initial=base.composite.recipe.initial)
    rows = _run_all(base, _grid(subject.drawings.span, lengths, steps), on_progress)
    table = pd.DataFrame([row for row in rows if "refused" not in row])
    refused = [row["refused"] for row in rows if "refused" in row]
    if table.empty:
        raise SunspotError(f"No window of the grid works. {refused[0]}")

    table["departure"] = _departures(pd.DataFrame(table.pop("yearly").tolist()))
    typical = table.drop(columns="step").groupby("window").median()
    covering = typical[typical.days >= _ENOUGH_DAYS * typical.days.max()]
    best = int(covering.departure.fillna(0).idxmin())
    notes = [
        f"Recommended: --window {best}. It lies in the middle of the plateau: of the windows that fill nearly as many "
        "days as any, it gives the series whose long-term shape departs least from that of all the others."
    ]
    notes += [f"{len(refused)} runs of the grid cannot work. The first: {refused[0]}"] if refused else []
    tables = {"windows": typical.reset_index(), "grid": table, "recommended": pd.DataFrame({"window": [best]})}
    return Study(tables, [*_charts_by_window(table), _shortest_over_best(base, table, best)], notes)


def _grid(span: int, lengths: Sequence[int], steps: Sequence[int]) -> list[tuple[int, int]]:
    """Every pair of W and ΔW. Where none are given, ten round values are taken, with W up to half the archive's span."""
    longest = min(span // 2, _LONGEST)
    unit = longest // 100 * 10 or max(longest // _GRID, 1)
    lengths = sorted(set(lengths)) or [unit * n for n in range(1, _GRID + 1)]
    steps = sorted(set(steps)) or sorted({max(min(unit, 500) * n // _GRID, 1) for n in range(1, _GRID + 1)})
    return [(length, step) for length in lengths for step in steps]


def _run_all(
    base: Subject, grid: list[tuple[int, int]], on_progress: Callable[[int, int], None]
) -> list[dict[str, Any]]:
    """Try each point of the grid, on all processors."""
    rows, spawning = [], multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(mp_context=spawning, initializer=_receive, initargs=(base.by_spell, base.recipe)) as pool:
        for row in pool.map(_try, grid):
            rows.append(row)
            on_progress(len(rows), len(grid))
    return rows


def _charts_by_window(table: pd.DataFrame) -> list[Chart]:
    """Each figure against W, with a line for every third ΔW."""
    drawn = list(table[table.step.isin(table.step.unique()[::3])].groupby("step"))
    return [
        Chart(title, how, "W, days", title, [Trace(f"ΔW = {step}", runs.window, runs[column]) for step, runs in drawn])
        for column, title, how in _CHARTS
    ]


def _shortest_over_best(base: Subject, table: pd.DataFrame, best: int) -> Chart:
    ends = table.iloc[0], table[table.window == best].iloc[0]
    short, long = (base.varied(window=int(row.window), step=int(row.step)).daily() for row in ends)
    title, how = f"W = {ends[0].window:.0f} over W = {best}", "A slope is a trend that the window makes."
    return Chart(title, how, "Date", "Ratio", [ratio_over_time("Ratio", short, long)])


def _receive(drawings: Drawings, recipe: Recipe) -> None:
    _given.append((drawings, recipe))


def _try(point: tuple[int, int]) -> dict[str, Any]:
    """The figures of one window and step, or why the method refuses them."""
    (drawings, recipe), (window, step) = _given[0], point
    try:
        passes, _, _ = iterative.run_passes(drawings, replace(recipe, window=window, step=step))
    except SunspotError as error:
        return {"refused": str(error)}
    return {"window": window, "step": step} | _measure(passes)


def _measure(passes: Passes) -> dict[str, Any]:
    """A run's figures, straight from its arrays: making a composite's tables would take as long as the passes do."""
    number, days_with_a_value = _headline(passes.target.value), passes.target.days()
    daily = pd.Series(number[days_with_a_value], days_with_a_value + passes.origin)
    figures = {"days": len(daily), "misfit": _misfit(passes, number), **_trends(passes.windows, passes.origin)}
    return figures | {"yearly": in_bins(daily, 365)}


def _headline(counts: Floats) -> Floats:
    """The sunspot number from rows of groups and spots, or the groups if that is the only row."""
    return np.asarray(10 * counts[0] + counts[1] if len(counts) == 2 else counts[0])


def _misfit(passes: Passes, number: Floats) -> float:
    """The paper's measure: each day's squared departures of k·x from the series, summed, over their sum of M."""
    squares = (number[passes.day] - _headline(passes.estimate)) ** 2
    known = ~np.isnan(squares)
    of_a_day, pairs = (np.bincount(passes.day[known], each[known]) for each in (squares, passes.weight[0]))
    return float(pd.Series(ratio(of_a_day, pairs)).mean() ** 0.5)


def _trends(windows: list[Window], origin: int) -> dict[str, float]:
    """The trend of k for groups and for spots, in the last pass that found any k."""
    last_pass = max(window.half_iteration for window in windows if len(window.observers))
    last = [window for window in windows if window.half_iteration == last_pass]
    day = np.repeat([window.centre + origin for window in last], [len(window.observers) for window in last])
    k = by_quantity("trend_{}", np.concatenate([window.k for window in last], axis=1))
    return {name: _trend(day, values) for name, values in k.items()}


def _departures(yearly: pd.DataFrame) -> Floats:
    """For each run (a row), the relative RMS difference of its yearly means from the median shape, scale apart."""
    shape = yearly.div(yearly.mean(axis=1), axis=0).median()
    scale = (yearly * shape).sum(axis=1) / (yearly.notna() * shape**2).sum(axis=1)
    return np.asarray(((yearly.div(scale, axis=0) - shape) ** 2).mean(axis=1) ** 0.5)


def _trend(day: Ints, k: Floats) -> float:
    """The slope of the observers' mean k, per decade. A window weighs the less, the more its observers' k differ."""
    by_window = pd.Series(k).groupby(day)
    mean, spread = by_window.mean(), by_window.std().to_numpy()
    varies = spread > 0
    if varies.sum() < 3:
        return np.nan
    decades = mean.index.to_numpy() / (10 * days.YEAR)
    return float(np.polyfit(decades[varies], mean.to_numpy()[varies], 1, w=1 / spread[varies])[0])
