"""What every method returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Floats, Ints
from compositor.numerics.notices import Notice
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from store.arrays.frames import Column, Frame

FROM_THE_START = -135_140
"""The `since` of an observer's first spell: 1600-01-01, which is earlier than any drawing."""

SERIES = Frame(
    "A composite's days that have a value, in order.",
    day=Column("int64", "Days since 1970."),
    groups=Column("float64", "The composite number of groups."),
    spots=Column("float64", "The composite number of spots; missing where only groups were counted."),
    groups_sigma=Column("float64", "The uncertainty of groups."),
    spots_sigma=Column("float64", "The uncertainty of spots."),
    sunspot_number=Column("float64", "10 groups + spots."),
    sunspot_number_sigma=Column("float64", "The uncertainty of the sunspot number."),
    observers=Column("int64", "How many observers contributed; 0 on a day that was filled from its neighbours."),
    half_iterations=Column("float64", "Twice the iteration that gave the value; 0 for methods without any."),
    window_day=Column("float64", "The day of the coefficients that gave the value."),
    scale_sigma=Column("float64", "Joint method: the relative uncertainty of the long-term scale."),
    groups_north=Column("float64", "The north's part of groups; missing if the day has no split."),
    groups_south=Column("float64", "The south's part of groups; missing if the day has no split."),
    spots_north=Column("float64", "The north's part of spots; missing if the day has no split."),
    spots_south=Column("float64", "The south's part of spots; missing if the day has no split."),
    sunspot_number_north=Column("float64", "The north's part of the sunspot number; missing if the day has no split."),
    sunspot_number_south=Column("float64", "The south's part of the sunspot number; missing if the day has no split."),
    groups_unsmoothed=Column("float64", "Continuous method: the groups of the day's own drawings alone."),
    spots_unsmoothed=Column("float64", "The same for spots."),
    sunspot_number_unsmoothed=Column("float64", "The same for the sunspot number."),
)
SLIPS = Frame(
    "Drawings that the continuous method took for slips of the pen.",
    drawing_id=Column("int64", "The drawing."),
    expected_groups=Column("float64", "What the other drawings and the days around expected of that observer."),
    expected_spots=Column("float64", "The same for spots; missing where the drawing has none."),
)
COEFFICIENTS = Frame(
    "A composite's coefficients, for each iteration, day and observer.",
    iteration=Column("float64", "0.5 for the first forward pass, 1 for the first backward pass; 0 without passes."),
    day=Column("int64", "The day that the coefficients are dated at."),
    observer=Column("int64", "An index into `Drawings.observers`."),
    k_groups=Column("float64", "The factor that takes the observer's groups to the composite's."),
    k_spots=Column("float64", "The same for spots."),
    pairs_groups=Column("int64", "The number of days behind k_groups."),
    pairs_spots=Column("int64", "The number of days behind k_spots."),
    k_groups_sigma=Column("float64", "Joint method: the uncertainty of k_groups."),
    k_spots_sigma=Column("float64", "Joint method: the uncertainty of k_spots."),
    noise_groups=Column("float64", "Joint method: the variance of the observer's groups, for each one counted."),
    noise_spots=Column("float64", "Joint method: the same for spots."),
    usual_quality=Column("float64", "Joint method: the observer's mean seeing, at which k holds."),
    since=Column("int64", "The day of the observer's first drawing after a recalibration.", FROM_THE_START),
)


@dataclass(frozen=True)
class Composite:
    series: pd.DataFrame
    """In the columns of `SERIES`."""
    coefficients: pd.DataFrame
    """In the columns of `COEFFICIENTS`."""
    unused: dict[Unused, Ints]
    """Ids of drawings, by the reason why they were not used."""
    recipe: Recipe
    """The recipe with its automatically chosen observers pinned, fit to be used again."""
    worked_out: dict[str, Any] = field(default_factory=dict)
    """Values that depend on the archive, such as a window that had to shrink."""
    notices: tuple[Notice, ...] = ()
    slips: pd.DataFrame = field(default_factory=lambda: SLIPS.of(pd.DataFrame()))
    """In the columns of `SLIPS`."""

    @property
    def parameters(self) -> dict[str, Any]:
        return self.recipe.to_json() | self.worked_out


def headline(series: pd.DataFrame) -> str:
    """The column that stands for a series: the sunspot number, unless only groups were counted."""
    return "sunspot_number" if series.sunspot_number.notna().any() else "groups"


def by_quantity(pattern: str, rows: Floats | Ints) -> dict[str, Any]:
    """Columns named `pattern` for groups and for spots. Without a second row, spots are unknown."""
    padded = [*rows, np.full(rows.shape[1], np.nan)]
    return {pattern.format(quantity): row for quantity, row in zip(QUANTITIES, padded, strict=False)}


def series_frame(day: Ints, value: Floats, sigma: Floats, observers: Ints, **more: Any) -> pd.DataFrame:
    """A `SERIES` of the days that have a value for every quantity. The σ of R is summed in quadrature unless given."""
    columns = {"day": day} | by_quantity("{}", value) | by_quantity("{}_sigma", sigma)
    columns["sunspot_number"] = 10 * columns["groups"] + columns["spots"]
    columns["sunspot_number_sigma"] = np.sqrt(100 * columns["groups_sigma"] ** 2 + columns["spots_sigma"] ** 2)
    frame = SERIES.of(columns | {"observers": observers} | more)
    return frame[~np.isnan(value).any(axis=0)].reset_index(drop=True)


def coefficient_frame(iteration: Any, day: Any, observer: Ints, k: Floats, pairs: Floats, **more: Any) -> pd.DataFrame:
    """A frame of `COEFFICIENTS`, with a row wherever there is a k for groups or for spots."""
    columns = {"iteration": iteration, "day": day, "observer": observer}
    columns |= by_quantity("k_{}", k) | by_quantity("pairs_{}", pairs)
    columns["pairs_spots"] = np.nan_to_num(columns["pairs_spots"])
    frame = COEFFICIENTS.of(columns | more)
    return frame[~np.isnan(k).all(axis=0)].reset_index(drop=True)
