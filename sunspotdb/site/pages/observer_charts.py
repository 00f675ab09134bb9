"""The charts of an observer's pages."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from compositor.numerics.composite import FROM_THE_START
from compositor.numerics.observers import spells
from compositor.numerics.observers.standing import YearlyStanding
from compositor.studies.study import TITLES, Chart, Trace, dates, over_time
from store import days
from store.sayings import Phrase
from sunspotdb.report import content
from sunspotdb.site.tables import Table

_YEAR = 366  # Days. A line of yearly values breaks where a year is missing.


class ObserverChartWords(Phrase):
    DATE = "Date"
    YEAR = "Year"
    PER_CENT = "Per cent"
    NETWORK = "The network"
    OBSERVER = "The observer"
    EACH_YEAR = "Each year"
    STEP = "The step"
    AGAINST_THE_NETWORK = "Against the network"
    GROUPS_AGAINST_OTHERS = "Groups, against the others'"
    SPOTS_AGAINST_OTHERS = "Spots, against the others'"
    ABOUT_DAYS = "The observer's own counts, before any k, and the network's value on the same days."
    ABOUT_YEARS = (
        "Each year's mean of the observer's own counts, before any k, and the network's mean on the same days."
    )
    ABOUT_THE_STEP = "Each year alone, against those who drew on the same days. The year before the step is 100 %."


class Step(NamedTuple):
    """A flagged change, in terms of the observer's counts: when k doubles, they have come to count 50 % fewer."""

    quantity: str
    from_year: int
    to_year: int
    partners: int
    percent: float
    evidence: Chart | None


def against_the_network(drawings: Table) -> Chart:
    """Chart an observer's daily counts. The rows also need `network_groups` and `network_sunspot_number`."""
    quantity = "sunspot_number" if drawings.has("sunspot_number") else "groups"
    traces = [
        replace(_points(ObserverChartWords.NETWORK(), drawings, f"network_{quantity}"), hue="blue"),
        replace(_points(ObserverChartWords.OBSERVER(), drawings, quantity), hue="orange"),
    ]
    how = ObserverChartWords.ABOUT_DAYS()
    shown = [trace for trace in traces if len(trace.x)]
    return Chart(
        ObserverChartWords.AGAINST_THE_NETWORK(), how, ObserverChartWords.DATE(), TITLES[quantity], shown, opens="day"
    )


def yearly_against_the_network(years: Sequence[YearlyStanding]) -> Chart | None:
    """Chart an observer's yearly means: of sunspot numbers, unless most of the years have groups alone."""
    compared = [year for year in years if year.groups is not None]
    if not compared:
        return None
    with_spots = sum(year.sunspot_number is not None for year in compared)
    quantity = "sunspot_number" if 2 * with_spots >= len(compared) else "groups"
    network, own = _by_year(years, f"network_{quantity}").dropna(), _by_year(years, quantity).dropna()
    traces = [
        Trace(ObserverChartWords.NETWORK(), dates(network.index), network.to_numpy(), "bars", hue="sky"),
        Trace(ObserverChartWords.OBSERVER(), dates(own.index), own.to_numpy(), "points", hue="red"),
    ]
    how = ObserverChartWords.ABOUT_YEARS()
    return Chart(
        ObserverChartWords.AGAINST_THE_NETWORK(), how, ObserverChartWords.YEAR(), TITLES[quantity], traces, opens="year"
    )


def k_over_time(coefficients: Table) -> Chart | None:
    """Chart an observer's k. None if k stays the same to two decimals, as it does over a short record."""
    k = coefficients.by_day()[["k_groups", "k_spots"]]
    if (k.round(2).nunique() <= 1).all():
        return None
    since = [days.to_number(row.since) if row.since else FROM_THE_START for row in coefficients.rows]
    return content.k_over_time(spells.in_force(coefficients.by_day().assign(since=since)))


def step(flag: Any, years: Sequence[YearlyStanding]) -> Step:
    """Describe the change in an observer's counts that a row of `run_health` flags."""
    percent = 100 / flag.factor - 100
    return Step(flag.quantity, flag.from_year, flag.to_year, flag.partners, percent, _evidence(flag, years))


def _evidence(flag: Any, years: Sequence[YearlyStanding]) -> Chart | None:
    k = _by_year(years, f"relative_k_{flag.quantity}")
    ends = [_midyear(flag.from_year), _midyear(flag.to_year)]
    if k.reindex(ends).isna().any():  # An earlier version of the program can have flagged by another rule.
        return None
    share = (100 * k[ends[0]] / k).dropna()
    traces = [
        replace(over_time("", share, _YEAR), hue="blue"),
        Trace(ObserverChartWords.EACH_YEAR(), dates(share.index), share.to_numpy(), "points", hue="blue"),
        Trace(ObserverChartWords.STEP(), dates(ends), share[ends].to_numpy(), hue="orange", stroke="bold"),
    ]
    title = (
        ObserverChartWords.GROUPS_AGAINST_OTHERS()
        if flag.quantity == "groups"
        else ObserverChartWords.SPOTS_AGAINST_OTHERS()
    )
    how = ObserverChartWords.ABOUT_THE_STEP()
    return Chart(title, how, ObserverChartWords.YEAR(), ObserverChartWords.PER_CENT(), traces, opens="year")


def _points(name: str, drawings: Table, column: str) -> Trace:
    """A trace with a point for each day. A day with several drawings has their mean."""
    on = [days.to_number(row.day) for row in drawings.rows]
    daily = pd.Series([getattr(row, column) for row in drawings.rows], on, float).groupby(level=0).mean().dropna()
    return Trace(name, dates(daily.index), daily.to_numpy(), "points")


def _by_year(years: Sequence[YearlyStanding], column: str) -> pd.Series:
    return pd.Series([getattr(year, column) for year in years], [_midyear(year.year) for year in years], float)


def _midyear(year: int) -> int:
    return days.to_number(date(year, 7, 2))
