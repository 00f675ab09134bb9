"""Studies against imported reference series."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from compositor.methods import ALGORITHMS
from compositor.numerics.notices import counted
from compositor.studies.diagnostics import ratio_over_time
from compositor.studies.fitting import BURST, ROTATION, Comparison, is_burst, is_offset
from compositor.studies.study import TITLES, Chart, Study, Subject, Trace, in_bins, over_time
from store.errors import SunspotError

_OWN_COLUMNS = "groups", "sunspot_number_north", "sunspot_number_south"
_ON_COMMON_DAYS = "days", "r", "r_27_days", "rms", "rms_27_days"
_NONE = "No daily reference series shares a day with the series. Import one, such as SILSO's SN_d_tot_V2.0.csv."
_FILLED = "Days that were filled in count only in filled_days and rms_filled; all else is of observed days."
_COMMON = "Rank runs by the common_ figures, which are of the days that every run observed. The rest are of its own."


def reference(subject: Subject, name: str | None = None) -> Study:
    if name and name.casefold() not in subject.references:
        raise SunspotError(
            f"There is no daily reference {name!r}. Imported are: {', '.join(subject.references) or 'none'}."
        )
    chosen = {found: each for found, each in _comparisons(subject).items() if not name or found == name.casefold()}
    if not chosen:
        raise SunspotError(_NONE)
    rows, charts = [], []
    notes = ["Each RMS is in the reference's units, after fitting the scale."]
    for found, each in chosen.items():
        rows.append({"reference": found, "quantity": each.quantity} | each.figures() | each.figures_of_filled_days())
        charts += [_scatter(found, each), *(_residuals if each.offset else _ratios)(found, each)]
        if each.offset:
            notes.append(_about_offset(found, each))
    if any(len(each.filled) for each in chosen.values()):
        notes.append(_FILLED)
    return Study({"reference": pd.DataFrame(rows)}, charts, notes)


def every_method(subject: Subject) -> Study:
    """Run each method on the subject's selection of drawings, and compare the results."""
    subjects, notes = {}, []
    for method in ALGORITHMS:
        varied = Subject(subject.archive, subject.recipe.for_method(method), subject.references)
        try:
            varied.daily()
        except SunspotError as error:
            notes.append(f"The {method} method cannot run. {error}")
        else:
            subjects[method] = varied
    study = methods(subjects)
    return replace(study, notes=study.notes + notes)


def methods(subjects: Mapping[str, Subject]) -> Study:
    """Runs side by side, on their own days and on those that all of them observed."""
    comparisons = {label: _comparisons(subject) for label, subject in subjects.items()}
    rows = []
    for name in sorted({name for own in comparisons.values() for name in own}):
        runs = {label: own[name] for label, own in comparisons.items() if name in own}
        common = reduce(pd.Index.intersection, (each.observed.index for each in runs.values()))
        for label, each in runs.items():
            shared = replace(each, observed=each.observed.loc[common]).figures()
            rows.append(
                {"run": label, "method": subjects[label].recipe.method, "reference": name}
                | each.figures()
                | each.figures_of_filled_days()
                | {f"common_{figure}": shared[figure] for figure in _ON_COMMON_DAYS}
            )
    if not rows:
        raise SunspotError(_NONE)
    table = pd.DataFrame(rows)
    notes = [_COMMON, _FILLED] if table.filled_days.any() else [_COMMON]
    return Study({"methods": table}, [_side_by_side(subjects)], notes)


def _comparisons(subject: Subject) -> dict[str, Comparison]:
    found = {}
    for name, other in subject.references.items():
        quantity = other.quantity if other.quantity in _OWN_COLUMNS else subject.quantity
        both = pd.concat({"ours": subject.daily(quantity), "theirs": other.values}, axis=1, join="inner")
        both = both.dropna().sort_index()
        burst = is_burst(name, other)[both.index]
        both = both[~burst]
        filled = both.index.isin(subject.filled_days)
        if not filled.all():
            found[name] = Comparison(quantity, both[~filled], both[filled], is_offset(name, other), int(burst.sum()))
    return found


def _about_offset(name: str, comparison: Comparison) -> str:
    note = f"{name} is not 0 on a spotless Sun, so its line has an intercept: ours = scale × ({name} − intercept)."
    if comparison.bursts:
        return f"{note} Left out as bursts of {BURST} or more: {counted(comparison.bursts, 'day')}."
    return note


def _scatter(name: str, comparison: Comparison) -> Chart:
    means, quantity = in_bins(comparison.observed, ROTATION), comparison.quantity
    traces = [Trace("27 days", means.theirs, means.ours, "points")]
    if comparison.offset:
        line, ours = comparison.line(), np.array([0, means.ours.max()])
        traces.append(Trace("Fitted line", ours / line.scale + line.intercept, ours))
    how = "Each point is a 27-day mean; the closer to a line, the better the two agree."
    return Chart(f"Against {name}", how, name, TITLES.get(quantity, quantity.replace("_", " ").capitalize()), traces)


def _ratios(name: str, comparison: Comparison) -> list[Chart]:
    both, scale = comparison.observed, comparison.line().scale
    ratios = (both.ours / both.theirs)[both.theirs > 0]
    return [
        Chart(
            f"Ratio to {name}",
            "A level line means that the two scales hold still against each other.",
            "Date",
            "Ratio of yearly means",
            [ratio_over_time("Ratio", both.ours, both.theirs)],
        ),
        _histogram(f"Daily ratios to {name}", "Ratio", ratios, (0, 2.5 * (scale if scale > 0 else 1))),
    ]


def _residuals(name: str, comparison: Comparison) -> list[Chart]:
    residuals = comparison.line().residuals(comparison.observed).dropna()
    if residuals.empty:
        return []
    label, reach = f"Ours less {name}, in its units", 4 * residuals.std() or 1
    return [
        Chart(
            f"Residuals from {name}",
            "What the fitted line leaves. Yearly means that stay near 0 mean that the two scales hold still.",
            "Date",
            label,
            [
                over_time("27-day mean", in_bins(residuals, ROTATION), ROTATION),
                over_time("Yearly mean", in_bins(residuals, 365), 365),
            ],
        ),
        _histogram(f"Daily residuals from {name}", label, residuals, (-reach, reach)),
    ]


def _histogram(title: str, label: str, values: pd.Series, span: tuple[float, float]) -> Chart:
    days, edges = np.histogram(values, 40, span)
    bars = Trace("Days", (edges[1:] + edges[:-1]) / 2, days, "bars")
    return Chart(title, "The narrower the peak, the less single days scatter.", label, "Days", [bars])


def _side_by_side(subjects: Mapping[str, Subject]) -> Chart:
    """A chart of the runs' yearly means.

    Each run is divided by its mean on the common days, since a run that covers other years has another mean whatever
    its method.
    """
    series = {label: subject.observed() for label, subject in subjects.items()}
    common = reduce(pd.Index.intersection, (own.index for own in series.values()))
    traces = [
        over_time(label, in_bins(own, 365) / (own[common] if len(common) else own).mean(), 365)
        for label, own in series.items()
    ]
    how = "Of observed days. Where the lines part, the method matters."
    level = "the mean of the common days" if len(common) else "the run's mean"
    return Chart("Runs side by side", how, "Date", f"Yearly mean over {level}", traces)
