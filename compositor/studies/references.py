"""Studies against imported reference series."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from compositor.methods import ALGORITHMS
from compositor.studies.diagnostics import ratio_over_time
from compositor.studies.study import TITLES, Chart, Study, Subject, Trace, agreement, in_bins, over_time
from store.errors import SunspotError

_ROTATION = 27
_OWN_COLUMNS = "groups", "sunspot_number_north", "sunspot_number_south"
_NONE = "No daily reference series shares a day with the series. Import one, such as SILSO's SN_d_tot_V2.0.csv."


def reference(subject: Subject, name: str | None = None) -> Study:
    if name and name.casefold() not in subject.references:
        raise SunspotError(
            f"There is no daily reference {name!r}. Imported are: {', '.join(subject.references) or 'none'}."
        )
    rows, charts = [], []
    for found, quantity, both in _pairs(subject):
        if name and found != name.casefold():
            continue
        figures = _figures(both)
        rows.append({"reference": found, "quantity": quantity} | figures)
        means, ratios = in_bins(both, _ROTATION), (both.ours / both.theirs)[both.theirs > 0]
        days, edges = np.histogram(ratios, 40, (0, 2.5 * (figures["scale"] if figures["scale"] > 0 else 1)))
        charts += [
            Chart(
                f"Against {found}",
                "Each point is a 27-day mean; the closer to a line, the better the two agree.",
                found,
                TITLES.get(quantity, quantity.replace("_", " ").capitalize()),
                [Trace("27 days", means.theirs, means.ours, "points")],
            ),
            Chart(
                f"Ratio to {found}",
                "A level line means that the two scales hold still against each other.",
                "Date",
                "Ratio of yearly means",
                [ratio_over_time("Ratio", both.ours, both.theirs)],
            ),
            Chart(
                f"Daily ratios to {found}",
                "The narrower the peak, the less single days scatter.",
                "Ratio",
                "Days",
                [Trace("Days", (edges[1:] + edges[:-1]) / 2, days, "bars")],
            ),
        ]
    if not rows:
        raise SunspotError(_NONE)
    return Study(
        {"reference": pd.DataFrame(rows)}, charts, ["Each RMS is in the reference's units, after fitting the scale."]
    )


def every_method(subject: Subject) -> Study:
    """Each method on the subject's selection."""
    subjects, notes = {}, []
    for method in ALGORITHMS:
        varied = Subject(subject.archive, subject.recipe.for_method(method), subject.references)
        try:
            varied.daily()
        except SunspotError as error:
            notes.append(f"The {method} method cannot run. {error}")
        else:
            subjects[method] = varied
    return replace(methods(subjects), notes=notes)


def methods(subjects: Mapping[str, Subject]) -> Study:
    """Runs side by side, each on its own days."""
    rows, traces = [], []
    for label, subject in subjects.items():
        own = {"run": label, "method": subject.recipe.method}
        rows += [own | {"reference": name} | _figures(both) for name, _, both in _pairs(subject)]
        traces.append(over_time(label, in_bins(subject.daily(), 365) / subject.daily().mean(), 365))
    if not rows:
        raise SunspotError(_NONE)
    chart = Chart(
        "Runs side by side",
        "Where the lines part, the method matters.",
        "Date",
        "Yearly mean over the run's mean",
        traces,
    )
    return Study({"methods": pd.DataFrame(rows).sort_values("reference", kind="stable")}, [chart])


def _pairs(subject: Subject) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for name, other in subject.references.items():
        quantity = other.quantity if other.quantity in _OWN_COLUMNS else subject.quantity
        both = pd.concat({"ours": subject.daily(quantity), "theirs": other.values}, axis=1, join="inner").dropna()
        if len(both):
            yield name, quantity, both.sort_index()


def _figures(both: pd.DataFrame) -> dict[str, float]:
    daily, means = agreement(both.ours, both.theirs), in_bins(both, _ROTATION)
    rms = [((pairs.ours / daily["slope"] - pairs.theirs) ** 2).mean() ** 0.5 for pairs in (both, means)]
    rotations = agreement(means.ours, means.theirs)["r"]
    return {
        "days": daily["days"],
        "scale": daily["slope"],
        "r": daily["r"],
        "r_27_days": rotations,
        "rms": rms[0],
        "rms_27_days": rms[1],
    }
