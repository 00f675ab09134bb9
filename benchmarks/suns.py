"""The continuous method under simulated Suns that change faster or slower than the real one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from unittest import mock

import numpy as np

from benchmarks.harness import Figure
from compositor import simulation
from compositor.methods import compose
from compositor.methods.continuous import algorithm_2
from compositor.numerics.drawings import Floats, slope
from compositor.numerics.recipe import Recipe

YEARS, SIZES, SEEDS = 12, (3, 10), (5, 6, 7)  # No constant was chosen on these seeds.


@dataclass(frozen=True)
class Sun:
    """Groups emerge at a rate that follows the cycle, and their spots grow and decay."""

    longest_life: int
    """Days. Groups that live shorter emerge more often, so that every Sun has about as many."""
    flicker: float = 0.0
    """The relative σ of a group's spots, anew on each day."""

    def __call__(self, year: Floats, random: np.random.Generator, _: np.random.Generator) -> tuple[Floats, Floats]:
        """The counts of the whole Sun, and of the north, which has none."""
        groups = 0.3 + 9 * np.sin(np.pi * ((year / 11 + 0.15) % 1) ** 0.75) ** 2
        born = np.repeat(np.arange(len(year)), random.poisson(groups / (1 + self.longest_life / 2)))
        life, size = random.integers(2, self.longest_life + 1, len(born)), random.lognormal(1.7, 0.9, len(born))
        counts = np.zeros((2, len(year)))
        for age in range(self.longest_life):
            seen = (age < life) & (born + age < len(year))
            today = size[seen] * random.lognormal(0, self.flicker, seen.sum())
            spots = np.ceil(today * np.sin(np.pi * (age + 0.5) / life[seen]) + 1)
            counts += [np.bincount(born[seen] + age, weights, len(year)) for weights in (None, spots)]
        return counts, np.zeros_like(counts)


SUNS = {
    "Groups last up to 40 days": Sun(40),
    "Up to 13 days": Sun(13),
    "Up to 13 days, spots flicker by 30 %": Sun(13, 0.3),
    "Up to 13 days, spots flicker by 60 %": Sun(13, 0.6),
    "Up to 5 days": Sun(5),
}


class Score(NamedTuple):
    error: float
    """The RMS of R, after fitting a scale, over its mean."""
    observed_outside: float
    """The share of observed days on which the truth is outside the 95 % band."""
    filled_outside: float


def network(sun: Sun, size: int, seed: int, years: float = YEARS) -> simulation.Network:
    return simulation.simulate(simulation.random_observers(size, years, seed), years, seed, other_sun=sun)


def score(simulated: simulation.Network, algorithm: int | None = None) -> Score:
    series = compose(simulated.drawings, Recipe(method="continuous"), algorithm).series
    truth = simulated.truth.set_index("day").sunspot_number[series.day].to_numpy()
    scaled = truth * slope(series.sunspot_number, truth)
    error = series.sunspot_number - scaled
    outside, filled = error.abs() > 1.96 * series.sunspot_number_sigma, series.observers == 0
    return Score(np.sqrt(np.mean(error**2)) / scaled.mean(), outside[~filled].mean(), outside[filled].mean())


def score_with_more_rounds(simulated: simulation.Network) -> Score:
    with mock.patch.object(algorithm_2, "TOLERANCES", np.divide(algorithm_2.TOLERANCES, 10)):
        return score(simulated)


def measure() -> Iterator[Figure]:
    for name, sun in SUNS.items():
        for size in SIZES:
            networks = [network(sun, size, seed) for seed in SEEDS]
            errors, observed, filled = np.transpose([score(each) for each in networks])
            later = np.array([score_with_more_rounds(each).error for each in networks])
            case = f"{name}, {size} observers"
            yield Figure(f"{case}: mean error", 100 * errors.mean(), "%")
            yield Figure(f"{case}: its largest change with more rounds", 100 * np.abs(later / errors - 1).max(), "%", 1)
            yield Figure(f"{case}: observed days outside the band, at worst", 100 * observed.max(), "%", 10)
            yield Figure(f"{case}: filled days outside the band, at worst", 100 * filled.max(), "%", 10)
