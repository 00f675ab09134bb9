"""Studies of a run: its coefficients, its convergence, its dependence on the start, and its uncertainty."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from compositor.methods import iterative
from compositor.methods.iterative import initial
from compositor.numerics.composite import headline
from compositor.numerics.drawings import year_of
from compositor.studies.study import (
    K_GAP,
    TITLES,
    Chart,
    Study,
    Subject,
    Trace,
    agreement,
    dates,
    in_bins,
    log,
    over_time,
    residuals,
)
from store.errors import SunspotError

_STARTS = 5


def coefficient_spread(subject: Subject) -> Study:
    quantity = "spots" if subject.quantity == "sunspot_number" else "groups"
    windows = subject.coefficients.groupby("day")[["k_groups", "k_spots"]].agg(["mean", "std"])
    windows.columns = [f"{name}_{statistic}" for name, statistic in windows.columns]
    if len(windows) < 2:
        raise SunspotError("This run's coefficients do not change with time, so they have no spread to follow.")
    mean, spread = windows[f"k_{quantity}_mean"], windows[f"k_{quantity}_std"]
    sun = in_bins(log(subject.drawings)[subject.quantity].dropna(), 28)
    activity = pd.Series(np.interp(windows.index, sun.index, sun), windows.index)
    summary = {"quantity": quantity, "r_of_mean_k_with_activity": agreement(mean, activity)["r"]}
    traces = [
        over_time("± σ", mean, K_GAP, spread),
        over_time("Mean k", mean, K_GAP),
        over_time("Activity, scaled", sun / sun.max(), 28),
    ]
    how = "If everyone's k rises and falls with solar activity, the window is too short."
    table = windows.assign(activity=activity).reset_index().assign(day=dates(windows.index))
    return Study(
        {"summary": pd.DataFrame([summary]), "windows": table},
        [Chart(f"Spread of k for {quantity}", how, "Date", "k", traces)],
    )


def convergence(subject: Subject, iterations: int = 5) -> Study:
    if subject.recipe.method != "iterative":
        raise SunspotError(f"The {subject.recipe.method} method has no passes to compare.")
    stages = [
        s.set_index("day")[headline(s)] for s in iterative.stages(subject.by_spell, subject.composite, iterations)
    ]
    rows = [
        {"step": name, "iteration": (at + 1) / 2}
        | residuals(stages[at], stages[at - back])
        | agreement(stages[at], stages[at - back])
        for name, back in (("half", 1), ("full", 2))
        for at in range(2 * back - 1, len(stages), back)
    ]
    table = pd.DataFrame(rows).drop(columns=["least", "greatest"])
    halves = table[table.step == "half"]
    traces = [
        Trace("Mean relative change", halves.iteration, halves.rb),
        Trace("Its mean square", halves.iteration, halves.rmse),
    ]
    how = "Once the lines level off, further passes only rescale the series."
    note = "The shape converges (r), but the scale does not (slope): each iteration shifts it again."
    return Study(
        {"convergence": table}, [Chart("Convergence", how, "Iteration", "Change since the pass before", traces)], [note]
    )


def initial_series(subject: Subject, starts: Sequence[str] = ()) -> Study:
    base = subject if subject.recipe.method == "iterative" else subject.varied()
    own = base.composite.recipe.initial
    largest = [subject.archive.observers[index] for index in subject.drawings.largest_observers()[:_STARTS]]
    rows, traces, notes = [], [], [f"Each slope is that run's over the run from {own}."]
    for start in starts or [name for name in (*largest, initial.MEAN, initial.FLAT) if name != own]:
        try:
            other = base.varied(initial=start)
            rows.append({"initial": other.composite.recipe.initial} | agreement(other.daily(), base.daily()))
        except SunspotError as error:
            if starts:
                raise
            notes.append(f"From {start}: {error}")
        else:
            traces.append(ratio_over_time(start, other.daily(), base.daily()))
    how = "A level line means that the start sets only the scale."
    return Study(
        {"initial_series": pd.DataFrame(rows)},
        [Chart("Runs from other starts", how, "Date", f"Ratio to the run from {own}", traces)],
        notes,
    )


def ratio_over_time(name: str, ours: pd.Series, theirs: pd.Series) -> Trace:
    """A line of the ratio of two series' yearly means, on common days.

    Years near a minimum are left out, since their ratio is mostly noise.
    """
    years = in_bins(pd.concat({"ours": ours, "theirs": theirs}, axis=1, join="inner").dropna(), 365)
    return over_time(name, (years.ours / years.theirs)[years.theirs > 0.1 * years.theirs.max()], 365)


def uncertainty(subject: Subject) -> Study:
    series = subject.composite.series.set_index("day")
    value, sigma = series[subject.quantity], series[f"{subject.quantity}_sigma"]
    if sigma.isna().all():
        raise SunspotError("No day has a σ: that takes two observers on one day.")
    frame = pd.DataFrame({"year": year_of(series.index.to_numpy()), "value": value, "sigma": sigma})
    filled = frame.index.isin(subject.filled_days)
    years = _by_year(frame[~filled], frame[filled])
    lines = [over_time("σ", in_bins(sigma[~filled].dropna(), 27), 27)]
    if filled.any():
        lines = [
            replace(lines[0], name="Observed days"),
            over_time("Filled days", in_bins(sigma[filled].dropna(), 27), 27),
        ]
    how = "The mean daily σ over 27 days; it grows with activity, and is missing where the method gives none."
    chart = Chart(
        "Uncertainty",
        how,
        "Date",
        f"σ of {TITLES[subject.quantity].lower()}",
        lines,
    )
    charts = [chart]
    if series.scale_sigma.notna().any():
        years["scale_sigma"] = series.scale_sigma.groupby(frame.year).median()
        how = "Unlike daily noise, this does not average out; it grows where few observers overlap."
        line = over_time("Scale", 100 * in_bins(series.scale_sigma, 365), 365)
        charts.append(Chart("Uncertainty of the scale", how, "Date", "σ, per cent", [line]))
    return Study({"years": years.reset_index()}, charts)


def _by_year(observed: pd.DataFrame, filled: pd.DataFrame) -> pd.DataFrame:
    years = observed.groupby("year").agg(
        days=("value", "size"), days_with_sigma=("sigma", "count"), mean=("value", "mean"), sigma=("sigma", "mean")
    )
    if filled.empty:
        return years
    of_filled = filled.groupby("year").agg(filled_days=("value", "size"), sigma_filled=("sigma", "mean"))
    counts = ["days", "days_with_sigma", "filled_days"]
    return years.join(of_filled, how="outer").fillna(dict.fromkeys(counts, 0)).astype(dict.fromkeys(counts, int))
