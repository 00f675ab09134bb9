"""The iterative method: choose what the recipe leaves open, run the passes, and account for every drawing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compositor.methods import mean
from compositor.methods.iterative import initial, slopes
from compositor.methods.iterative.passes import Passes
from compositor.numerics.composite import Composite, coefficient_frame, series_frame
from compositor.numerics.drawings import Drawings, Ints
from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import DEFAULT_STEP, DEFAULT_WINDOW, Recipe
from compositor.numerics.selection import require_overlap
from compositor.numerics.unused import Unused
from compositor.wording.methods import MethodNotices
from compositor.wording.runs import RunNotices, RunRefusals
from store import days
from store.errors import SunspotError

_SHRINK = 0.8


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    require_overlap(drawings)
    if recipe.initial and recipe.initial not in (initial.MEAN, initial.FLAT):
        recipe = replace(recipe, initial=drawings.spelling(recipe.initial))
    passes, start, fitted = run_passes(drawings, recipe)
    series = series_of(passes)
    unused = _unused(drawings, passes, series)
    notices = _cut_short(drawings, series, passes) + _choices(drawings, recipe, passes, start)
    # Asking for a default is the same recipe as not asking.
    window = None if recipe.window == DEFAULT_WINDOW else recipe.window
    step = None if recipe.step == _step(replace(recipe, step=None), passes.window) else recipe.step
    return Composite(
        series,
        _coefficients(passes),
        unused,
        replace(recipe, initial=start, window=window, step=step),
        {"window": passes.window, "step": passes.step} | fitted,
        tuple(notices),
    )


def run_passes(drawings: Drawings, recipe: Recipe) -> tuple[Passes, str, dict[str, Any]]:
    """The finished passes, the name of the series that they started from, and the seeing slopes if they were fitted."""
    fitted: dict[str, Any] = {}
    if recipe.fit_slopes:
        fitted = slopes.averaged(slopes.fit(drawings, slope_reference(drawings, recipe, recipe.fit_slopes)))
    passes, start = _with_a_window_that_works(drawings, replace(recipe, **fitted))
    return passes, start, fitted


def slope_reference(drawings: Drawings, recipe: Recipe, against: str) -> pd.DataFrame:
    """What seeing slopes are fitted against: the daily `mean` or, the paper's way, a first `run` with both slopes 0."""
    level = replace(recipe.for_method("iterative"), fit_slopes=None, slope_groups=0, slope_spots=0)
    series = (compose if against == "run" else mean.compose)(drawings, level).series
    return series[series.observers > 1].set_index("day")  # A lone observer would only be compared with themselves.


def stages(drawings: Drawings, run: Composite, iterations: int) -> Iterator[pd.DataFrame]:
    """The target after each half-iteration, with the parameters that `run` worked out."""
    used = run.parameters
    recipe = replace(run.recipe, slope_groups=used["slope_groups"], slope_spots=used["slope_spots"])
    passes = Passes(
        drawings, recipe, used["window"], used["step"], initial.build(drawings, used["initial"], used["window"])
    )
    for _ in range(2 * iterations):
        passes.advance()
        yield series_of(passes)


def series_of(passes: Passes) -> pd.DataFrame:
    """The series that the passes have built so far, in the columns of `SERIES`."""
    target = passes.target
    return series_frame(
        np.arange(passes.span) + passes.origin,
        target.value,
        passes.sigma(),
        np.bincount(passes.day[passes.contributes()], minlength=passes.span),
        half_iterations=target.half_iteration,
        window_day=target.centre + passes.origin,
    )


def _with_a_window_that_works(drawings: Drawings, recipe: Recipe) -> tuple[Passes, str]:
    """Run the passes, and return them with the name of the initial series.

    A window works if it leaves no value of the initial series in the result. Unless the recipe gives the window,
    shorter ones are tried until one does.
    """
    longest = drawings.span // 2
    if recipe.window and recipe.window > longest:
        raise SunspotError(RunRefusals.WINDOW_TOO_LONG(window=recipe.window, span=drawings.span, longest=longest))
    if not longest:
        raise SunspotError(RunRefusals.ONE_DAY())
    window = recipe.window or min(DEFAULT_WINDOW, longest)
    if recipe.step and recipe.step > window:
        raise SunspotError(RunRefusals.STEP_TOO_LONG(step=recipe.step, window=window))
    while window >= (recipe.step or 1):
        start = recipe.initial or initial.choose(drawings, window)
        passes = Passes(drawings, recipe, window, _step(recipe, window), initial.build(drawings, start, window))
        for _ in range(2 * recipe.iterations):
            passes.advance()
        if passes.target.half_iteration[passes.target.days()].all():
            return passes, start
        if recipe.window:
            raise SunspotError(RunRefusals.WINDOW_FAILS(window=window, start=start))
        window = int(window * _SHRINK)
    raise SunspotError(
        RunRefusals.NO_WINDOW_WORKS(threshold_groups=recipe.threshold_groups, threshold_spots=recipe.threshold_spots)
    )


def _step(recipe: Recipe, window: int) -> int:
    return recipe.step or (DEFAULT_STEP if window >= 2 * DEFAULT_STEP else max(window // 2, 1))


def _coefficients(passes: Passes) -> pd.DataFrame:
    windows = passes.windows
    sizes = [len(window.observers) for window in windows]
    return coefficient_frame(
        np.repeat([window.half_iteration / 2 for window in windows], sizes),
        np.repeat([window.centre + passes.origin for window in windows], sizes),
        np.concatenate([window.observers for window in windows]),
        np.concatenate([window.k for window in windows], axis=1),
        np.concatenate([window.pairs for window in windows], axis=1),
    )


def _unused(drawings: Drawings, passes: Passes, series: pd.DataFrame) -> dict[Unused, Ints]:
    beyond = (drawings.day < series.day.iloc[0]) | (drawings.day > series.day.iloc[-1])
    spots_drawn = np.bincount(passes.day, ~np.isnan(drawings.counts[-1]))[passes.day] > 0
    return {
        Unused.BEYOND_THE_PASSES: drawings.ids[beyond],
        Unused.NO_SPOTS_COUNTED: drawings.ids[~beyond & ~spots_drawn],
        Unused.NO_COEFFICIENT_YET: drawings.ids[~beyond & spots_drawn & ~passes.contributes()],
    }


def _choices(drawings: Drawings, recipe: Recipe, passes: Passes, start: str) -> list[Notice]:
    """Notices of what was chosen for the user, and of what they might choose otherwise."""
    notices = []
    if recipe.window is None and passes.window < DEFAULT_WINDOW:
        shrunk = MethodNotices.WINDOW_SHRUNK(usual=DEFAULT_WINDOW, window=passes.window)
        notices.append(Notice(NoticeKind.WINDOW_SHRUNK, shrunk))
    if recipe.initial is None:
        chosen = MethodNotices.STARTS_FROM_THE_MEAN if start == initial.MEAN else MethodNotices.STARTS_FROM_AN_OBSERVER
        notices.append(Notice(NoticeKind.INITIAL_CHOSEN, chosen(observer=start)))
    if len(drawings.counts) == 2 and np.isnan(drawings.spots).mean() > 0.5:
        hint = "Most drawings count groups only, and a day needs spots too. Consider --groups-only."
        notices.append(Notice(NoticeKind.MOSTLY_GROUPS_ONLY, hint))
    return notices


def _cut_short(drawings: Drawings, series: pd.DataFrame, passes: Passes) -> list[Notice]:
    """A notice for each end at which the series stops more than a step short of the drawings."""
    first, last = series.day.iloc[0], series.day.iloc[-1]
    notices = []
    ends = (
        (NoticeKind.BACKWARD_CUT_SHORT, RunNotices.BACKWARD_CUT_SHORT, first, drawings.day < first),
        (NoticeKind.FORWARD_CUT_SHORT, RunNotices.FORWARD_CUT_SHORT, last, drawings.day > last),
    )
    for kind, phrase, edge, beyond in ends:
        if beyond.any() and np.abs(drawings.day[beyond] - edge).max() > passes.step + 1:
            notices.append(Notice(kind, phrase(day=days.to_date(edge), n=beyond.sum())))
    return notices
