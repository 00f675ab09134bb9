"""A seeded, simulated network of observers under a Sun whose true counts are known."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from compositor.numerics.drawings import Drawings, Floats, Ints, ratio
from compositor.numerics.recipe import Recipe
from compositor.numerics.seeing import reduce
from store import days

_CYCLE_YEARS = 11
_FIRST_PHASE = 0.15  # The part of its cycle that the Sun has behind it on the first day.
_SCATTER = np.array([[0.10], [0.35]])  # Of groups and of spots: variance for each one counted.
_RELATIVE_SCATTER = np.array([[0.04], [0.10]])
_SHARED_ERROR = 0.7  # Whoever misses a group misses its spots.

Sun = Callable[[Floats, np.random.Generator, np.random.Generator], tuple[Floats, Floats]]
"""From the years, and random streams for totals and hemispheres, to the daily counts of the whole and of the north."""


@dataclass(frozen=True)
class Observer:
    """A simulated observer. Their counts in perfect seeing, times `k_groups` and `k_spots`, give the truth."""

    name: str
    k_groups: float = 1.0
    k_spots: float = 1.0
    years: tuple[float, float] = (0, np.inf)
    drift: float = 0.0
    """The yearly relative growth of k."""
    jump: tuple[float, float] = (0, 1)
    """A year, and the factor by which k changes then."""
    attendance: float = 0.6
    noise: float = 1.0
    seeing: float = 3.5
    """The mean quality."""
    hemispheres: bool = False
    """Whether the observer notes north and south."""

    def k(self, year: Floats) -> Floats:
        change = np.exp(self.drift * (year - self.years[0])) * np.where(year >= self.jump[0], self.jump[1], 1)
        return np.array([self.k_groups * change, self.k_spots * change])


@dataclass(frozen=True)
class Network:
    truth: pd.DataFrame
    """day, groups, spots, sunspot_number, groups_north and spots_north, for every day."""
    drawings: Drawings

    def table(self) -> pd.DataFrame:
        """The drawings as a digitiser would type them."""
        drawings = self.drawings
        table = pd.DataFrame(
            {
                "observer": np.array(drawings.observers)[drawings.observer],
                "date": drawings.day.astype("datetime64[D]").astype(str),
                "time": (drawings.minute / 60).round(3),
                **{name: getattr(drawings, name).astype(int) for name in ("quality", "groups", "spots")},
            }
        )
        if not np.isnan(drawings.groups_north).all():
            for name, north in (("groups", drawings.groups_north), ("spots", drawings.spots_north)):
                table[f"{name}_north"] = pd.Series(north).astype("Int64")
                table[f"{name}_south"] = table[name] - table[f"{name}_north"]
        return table

    def single_groups(self, observer: str, seed: int) -> pd.DataFrame:
        """The drawings of one who notes north and south, typed with a row for each group, or for a spotless day."""
        random = np.random.default_rng([seed, self.drawings.observers.index(observer), 2])
        log = self.table().assign(year=(self.drawings.day - self.truth.day.min()) / days.YEAR)
        log = log[log.observer == observer]
        rows = [log[log.groups == 0]]
        for side, sign in (("north", 1), ("south", -1)):
            groups, spots = (log[f"{name}_{side}"].to_numpy(np.int64) for name in ("groups", "spots"))
            each = log.loc[log.index.repeat(groups)]
            latitude = sign * _from_the_equator(each.year.to_numpy(), random)
            rows.append(each.assign(latitude=latitude, spots=_share_out(spots, groups, random)))
        typed = pd.concat(rows).sort_index(kind="stable")
        typed["group"] = np.where(typed.groups > 0, typed.groupby(level=0).cumcount() + 1, 0)
        return typed[["observer", "date", "time", "quality", "group", "latitude", "spots"]]


def random_observers(
    size: int, years: float, seed: int, noise: float = 1.0, drift: float = 0.004, hemispheres: bool = False
) -> list[Observer]:
    """Observers who come and go in overlapping shifts, each with their own scale, drift, site and care.

    With `hemispheres`, every other one notes north and south.
    """
    random = np.random.default_rng([seed, size])
    observers = []
    for number, middle in enumerate(np.linspace(0.15, 0.85, size) * years):
        half_career, k = years * random.uniform(0.25, 0.45), random.normal(0, 0.12)
        observers.append(
            Observer(
                name=f"Simulated observer {number + 1:02}",
                k_groups=float(np.exp(k)),
                k_spots=float(np.exp(1.5 * k + random.normal(0, 0.15))),
                years=(max(middle - half_career, 0), middle + half_career),
                drift=random.normal(0, drift),
                attendance=random.uniform(0.3, 0.8),
                noise=noise * random.uniform(0.7, 1.4),
                seeing=random.uniform(2.5, 4.2),
                hemispheres=hemispheres and number % 2 == 0,
            )
        )
    return observers


def simulate(
    observers: list[Observer], years: float, seed: int, first_day: date = date(1985, 1, 1), other_sun: Sun | None = None
) -> Network:
    random = np.random.default_rng(seed)
    year = np.arange(int(years * days.YEAR)) / days.YEAR
    day = days.to_number(first_day) + np.arange(len(year))
    sides = np.random.default_rng([seed, 0, 1])  # A stream of its own, so that no total depends on the hemispheres.
    sun, sun_north = (other_sun or _sun)(year, random, sides)
    summer = -np.cos(2 * np.pi * year)
    clear = random.random(len(year)) < 0.8 + 0.12 * summer
    observers = sorted(observers, key=lambda observer: observer.name.casefold())
    logs = []
    for index, observer in enumerate(observers):
        active = (year >= observer.years[0]) & (year < observer.years[1])
        out = np.flatnonzero(clear & active & (random.random(len(year)) < observer.attendance))
        quality = np.clip(np.rint(random.normal(observer.seeing + 0.4 * summer[out], 0.8)), 1, 5)
        expected = sun[:, out] / observer.k(year[out]) / reduce(np.ones((2, len(out))), quality, Recipe().slopes)
        minute = random.integers(6 * 60, 15 * 60, len(out))
        logs.append([day[out], np.full(len(out), index), minute, quality, *_count(expected, observer.noise, random)])
    drawn, who, minute, quality, groups, spots = np.concatenate(logs, axis=1)
    at = drawn.astype(np.int64) - day[0]
    north = _count_north(np.array([groups, spots]), sun[:, at], sun_north[:, at], sides)
    north[:, ~np.array([observer.hemispheres for observer in observers])[who.astype(np.int64)]] = np.nan
    none, names = np.zeros(len(drawn), dtype=np.int64), tuple(observer.name for observer in observers)
    drawings = Drawings(
        *(np.arange(len(drawn)) + 1, drawn.astype(np.int64), who.astype(np.int64), minute, quality, groups, spots),
        groups_north=north[0],
        spots_north=north[1],
        assembled=none.astype(bool),
        station=none,
        instrument=none,
        observers=names,
        spellings={name: index for index, name in enumerate(names)},
        stations={},
    )
    truth = pd.DataFrame({"day": day, "groups": sun[0], "spots": sun[1], "sunspot_number": 10 * sun[0] + sun[1]})
    return Network(truth.assign(groups_north=sun_north[0], spots_north=sun_north[1]), drawings.in_order())


def _sun(year: Floats, random: np.random.Generator, sides: np.random.Generator) -> tuple[Floats, Floats]:
    """Groups emerge at a rate that follows cycles of varied strength, and stay in view for up to two weeks.

    Returns the counts of the whole Sun, and of the north, which leads early in each cycle.
    """
    cycle, phase = np.divmod(year / _CYCLE_YEARS + _FIRST_PHASE, 1)
    strength = random.uniform(0.9, 1.6, int(cycle[-1]) + 1)[cycle.astype(int)]
    born = np.repeat(np.arange(len(year)), random.poisson(0.04 + strength * np.sin(np.pi * phase**0.75) ** 2))
    life, size = random.integers(2, 14, len(born)), random.lognormal(1.7, 0.9, len(born))
    northern = sides.random(len(born)) < 0.5 + 0.2 * np.sin(2 * np.pi * phase[born])
    sun, north = np.zeros((2, 2, len(year)))
    for age in range(life.max(initial=0)):
        seen = (age < life) & (born + age < len(year))
        spots = np.ceil(size[seen] * np.sin(np.pi * (age + 0.5) / life[seen]) + 1)
        sun += [np.bincount(born[seen] + age, weights, len(year)) for weights in (None, spots)]
        north += [np.bincount(born[seen] + age, northern[seen] * weights, len(year)) for weights in (1, spots)]
    return sun, north


def _from_the_equator(year: Floats, random: np.random.Generator) -> Floats:
    """Each group's distance from the equator, in degrees.

    A cycle's groups begin near 28° and end near 7°, when the next cycle's first ones already appear.
    """
    phase = (year / _CYCLE_YEARS + _FIRST_PHASE) % 1
    is_of_the_next = random.random(len(year)) < 4 * (phase - 0.87)
    middle = 28 * np.exp(-1.4 * np.where(is_of_the_next, 0, phase))
    return np.maximum(np.abs(random.normal(middle, 2 + 0.12 * middle)), 0.5).round(1)


def _share_out(spots: Ints, groups: Ints, random: np.random.Generator) -> Ints:
    """Divide each drawing's spots among its groups: one for each group, and the rest by chance."""
    first_group, spare = np.cumsum(groups) - groups, spots - groups
    lucky = np.repeat(first_group, spare) + random.integers(np.repeat(groups, spare))
    return 1 + np.bincount(lucky, minlength=groups.sum())


def _count_north(counts: Floats, sun: Floats, sun_north: Floats, random: np.random.Generator) -> Floats:
    """The true shares of what was counted, in whole numbers, with a spot for each group on either side."""
    share = np.nan_to_num(ratio(sun_north, sun), nan=0.5)
    groups, spots = np.floor(counts * share + random.random(counts.shape))
    groups_south = counts[0] - groups
    spots = np.clip(spots, groups, counts[1] - groups_south)
    return np.array([groups, np.select([groups == 0, groups_south == 0], [0, counts[1]], spots)])


def _count(expected: Floats, noise: float, random: np.random.Generator) -> Floats:
    """What an observer counts where `expected` groups and spots can be seen: whole numbers, with correlated errors."""
    error = np.sqrt(_SHARED_ERROR) * random.normal(size=expected.shape[1])
    error = error + np.sqrt(1 - _SHARED_ERROR) * random.normal(size=expected.shape)
    scatter = noise * np.sqrt(_SCATTER * expected + (_RELATIVE_SCATTER * expected) ** 2)
    groups, spots = np.maximum(np.floor(expected + scatter * error + random.random(expected.shape)), 0)
    return np.array([groups, np.where(groups > 0, np.maximum(spots, groups), 0)])
