"""What the report shows, gathered from the studies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from compositor.numerics.composite import headline
from compositor.numerics.drawings import QUANTITIES
from compositor.studies import diagnostics, observing, references
from compositor.studies.observers import flag_evidence
from compositor.studies.study import K_GAP, TITLES, Chart, Study, Subject, Trace, dates, in_bins, over_time
from compositor.wording.charts import ChartWords
from store import days
from store.errors import SunspotError
from store.sayings import Phrase
from sunspotdb.tabulating import as_text


class SeriesWords(Phrase):
    """The words on those charts that the site shows too, and so translates. The rest of the report is English."""

    YEARLY = "Yearly mean"
    BY_ROTATION = "27-day mean"
    DAILY = "Daily"
    DAILY_BAND = "± daily σ"
    PROVISIONAL = "Provisional"
    UNSMOOTHED = "Unsmoothed"
    FILLED = "Filled"
    MOSTLY_FILLED = "Mostly filled"
    K_OVER_TIME = "k over time"
    HOW_K = "k multiplies the observer's counts, so a rising k means that they have come to count fewer than the rest."


_LEVELS = (365, SeriesWords.YEARLY()), (27, SeriesWords.BY_ROTATION()), (1, SeriesWords.DAILY())


@dataclass(frozen=True)
class Part:
    """One section of the report: charts, a table and notes, of which any may be empty."""

    charts: list[Chart] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def gather(subject: Subject, flags: dict[str, str], provisional_from: date | None) -> dict[str, Any]:
    """The values for the report's template.

    `flags` says of each flagged observer what changed. A run that is no release has no `provisional_from`.
    """
    series, coverage = subject.composite.series, observing.coverage(subject)
    observers = coverage.tables["observers"]
    observers = observers.assign(flag=observers.observer.map(flags))
    coefficients = {name: k_over_time(k) for name, k in subject.coefficients_by_observer().items()}
    evidence = flag_evidence(subject) if flags else {}
    labels = {name: f"{name} (flagged: {flags[name]})" if name in flags else name for name in coefficients}
    return {
        "quantity": TITLES[subject.quantity],
        "days": len(series),
        "filled_days": int((series.observers == 0).sum()),
        "observers_with_k": subject.coefficients.observer.nunique(),
        "span": [days.to_date(series.day.min()), days.to_date(series.day.max())],
        "levels": levels(series, provisional_from),
        "coverage": Part(coverage.charts[:2], *_table(observers)),
        "coefficients": [(labels[name], [k]) for name, k in coefficients.items()],
        "flagged": [(labels[name], [k, evidence[name]]) for name, k in coefficients.items() if name in evidence],
        "references": _part("The comparison", references.reference, subject, "reference"),
        "checks": [
            _part("The uncertainty", diagnostics.uncertainty, subject),
            _part("The convergence", diagnostics.convergence, subject),
            _part("The spread of k", diagnostics.coefficient_spread, subject),
            _part("The seeing", observing.seeing, subject),
        ],
    }


def slips(drawings: Sequence[Any], origins: dict[int, dict[str, Any]]) -> Part:
    """The table of slips, from the rows of `reading.slipped_drawings` and their `public.origins`."""
    header = ["drawing", "observer", "day", "groups", "spots", "expected groups", "expected spots", "file", "line"]
    rows = []
    for slip in drawings:
        expected = [None if count is None else f"{count:.1f}" for count in (slip.expected_groups, slip.expected_spots)]
        file = origins[slip.drawing_id]["source"]
        cells = slip.drawing_id, slip.observer, slip.day, slip.groups, slip.spots, *expected, file, slip.line
        rows.append(["" if cell is None else str(cell) for cell in cells])
    return Part(header=header, rows=rows)


def levels(series: pd.DataFrame, provisional_from: date | None) -> list[tuple[int, Chart]]:
    """A composite's series in bins of fewer and fewer days, for a chart that zooms."""
    return [(width, series_chart(series, width, name, provisional_from)) for width, name in _LEVELS]


def series_chart(series: pd.DataFrame, width: int, name: str, provisional_from: date | None) -> Chart:
    quantity, by_day = headline(series), series.set_index("day")
    value, sigma = (in_bins(by_day[quantity + suffix].dropna(), width) for suffix in ("", "_sigma"))
    traces = [over_time(SeriesWords.DAILY_BAND(), value, width, sigma), over_time(name, value, width)]
    how = "The line is the series and the band its typical daily σ; drag or use the buttons to zoom in to single days."
    if len(unsmoothed := by_day[f"{quantity}_unsmoothed"].dropna()):
        traces += _filled_and_unsmoothed(by_day.observers == 0, value, unsmoothed, width)
        how += " Each day leans on the days around it. Dots mark the filled days, and give the others' own values."
    if provisional_from:
        daily = by_day[quantity].dropna()
        bins = in_bins(daily[daily.index >= days.to_number(provisional_from)], width).index
        traces += provisional_rings(value[bins])
    return Chart(TITLES[quantity], how, ChartWords.DATE(), TITLES[quantity], traces)


def provisional_rings(values: pd.Series) -> list[Trace]:
    """The trace that marks these values, by day, as provisional; none if there are none."""
    return [Trace(SeriesWords.PROVISIONAL(), dates(values.index), values.to_numpy(), "rings")] if len(values) else []


def _filled_and_unsmoothed(is_filled: pd.Series, value: pd.Series, unsmoothed: pd.Series, width: int) -> list[Trace]:
    filled = value[in_bins(is_filled, width).reindex(value.index) > 0.5]
    of_days = {SeriesWords.UNSMOOTHED(): unsmoothed, SeriesWords.FILLED(): filled}
    dots = of_days if width == 1 else {SeriesWords.MOSTLY_FILLED(): filled}
    return [Trace(name, dates(at.index), at.to_numpy(), "points") for name, at in dots.items() if len(at)]


def k_over_time(k: pd.DataFrame) -> Chart:
    """The chart of one observer's coefficients, which are indexed by day."""
    traces = []
    for quantity in (quantity for quantity in QUANTITIES if k[f"k_{quantity}"].notna().any()):
        value, sigma = k[f"k_{quantity}"], k[f"k_{quantity}_sigma"]
        if sigma.notna().any():
            traces.append(over_time("± σ", value, K_GAP, sigma))
        traces.append(over_time(TITLES[quantity], value, K_GAP))
    return Chart(SeriesWords.K_OVER_TIME(), SeriesWords.HOW_K(), ChartWords.DATE(), "k", traces)


def _part(what: str, study_of: Callable[[Subject], Study], subject: Subject, table: str | None = None) -> Part:
    try:
        study = study_of(subject)
    except SunspotError as error:
        return Part(notes=[f"{what} cannot be shown. {error}"])
    header, rows = _table(study.tables[table]) if table else ([], [])
    return Part(study.charts, header, rows, study.notes)


def _table(table: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    return [name.replace("_", " ") for name in table], as_text(table)
