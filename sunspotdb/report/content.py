"""What the report shows, gathered from the studies."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Floats, Ints
from compositor.studies import diagnostics, hemispheres, observing, references
from compositor.studies.study import K_GAP, TITLES, Chart, Study, Subject, in_bins, over_time
from store import days
from store.errors import SunspotError
from sunspotdb.tabulating import as_text

_LEVELS = (365, "Yearly mean"), (27, "27-day mean"), (1, "Daily")


@dataclass(frozen=True)
class Part:
    charts: list[Chart] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def of(subject: Subject, flags: dict[str, str], latitudes: tuple[Ints, Floats]) -> dict[str, Any]:
    """`flags` says of each flagged observer what changed."""
    series, coverage = subject.composite.series, observing.coverage(subject)
    observers = coverage.tables["observers"]
    observers = observers.assign(flag=observers.observer.map(flags))
    by_hemisphere = hemispheres.north_against_south(subject), hemispheres.butterfly(*latitudes)
    return {
        "quantity": TITLES[subject.quantity],
        "days": len(series),
        "span": [days.to_date(series.day.min()), days.to_date(series.day.max())],
        "levels": [(width, _series(subject, width, name)) for width, name in _LEVELS],
        "hemispheres": Part([chart for chart in by_hemisphere if chart]),
        "coverage": Part(coverage.charts[:2], *_table(observers)),
        "coefficients": _coefficients(subject, flags),
        "references": _part("The comparison", references.reference, subject, "reference"),
        "checks": [
            _part("The uncertainty", diagnostics.uncertainty, subject),
            _part("The convergence", diagnostics.convergence, subject),
            _part("The spread of k", diagnostics.coefficient_spread, subject),
            _part("The seeing", observing.seeing, subject),
        ],
    }


def _series(subject: Subject, width: int, name: str) -> Chart:
    value, sigma = (in_bins(subject.daily(subject.quantity + suffix), width) for suffix in ("", "_sigma"))
    traces = [over_time("± daily σ", value, width, sigma), over_time(name, value, width)]
    how = "The line is the series and the band its typical daily σ; drag or use the buttons to zoom in to single days."
    return Chart(TITLES[subject.quantity], how, "Date", TITLES[subject.quantity], traces)


def _coefficients(subject: Subject, flags: dict[str, str]) -> list[tuple[str, Chart]]:
    charts = []
    for name, k in subject.coefficients_by_observer().items():
        traces = []
        for quantity in (quantity for quantity in QUANTITIES if k[f"k_{quantity}"].notna().any()):
            value, sigma = k[f"k_{quantity}"], k[f"k_{quantity}_sigma"]
            if sigma.notna().any():
                traces.append(over_time("± σ", value, K_GAP, sigma))
            traces.append(over_time(TITLES[quantity], value, K_GAP))
        how = (
            "k multiplies the observer's counts, so a rising k means that they have come to count fewer than the rest."
        )
        charts.append(
            (
                f"{name} (flagged: {flags[name]})" if name in flags else name,
                Chart("k over time", how, "Date", "k", traces),
            )
        )
    return charts


def _part(what: str, study_of: Callable[[Subject], Study], subject: Subject, table: str | None = None) -> Part:
    try:
        study = study_of(subject)
    except SunspotError as error:
        return Part(notes=[f"{what} cannot be shown. {error}"])
    header, rows = _table(study.tables[table]) if table else ([], [])
    return Part(study.charts, header, rows, study.notes)


def _table(table: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    return [name.replace("_", " ") for name in table], as_text(table)
