"""The options that make a recipe, declared once for every command that takes them."""

import functools
import inspect
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Option

from sunspotdb.cli.common import checking_options

if TYPE_CHECKING:
    from compositor.numerics.recipe import Recipe


def _day(text: str) -> str:
    return date.fromisoformat(text).isoformat()


def _lower_case(text: str) -> str:
    return text.strip().lower()


def _option(kind: Any, flag: str, metavar: str | None, description: str, **more: Any) -> Any:
    return Annotated[kind | None, Option(flag, metavar=metavar, help=description, **more)]


METHOD = {
    "method": _option(str, "--method", "NAME", "iterative (the default), joint, continuous, backbone, pilot or mean.")
}
PARAMETERS = {
    "window": _option(int, "--window", "DAYS", "The evaluation window W. Default: 5000, or what fits."),
    "step": _option(int, "--step", "DAYS", "The prediction window ΔW. Default: 100."),
    "iterations": _option(int, "--iterations", "N", "Forward and backward passes. Default: 2."),
    "initial": _option(str, "--initial", "NAME|mean|flat", "The initial series. Default: the largest observer's."),
    "slope_groups": _option(float, "--slope-groups", "C", "Seeing slope of groups. Default: -0.03477956."),
    "slope_spots": _option(float, "--slope-spots", "C", "Seeing slope of spots. Default: -0.07796618."),
    "threshold_groups": _option(float, "--threshold-groups", "G", "Evaluate on days with more groups. Default: 1."),
    "threshold_spots": _option(float, "--threshold-spots", "F", "Evaluate on days with more spots. Default: 5."),
    "fit_slopes": _option(str, "--fit-slopes", "run|mean", "Fit the slopes, against a first run or the daily mean."),
    "primary": _option(str, "--primary", "NAME", "Other methods: the observer whose scale the series takes."),
    "as_published": _option(bool, "--as-published", None, "Reproduce the program of the paper's authors."),
}
SELECTION = {
    "first_day": _option(str, "--from", "YYYY-MM-DD", "Take drawings from this day on.", parser=_day),
    "last_day": _option(str, "--to", "YYYY-MM-DD", "Take drawings up to this day.", parser=_day),
    "stations": _option(list[str], "--station", "NAME", "Take only this station. Repeatable."),
    "observers": _option(list[str], "--observer", "NAME", "Take only this observer. Repeatable."),
    "exclude": _option(list[str], "--exclude", "NAME", "Leave out this observer. Repeatable."),
    "min_drawings": _option(int, "--min-drawings", "N", "Leave out observers with fewer drawings."),
    "groups_only": _option(bool, "--groups-only", None, "Ignore the counts of spots."),
}
SCALE = {
    "scale_to": _option(
        str,
        "--scale-to",
        "previous|NAME",
        "Take the scale of the release before, or of a reference.",
        parser=_lower_case,
    )
}
EVERY_OPTION = METHOD | PARAMETERS | SELECTION | SCALE
FLAGS: dict[str, str] = {name: get_args(option)[1].default for name, option in EVERY_OPTION.items()}
"""Each option's flag, by its name in a recipe."""

_Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def with_recipe(options: dict[str, Any]) -> _Decorator:
    """Give a command these options. It receives them as one argument, `recipe`."""
    return _with_options(options, "recipe", as_recipe)


def with_given(options: dict[str, Any]) -> _Decorator:
    """Give a command these options. It receives one argument, `given`, with only those that the user gave."""
    return _with_options(options, "given", dict)


def _with_options(options: dict[str, Any], argument: str, convert: Callable[[dict[str, Any]], object]) -> _Decorator:

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            given = {name: value for name in options if (value := arguments.pop(name)) is not None}
            command(**{argument: convert(given)}, **arguments)

        keyword = inspect.Parameter.KEYWORD_ONLY
        own = [p.replace(kind=keyword) for p in inspect.signature(command).parameters.values() if p.name != argument]
        added = [inspect.Parameter(name, keyword, default=None, annotation=kind) for name, kind in options.items()]
        vars(run)["__signature__"] = inspect.Signature(own + added)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in added + own}
        return run

    return decorate


def as_recipe(given: dict[str, Any]) -> "Recipe":
    from compositor.numerics.recipe import Recipe

    with checking_options():
        return Recipe.from_json(given)
