"""What every method returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Floats, Ints
from compositor.numerics.recipe import Recipe


@dataclass(frozen=True)
class Notice:
    """Something that the user of a run should know. Release checks look at its kind."""

    kind: str
    message: str


@dataclass(frozen=True)
class Composite:
    series: pd.DataFrame
    """A row for each day with a value, in the columns of the table `series`."""
    coefficients: pd.DataFrame
    """A row for each iteration, day and observer (an index into `Drawings.observers`)."""
    unused: dict[str, Ints]
    """Ids of drawings, by the reason why they were not used."""
    recipe: Recipe
    """The recipe with its automatically chosen observers pinned, fit to be used again."""
    worked_out: dict[str, Any] = field(default_factory=dict)
    """Values that depend on the archive, such as a window that had to shrink."""
    notices: tuple[Notice, ...] = ()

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
    """The days that have a value for every quantity. σ of R is summed in quadrature unless given."""
    columns = {"day": day} | by_quantity("{}", value) | by_quantity("{}_sigma", sigma)
    columns["sunspot_number"] = 10 * columns["groups"] + columns["spots"]
    columns["sunspot_number_sigma"] = np.sqrt(100 * columns["groups_sigma"] ** 2 + columns["spots_sigma"] ** 2)
    frame = pd.DataFrame(columns | {"observers": observers} | more)
    return frame[~np.isnan(value).any(axis=0)].reset_index(drop=True)


def coefficient_frame(iteration: Any, day: Any, observer: Ints, k: Floats, pairs: Floats, **more: Any) -> pd.DataFrame:
    """A row wherever either k exists."""
    columns = {"iteration": iteration, "day": day, "observer": observer}
    frame = pd.DataFrame(columns | by_quantity("k_{}", k) | by_quantity("pairs_{}", pairs) | more)
    frame["pairs_spots"] = frame["pairs_spots"].fillna(0)
    frame = frame.astype({"pairs_groups": np.int64, "pairs_spots": np.int64})
    return frame[~np.isnan(k).all(axis=0)].reset_index(drop=True)
