"""A recipe as the fields of a form, and the fields that were changed as options to set and to take back."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from compositor.numerics.recipe import PREVIOUS, Recipe, foreign_to
from compositor.releases.plans import Plan
from store import typed_days
from store.errors import SunspotError
from store.sayings import Phrase, Saying

PROPOSALS = {"joint": {"method": "joint", "scale_to": PREVIOUS}, "paper": {"method": "iterative", "scale_to": ""}}
"""The choices of the first page, as the fields that each changes."""
_YES = "yes"
_CHOSEN = ("method", "scale_to", "fit_slopes", "groups_only", "as_published")
_DAYS = ("first_day", "last_day")
DECIMALS = ("slope_groups", "slope_spots", "threshold_groups", "threshold_spots")
_LARGEST = 2**31 - 1


class RecipeLabels(Phrase):
    """The label of each option. Each phrase is named like its field of `Recipe`."""

    METHOD = "Method"
    SCALE_TO = "Scale"
    PRIMARY = "The observer whose scale the series takes"
    FIRST_DAY = "First day"
    LAST_DAY = "Last day"
    STATIONS = "Only these stations"
    OBSERVERS = "Only these observers"
    EXCLUDE = "Without these observers"
    MIN_DRAWINGS = "Fewest drawings that an observer needs"
    GROUPS_ONLY = "Ignore the counts of spots"
    WINDOW = "Evaluation window, in days"
    STEP = "Prediction window, in days"
    ITERATIONS = "Forward and backward passes"
    INITIAL = "Initial series"
    SLOPE_GROUPS = "Seeing slope of groups"
    SLOPE_SPOTS = "Seeing slope of spots"
    THRESHOLD_GROUPS = "Evaluate on days with more groups than"
    THRESHOLD_SPOTS = "Evaluate on days with more spots than"
    FIT_SLOPES = "Fit the seeing slopes"
    AS_PUBLISHED = "Reproduce the program of the paper's authors"


class RecipeChoices(Phrase):
    """What the form's lists can set, each under its stored value."""

    JOINT = "joint"
    ITERATIVE = "iterative"
    CONTINUOUS = "continuous"
    BACKBONE = "backbone"
    PILOT = "pilot"
    MEAN = "mean"
    PREVIOUS = "previous"
    RUN = "run"
    YES = "yes"


class RecipeFormRefusals(Phrase):
    UNFIT = "“{label}” cannot be {typed!r}."
    FOREIGN = "“{label}” means nothing to the method that you chose. Leave it empty."
    BACKWARDS = "The first day is after the last."


def _lines(typed: str) -> list[str]:
    return [line.strip() for line in typed.splitlines() if line.strip()]


def _day(typed: str) -> str:
    return typed_days.read(typed).isoformat()


def _whole(typed: str) -> int:
    if int(typed) > _LARGEST:
        raise ValueError(typed)
    return int(typed)


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("method", "scale_to", "primary", "initial", "fit_slopes"), str),
    **dict.fromkeys(_DAYS, _day),
    **dict.fromkeys(("stations", "observers", "exclude"), _lines),
    **dict.fromkeys(("min_drawings", "window", "step", "iterations"), _whole),
    **dict.fromkeys(DECIMALS, float),
    **dict.fromkeys(("groups_only", "as_published"), lambda typed: typed == _YES),
}


def label(name: str) -> Saying:
    return RecipeLabels[name.upper()]()


def fields(plan: Plan) -> dict[str, str]:
    """The text of each field of the form. An option that no person gave is empty."""
    options = plan.asked | {"method": plan.recipe.method, "scale_to": plan.recipe.scale_to}
    return {name: _written(options.get(name)) for name in _READERS}


def as_stored(name: str, typed: str) -> str:
    """A typed text as `fields` would give it. A decimal comma is read in every language."""
    return typed.replace(",", ".").replace("\N{MINUS SIGN}", "-") if name in DECIMALS else typed


def values(name: str, stored: str) -> list[object]:
    """A field's text as dates, numbers or sayings, which a sentence in any language can show."""
    if not stored:
        return []
    if name in _DAYS:
        return [date.fromisoformat(stored)]
    if name in DECIMALS:
        return [float(stored)]
    choices = {each.on_a_page: each() for each in RecipeChoices} if name in _CHOSEN else {}
    return [choices.get(line, line) for line in stored.splitlines()]


def automatic(plan: Plan) -> dict[str, str]:
    """The value that each option takes if its field is left empty."""
    return {name: _written(value) for name, value in (Recipe().to_json() | plan.pinned).items()}


def options(plan: Plan, changed: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The options to set, and those to take back. Each value is checked alone, so that a refusal names its field."""
    method = changed.get("method") or plan.recipe.method
    given = {name: _read(name, typed, method) for name, typed in changed.items() if typed}
    unset = [name for name, typed in changed.items() if not typed]
    after = plan.asked | dict.fromkeys(unset) | given
    try:
        Recipe(first_day=after.get("first_day"), last_day=after.get("last_day"))
    except SunspotError:
        raise SunspotError(RecipeFormRefusals.BACKWARDS()) from None
    return given, unset


def _read(name: str, typed: str, method: str) -> Any:
    if name != "method" and name in foreign_to(method):
        raise SunspotError(RecipeFormRefusals.FOREIGN(label=label(name)))
    try:
        value = _READERS[name](typed)
        Recipe.from_json({"method": method, name: value})
    except (ValueError, SunspotError):
        raise SunspotError(RecipeFormRefusals.UNFIT(label=label(name), typed=typed[:80])) from None
    return value


def _written(value: object) -> str:
    if isinstance(value, list):
        return "\n".join(value)
    if isinstance(value, bool):
        return _YES if value else ""
    return "" if value is None else str(value)
