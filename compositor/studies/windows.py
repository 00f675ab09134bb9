"""Which window? Run the iterative method over a grid of W and ΔW."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Floats
from compositor.numerics.observers import spells
from compositor.studies.diagnostics import ratio_over_time
from compositor.studies.study import Chart, Study, Subject, Trace, in_bins
from store import days
from store.errors import SunspotError

_GRID = 10
_LONGEST = 10_000
_ENOUGH_DAYS = 0.97
_subject: list[Subject] = []  # A worker's own copy, sent once.


def windows(
    subject: Subject,
    lengths: Sequence[int] = (),
    steps: Sequence[int] = (),
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Study:
    base = subject.varied(window=None, step=None)
    base = base.varied(initial=base.composite.recipe.initial)
    longest = min(subject.drawings.span // 2, _LONGEST)
    unit = longest // 100 * 10 or max(longest // _GRID, 1)
    lengths = sorted(set(lengths)) or [unit * n for n in range(1, _GRID + 1)]
    steps = sorted(set(steps)) or sorted({max(min(unit, 500) * n // _GRID, 1) for n in range(1, _GRID + 1)})
    grid = [(length, step) for length in lengths for step in steps]
    rows = []
    with ProcessPoolExecutor(
        mp_context=multiprocessing.get_context("spawn"), initializer=_receive, initargs=(base,)
    ) as pool:
        for row in pool.map(_try, grid):
            rows.append(row)
            on_progress(len(rows), len(grid))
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
    ends = [table.iloc[0], table[table.window == best].iloc[0]]
    short, long = (base.varied(window=int(row.window), step=int(row.step)).daily() for row in ends)
    drawn = list(table[table.step.isin(table.step.unique()[::3])].groupby("step"))
    charts = [
        Chart(title, how, "W, days", title, [Trace(f"ΔW = {step}", runs.window, runs[column]) for step, runs in drawn])
        for column, title, how in (
            ("misfit", "Misfit", "The paper's measure; look for where it levels off."),
            (
                "departure",
                "Departure",
                "How far the shape is from the other runs'; the low stretch is the plateau.",
            ),
            ("trend_groups", "Trend of k for groups", "Far from 0, everyone's k drifts together: the scale walks."),
        )
    ]
    ratio = [ratio_over_time("Ratio", short, long)]
    charts.append(
        Chart(
            f"W = {ends[0].window:.0f} over W = {best}",
            "A slope is a trend that the window makes.",
            "Date",
            "Ratio",
            ratio,
        )
    )
    return Study(
        {"windows": typical.reset_index(), "grid": table, "recommended": pd.DataFrame({"window": [best]})},
        charts,
        notes,
    )


def _receive(subject: Subject) -> None:
    _subject.append(subject)


def _try(point: tuple[int, int]) -> dict[str, Any]:
    try:
        return {"window": point[0], "step": point[1]} | _measure(_subject[0].varied(window=point[0], step=point[1]))
    except SunspotError as error:
        return {"refused": str(error)}


def _measure(run: Subject) -> dict[str, Any]:
    drawings, series = run.drawings, run.composite.series
    k = run.composite.coefficients.rename(columns={"day": "window_day"})
    own = pd.DataFrame({"day": drawings.day, "observer": drawings.observer, "g": drawings.groups, "f": drawings.spots})
    rows = (
        own.assign(since=spells.since(drawings))
        .merge(series)
        .merge(k.assign(half_iterations=(2 * k.iteration).astype(int)))
    )
    estimate = (
        rows.k_groups * rows.g if run.quantity == "groups" else 10 * rows.k_groups * rows.g + rows.k_spots * rows.f
    )
    squares = (rows[run.quantity] - estimate) ** 2
    by_day = rows.assign(squares=squares)[squares.notna()].groupby("day")[["squares", "pairs_groups"]].sum()
    figures = {"days": len(series), "misfit": (by_day.squares / by_day.pairs_groups).mean() ** 0.5}
    for quantity in QUANTITIES:
        figures[f"trend_{quantity}"] = _trend(run.coefficients.groupby("day")[f"k_{quantity}"].agg(["mean", "std"]))
    return figures | {"yearly": in_bins(run.daily(), 365)}


def _departures(yearly: pd.DataFrame) -> Floats:
    """For each run (a row), the relative RMS difference of its yearly means from the median shape, scale apart."""
    shape = yearly.div(yearly.mean(axis=1), axis=0).median()
    scale = (yearly * shape).sum(axis=1) / (yearly.notna() * shape**2).sum(axis=1)
    return np.asarray(((yearly.div(scale, axis=0) - shape) ** 2).mean(axis=1) ** 0.5)


def _trend(k: pd.DataFrame) -> float:
    """The slope of the observers' mean k, per decade, weighted by their spread."""
    k = k[k["std"] > 0]
    return np.polyfit(k.index / (10 * days.YEAR), k["mean"], 1, w=1 / k["std"])[0] if len(k) > 2 else np.nan
