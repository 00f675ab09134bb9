"""The compositing methods. They take arrays and return arrays, and know nothing of databases."""

from collections.abc import Callable
from dataclasses import replace

from compositor.methods import iterative, selection
from compositor.methods.composite import Composite
from compositor.methods.drawings import Drawings
from compositor.methods.recipe import Recipe
from store.errors import SunspotError

# Each method's algorithms by version. A change to a method's numbers is a new version, and the old
# one stays, since releases are verified with the algorithm that made them.
ALGORITHMS: dict[str, dict[int, Callable[[Drawings, Recipe], Composite]]] = {"iterative": {1: iterative.compose}}


def newest_algorithm(method: str) -> int:
    if method not in ALGORITHMS:
        raise SunspotError(f"There is no method {method!r}. Choose from {', '.join(ALGORITHMS)}.")
    return max(ALGORITHMS[method])


def compose(archive: Drawings, recipe: Recipe, algorithm: int | None = None) -> Composite:
    """Combine the drawings that `recipe` selects into one series."""
    version = algorithm or newest_algorithm(recipe.method)
    if version not in ALGORITHMS.get(recipe.method, {}):
        raise SunspotError(f"Version {version} of the {recipe.method} method is from a newer sunspotdb. Upgrade.")
    drawings, left_out = selection.usable(archive, recipe)
    composite = ALGORITHMS[recipe.method][version](drawings, selection.with_stored_names(recipe, archive))
    unused = {reason: ids for reason, ids in (left_out | composite.unused).items() if len(ids)}
    return replace(composite, unused=unused)
