"""Everything that decides a run's numbers, apart from the archive and the algorithm."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from store.errors import SunspotError

DEFAULT_WINDOW = 5000
DEFAULT_STEP = 100
PREVIOUS = "previous"
"""The value of `scale_to` that means the release before."""
SLOPE_REFERENCES = "run", "mean"
_OWN_PARAMETERS = {
    "iterative": {
        *("window", "step", "iterations", "initial", "as_published", "fit_slopes"),
        *("slope_groups", "slope_spots", "threshold_groups", "threshold_spots"),
    },
    "joint": {"primary"},
    "continuous": {"primary"},
    "backbone": {"primary"},
    "pilot": {"primary"},
    "mean": set(),
}


@dataclass(frozen=True)
class Recipe:
    """A method, its parameters and a selection of drawings. None means "choose for me".

    Stored recipes are read back with these defaults for the keys they lack, so a default never changes.
    """

    method: str = "iterative"
    window: int | None = None
    step: int | None = None
    iterations: int = 2
    initial: str | None = None
    slope_groups: float = -0.03477956
    slope_spots: float = -0.07796618
    threshold_groups: float = 1.0
    threshold_spots: float = 5.0
    as_published: bool = False
    first_day: str | None = None
    last_day: str | None = None
    stations: tuple[str, ...] = ()
    observers: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    min_drawings: int | None = None
    groups_only: bool = False
    fit_slopes: str | None = None
    primary: str | None = None
    scale_to: str | None = None
    """Whose scale the series takes: `PREVIOUS`, or a reference's name.

    `scaling` applies it after the method has run.
    """

    def __post_init__(self) -> None:
        for name, default in _foreign_defaults(self.method).items():
            if getattr(self, name) != default:
                raise SunspotError(f"--{name.replace('_', '-')} means nothing to the {self.method} method.")
        if self.fit_slopes not in (None, *SLOPE_REFERENCES):
            raise SunspotError("--fit-slopes must be run or mean. For an imported series, see `study seeing-slopes`.")
        for name in ("window", "step", "iterations", "min_drawings"):
            if (value := getattr(self, name)) is not None and value < 1:
                raise SunspotError(f"--{name.replace('_', '-')} must be at least 1, not {value}.")
        if not all(-0.25 <= slope < 0.25 for slope in self.slopes):  # From 0.25 on, a reduced count is not positive.
            raise SunspotError("A seeing slope must lie between -0.25 and 0.25.")
        if not all(0 <= threshold < math.inf for threshold in self.thresholds):
            raise SunspotError("A threshold must be 0 or more.")
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise SunspotError(f"--from {self.first_day} is after --to {self.last_day}.")
        if self.scale_to == "":
            raise SunspotError("--scale-to takes previous, or the name of a reference series.")

    @property
    def slopes(self) -> tuple[float, float]:
        return self.slope_groups, self.slope_spots

    @property
    def thresholds(self) -> tuple[float, float]:
        return self.threshold_groups, self.threshold_spots

    def for_method(self, method: str) -> "Recipe":
        """A recipe for another method, with the same selection and those parameters that both methods have."""
        return replace(self, method=method, **_foreign_defaults(method))

    def to_json(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}

    def options(self) -> dict[str, Any]:
        """The entries of `to_json` that are not at their defaults."""
        defaults = Recipe().to_json()
        return {name: value for name, value in self.to_json().items() if value != defaults[name]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Recipe":
        values: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items()}
        return cls(**values)


def foreign_to(method: str) -> list[str]:
    """The parameters that only other methods have."""
    if method not in _OWN_PARAMETERS:
        raise SunspotError(f"There is no method {method!r}. Choose from {', '.join(_OWN_PARAMETERS)}.")
    return sorted(set().union(*_OWN_PARAMETERS.values()) - _OWN_PARAMETERS[method])


def _foreign_defaults(method: str) -> dict[str, Any]:
    return {name: getattr(Recipe, name) for name in foreign_to(method)}
