"""What a study looks at, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from compositor import methods
from compositor.numerics import selection
from compositor.numerics.composite import Composite, headline
from compositor.numerics.drawings import Drawings, slope
from compositor.numerics.observers import spells
from compositor.numerics.recipe import Recipe
from compositor.wording.charts import ChartWords
from store.errors import SunspotError

TITLES: dict[str, str] = {
    "groups": ChartWords.GROUPS(),
    "spots": ChartWords.SPOTS(),
    "sunspot_number": ChartWords.SUNSPOT_NUMBER(),
}
K_GAP = 800  # Days without a coefficient that break its line; more than any usual step between two.


@dataclass(frozen=True)
class Reference:
    """An imported daily series that a run can be compared with."""

    quantity: str
    """groups, sunspot_number, sunspot_number_north, sunspot_number_south or other."""
    values: pd.Series
    """The values, indexed by day number."""


@dataclass(frozen=True)
class Subject:
    """What a study looks at: the archive, a recipe, and the imported reference series."""

    archive: Drawings
    recipe: Recipe = field(default_factory=Recipe)
    references: Mapping[str, Reference] = field(default_factory=dict)
    stored: Composite | None = None
    """A run of the recipe on the archive. Without one, it is composed when a study needs it."""

    @cached_property
    def drawings(self) -> Drawings:
        """The selected drawings, one for each observer and day."""
        return selection.usable(self.archive, self.recipe)[0]

    @cached_property
    def by_spell(self) -> Drawings:
        """The selected drawings as a method gets them, with each spell as an observer of its own."""
        return spells.apart(self.drawings)

    @cached_property
    def composite(self) -> Composite:
        return self.stored or methods.compose(self.archive, self.recipe)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The coefficients of the last pass, in order of day."""
        rows = self.composite.coefficients
        return rows[rows.iteration == rows.iteration.max()].sort_values("day")

    def coefficients_by_observer(self) -> dict[str, pd.DataFrame]:
        """Each observer's coefficients, indexed by day, from the largest observer down."""
        found = dict(list(self.coefficients.set_index("day").groupby("observer")))
        largest = self.drawings.largest_observers()
        return {self.drawings.observers[index]: spells.in_force(found[index]) for index in largest if index in found}

    @property
    def quantity(self) -> str:
        return headline(self.composite.series)

    def varied(self, **changes: Any) -> "Subject":
        """A subject for the iterative method on the same selection, with these parameters changed."""
        return Subject(self.archive, replace(self.recipe.for_method("iterative"), **changes), self.references)

    def daily(self, quantity: str | None = None) -> pd.Series:
        return self.composite.series.set_index("day")[quantity or self.quantity].dropna()

    @property
    def filled_days(self) -> pd.Series:
        """The days that have a value although nobody observed."""
        series = self.composite.series
        return series.day[series.observers == 0]

    def observed(self, quantity: str | None = None) -> pd.Series:
        """As `daily`, without the filled days."""
        return self.daily(quantity).drop(self.filled_days, errors="ignore")

    def log_of(self, observer: int) -> pd.DataFrame:
        """One observer's quality and counts, by day."""
        own = self.drawings.of(observer)
        if not len(own):
            raise SunspotError(f"None of the selected drawings is by {self.archive.observers[observer]}.")
        return log(own)


Hue = Literal["blue", "orange", "green", "pink", "sky", "red", "ink", "grey"]


@dataclass(frozen=True)
class Trace:
    """One line, band or set of marks in a chart."""

    name: str
    x: Any
    y: Any
    style: Literal["line", "points", "rings", "density", "bars", "band"] = "line"
    """A line or band breaks at NaN. The `y` of a band is its two edges. Rings mark values of another trace."""
    shade: Any = None
    """For a density, the darkness of each cell from 0 to 1, with a row for each `y`."""
    hue: Hue | None = None
    """The trace's colour. Without one, it takes the palette's next."""
    stroke: Literal["plain", "bold", "dashed", "faint"] = "plain"
    """How a line is drawn. Faint lines are a background: thin, grey, and not in the legend."""


@dataclass(frozen=True)
class Chart:
    title: str
    how_to_read: str
    x_label: str
    y_label: str
    traces: list[Trace]
    opens: Literal["day", "month", "year"] | None = None
    """On the site, a click on a point opens this page of its date."""
    data_address: str | None = None
    """Where its data can be downloaded. Without it, the browser makes a CSV file of the traces."""


@dataclass(frozen=True)
class Study:
    """What a study returns: tables by name, charts and notes. Days in a table are datetime64."""

    tables: dict[str, pd.DataFrame]
    charts: list[Chart]
    notes: list[str] = field(default_factory=list)


def log(drawings: Drawings) -> pd.DataFrame:
    """The drawings' quality and counts as a table, indexed by day."""
    counts = {
        "groups": drawings.groups,
        "spots": drawings.spots,
        "sunspot_number": 10 * drawings.groups + drawings.spots,
    }
    return pd.DataFrame({"quality": drawings.quality} | counts, index=drawings.day)


def dates(day: Any) -> Any:
    return np.asarray(day).astype(np.int64).astype("datetime64[D]")


def over_time(name: str, values: pd.Series, gap: float, sigma: pd.Series | None = None) -> Trace:
    """A line through values by day, or a band of ±`sigma` about it, broken wherever days are more than `gap` apart."""
    values = values.dropna() if sigma is None else values[sigma.dropna().index]
    day = values.index.to_numpy()
    breaks = np.flatnonzero(np.diff(day) > gap) + 1
    x, y = dates(np.insert(day, breaks, day[breaks - 1] + 1)), np.insert(values.to_numpy(float), breaks, np.nan)
    if sigma is None:
        return Trace(name, x, y)
    half = np.insert(sigma.dropna().to_numpy(float), breaks, np.nan)
    return Trace(name, x, (np.maximum(y - half, 0), y + half), "band")


def in_bins(values: Any, width: int) -> Any:
    """Means over consecutive spans of `width` days, dated at their middles."""
    return values.groupby(values.index // width * width + width // 2).mean()


def agreement(ours: pd.Series, theirs: pd.Series) -> dict[str, float]:
    """On their common days: how many, the correlation, and the slope of ours over theirs."""
    both = pd.concat([ours, theirs], axis=1, join="inner").dropna()
    x, y = both.iloc[:, 1], both.iloc[:, 0]
    return {"days": len(both), "r": y.corr(x) if min(x.nunique(), y.nunique()) > 1 else np.nan, "slope": slope(y, x)}


def residuals(model: pd.Series, observed: pd.Series) -> dict[str, float]:
    """The paper's measures of a model's relative error, on days when both are above 0. Its RMSE takes no root."""
    relative = ((model.where(model > 0) - observed) / observed.where(observed > 0)).dropna()
    return {
        "days": len(relative),
        "rb": relative.mean(),
        "rmse": (relative**2).mean(),
        "least": relative.min(),
        "greatest": relative.max(),
    }
