"""What each observer gave, and how their counts stand against a series: year by year, and in all."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Drawings, Floats, Mask
from compositor.numerics.observers import health
from compositor.numerics.recipe import Recipe
from store import days

_FEWEST_PAIRS = 10  # For a correlation. Any two days would give 1 or -1.
_ROUNDING = 1e-12  # A variance below this share of the mean square is that of a constant.
_COMPARED = "sunspot_number", "groups"
_MONTHS = range(12)

Courses = dict[tuple[int, str], pd.Series]
"""By a flagged observer's index and the quantity, their k by year over that of the year before the change."""


class Standing(NamedTuple):
    """One observer's figures over all years: a row of the table `standings`, whose comments explain each."""

    observer_id: int
    days: int
    lone_days: int
    first_day: date
    last_day: date
    ratio: float | None
    correlation: float | None


class YearlyStanding(NamedTuple):
    """One observer's figures for one year: a row of the table `yearly_standings`."""

    observer_id: int
    year: int
    days: int
    lone_days: int
    first_day: date
    last_day: date
    ratio: float | None
    correlation: float | None
    days_by_month: list[int]
    groups: float | None
    network_groups: float | None
    sunspot_number: float | None
    network_sunspot_number: float | None
    relative_k_groups: float | None
    relative_k_spots: float | None


class Standings(NamedTuple):
    overall: list[Standing]
    yearly: list[YearlyStanding]


def flag_courses(changes: pd.DataFrame, usable: Drawings, recipe: Recipe) -> Courses:
    """The yearly k behind each flagged row of `health.assess`, which shows why the flag was raised."""
    flagged = changes[changes.flagged]
    flags = zip(flagged.observer, flagged.quantity, strict=True)
    return dict(zip(flags, health.courses(flagged, usable, recipe), strict=True))


def measure(drawings: Drawings, observer_ids: tuple[int, ...], series: pd.DataFrame, courses: Courses) -> Standings:
    """Each observer's standing against a series, in all and by year.

    Every drawing counts, whether the series used it or not, and an observer's drawings of one day count as their mean.
    `series` has day, observers, groups and spots, and may be empty. Nobody is compared with its filled days.
    """
    if not len(drawings):
        return Standings([], [])
    sums = _yearly_sums(drawings, series)
    extremes = {"first_day": "min", "last_day": "max"}
    overall = _figures(sums.groupby("observer").agg(dict.fromkeys(sums, "sum") | extremes))
    yearly = _figures(sums).assign(days_by_month=sums[[f"month_{month}" for month in _MONTHS]].to_numpy().tolist())
    for quantity in QUANTITIES:
        flagged = {observer: course for (observer, of), course in courses.items() if of == quantity}
        yearly[f"relative_k_{quantity}"] = pd.concat(flagged).reindex(yearly.index) if flagged else np.nan
    return Standings(
        [Standing(*row) for row in _rows(overall, observer_ids, Standing._fields)],
        [YearlyStanding(*row) for row in _rows(yearly, observer_ids, YearlyStanding._fields)],
    )


def _yearly_sums(drawings: Drawings, series: pd.DataFrame) -> pd.DataFrame:
    """By observer and year, figures that add up over the years."""
    day_index, distinct_days = pd.factorize(drawings.day)
    years, months = np.divmod(days.month_number(distinct_days) + 1970 * 12, 12)
    row, labels = pd.factorize(drawings.observer.astype(np.int64) * 10_000 + years[day_index], sort=True)
    sums = pd.DataFrame(index=pd.MultiIndex.from_arrays(np.divmod(labels, 10_000), names=["observer", "year"]))

    once = np.r_[True, np.diff(drawings.observer_day) != 0]  # An observer can have several drawings of a day.
    alone = once & (np.bincount(day_index[once])[day_index] == 1)
    by_month = np.bincount((row * 12 + months[day_index])[once], minlength=12 * len(sums)).reshape(-1, 12)
    span = pd.Series(drawings.day).groupby(row).agg(["min", "max"])
    columns: dict[str, Any] = {
        "days": by_month.sum(axis=1),
        "lone_days": np.bincount(row[alone], minlength=len(sums)),
        "first_day": span["min"].to_numpy(),
        "last_day": span["max"].to_numpy(),
    } | {f"month_{month}": by_month[:, month] for month in _MONTHS}

    network = series[series.observers > 0].set_index("day").reindex(distinct_days)
    groups, spots = (network[quantity].to_numpy(float)[day_index] for quantity in QUANTITIES)
    sides = (10 * drawings.groups + drawings.spots, 10 * groups + spots), (drawings.groups, groups)
    for quantity, (own, theirs) in zip(_COMPARED, sides, strict=True):
        own_by_day = _daily_means(own, once)
        both = ~np.isnan(own_by_day + theirs[once])
        x, y, pair_row = own_by_day[both], theirs[once][both], row[once][both]
        for name, values in {"n": None, "x": x, "y": y, "xx": x * x, "yy": y * y, "xy": x * y}.items():
            columns[f"{quantity}_{name}"] = np.bincount(pair_row, values, len(sums))
    return sums.assign(**columns)


def _daily_means(counts: Floats, starts: Mask) -> Floats:
    """The mean count for each observer and day, or NaN. `starts` marks each observer's first drawing of a day."""
    observer_day, is_counted = np.cumsum(starts) - 1, ~np.isnan(counts)
    with np.errstate(invalid="ignore"):
        return np.bincount(observer_day, np.nan_to_num(counts)) / np.bincount(observer_day, is_counted)


def _figures(sums: pd.DataFrame) -> pd.DataFrame:
    """Ratios, correlations and means from the sums: of sunspot numbers where spots were counted, else of groups."""
    numbers, groups = (_comparison(sums, quantity) for quantity in _COMPARED)
    return sums[["days", "lone_days"]].assign(
        first_day=sums.first_day.to_numpy().astype("datetime64[D]").tolist(),
        last_day=sums.last_day.to_numpy().astype("datetime64[D]").tolist(),
        ratio=numbers.ratio.fillna(groups.ratio),
        correlation=numbers.correlation.where(numbers.pairs >= _FEWEST_PAIRS, groups.correlation),
        groups=groups.own,
        network_groups=groups.network,
        sunspot_number=numbers.own,
        network_sunspot_number=numbers.network,
    )


def _comparison(sums: pd.DataFrame, quantity: str) -> pd.DataFrame:
    pairs = sums[f"{quantity}_n"]
    own, network, own_square, network_square, product = (
        sums[f"{quantity}_{name}"] / pairs for name in ("x", "y", "xx", "yy", "xy")
    )
    correlation = (product - own * network) / (_spread(own, own_square) * _spread(network, network_square))
    return pd.DataFrame(
        {
            "pairs": pairs,
            "own": own,
            "network": network,
            "ratio": own / network.where(network > 0),
            "correlation": correlation.clip(-1, 1).where(pairs >= _FEWEST_PAIRS),
        }
    )


def _spread(mean: pd.Series, mean_square: pd.Series) -> Floats:
    """The standard deviation, or NaN if the values are all the same."""
    variance = mean_square - mean**2
    return np.asarray(np.sqrt(variance.where(variance > _ROUNDING * mean_square)))


def _rows(figures: pd.DataFrame, observer_ids: tuple[int, ...], fields: tuple[str, ...]) -> list[Any]:
    """The figures as tuples of Python's own values, with None for NaN, in the order of the observers' ids."""
    flat = figures.reset_index()
    flat["observer_id"] = np.array(observer_ids)[flat.observer]
    chosen = flat.sort_values("observer_id", kind="stable")[list(fields)]
    return list(chosen.astype(object).where(chosen.notna(), None).itertuples(index=False, name=None))
