"""Which drawings a recipe takes."""

from dataclasses import replace
from datetime import date

import numpy as np

from compositor.numerics.drawings import Drawings, Ints, Mask
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.wording.runs import RunRefusals
from store import days, names
from store.errors import SunspotError

_PUBLISHED_MIN_DRAWINGS = 100


def with_stored_names(recipe: Recipe, archive: Drawings) -> Recipe:
    """Spell the selection as the archive does, so that equal recipes compare equal."""

    def observers(typed: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted({archive.spelling(name) for name in typed}))

    stations = tuple(sorted({names.find(name, archive.stations, "station") for name in recipe.stations}))
    return replace(recipe, stations=stations, observers=observers(recipe.observers), exclude=observers(recipe.exclude))


def selected(archive: Drawings, recipe: Recipe) -> Mask:
    """The drawings within the recipe's dates, stations and observers."""
    keep = ~np.isin(archive.observer, [archive.index_of(name) for name in recipe.exclude])
    if recipe.first_day:
        keep &= archive.day >= days.to_number(date.fromisoformat(recipe.first_day))
    if recipe.last_day:
        keep &= archive.day <= days.to_number(date.fromisoformat(recipe.last_day))
    if recipe.stations:
        stations = [archive.stations[names.find(name, archive.stations, "station")] for name in recipe.stations]
        keep &= np.isin(archive.station, stations)
    if recipe.observers:
        keep &= np.isin(archive.observer, [archive.index_of(name) for name in recipe.observers])
    return keep


def usable(archive: Drawings, recipe: Recipe) -> tuple[Drawings, dict[Unused, Ints]]:
    """At most one drawing for each observer and day, and the ids of all others by reason."""
    if not len(archive):
        raise SunspotError(RunRefusals.NO_DRAWINGS())
    unused = {}

    def only(drawings: Drawings, keep: Mask, reason: Unused) -> Drawings:
        unused[reason] = drawings.ids[~keep]
        return drawings if keep.all() else drawings[keep]

    drawings = only(archive, selected(archive, recipe), Unused.NOT_SELECTED)
    if not len(drawings):
        raise SunspotError(RunRefusals.NONE_SELECTED())
    drawings = only(drawings, ~drawings.left_out, Unused.LEFT_OUT)
    if not len(drawings):
        raise SunspotError(RunRefusals.ALL_LEFT_OUT())
    least = recipe.min_drawings or (_PUBLISHED_MIN_DRAWINGS if recipe.as_published else 1)
    drawings = only(drawings, drawings.per_observer()[drawings.observer] >= least, Unused.TOO_FEW_DRAWINGS)
    if not len(drawings):
        raise SunspotError(RunRefusals.TOO_FEW_DRAWINGS(least=least))
    drawings = only(drawings, _best_of_the_day(drawings), Unused.ANOTHER_THAT_DAY)
    if recipe.groups_only:
        drawings = replace(drawings, spots=np.full(len(drawings), np.nan))
    return drawings, unused


def require_overlap(drawings: Drawings) -> None:
    """Refuse drawings of several observers of whom no two share a day, since nothing could link their scales."""
    if len(drawings.largest_observers()) == 1 or (np.diff(drawings.day) == 0).any():
        return
    if len(drawings.by_person().largest_observers()) == 1:
        raise SunspotError(RunRefusals.RECALIBRATED_ALONE())
    raise SunspotError(RunRefusals.NO_OVERLAP())


def _best_of_the_day(drawings: Drawings) -> Mask:
    """Keep one drawing for each observer and day: that with the best seeing, and of equals the earliest.

    Of assembled reports the fullest is kept, since the others are often fragments.
    """
    label = drawings.observer_day
    same_as_next = np.diff(label) == 0
    contested = np.flatnonzero(np.r_[same_as_next, False] | np.r_[False, same_as_next])
    ranked = contested[_best_first(drawings[contested])]
    beaten = ranked[1:][np.diff(label[ranked]) == 0]
    keep = np.ones(len(drawings), dtype=bool)
    keep[beaten] = False
    return keep


def _best_first(rivals: Drawings) -> Ints:
    """The order by day and observer, and within those from the best drawing to the worst."""
    groups_then_spots = rivals.groups * 1e5 + np.nan_to_num(rivals.spots)
    fullness = np.where(rivals.assembled, groups_then_spots, 0)
    return np.lexsort((rivals.minute, -rivals.quality, -fullness, rivals.observer_day))
