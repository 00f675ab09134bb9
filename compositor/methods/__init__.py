"""The compositing methods. They take arrays and return arrays, and know nothing of databases."""

import importlib
from dataclasses import replace

import numpy as np

from compositor.numerics import hemispheres, selection
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings, Ints
from compositor.numerics.observers import spells
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.wording.methods import MethodRefusals, method_name
from store.errors import SunspotError

# Each method's algorithms by version. A change to a method's numbers is a new version, and the old
# one stays, since releases are verified with the algorithm that made them.
# Each is a module with a function `compose`, imported when it is needed.
ALGORITHMS = {
    "iterative": {1: "compositor.methods.iterative"},
    "joint": {1: "compositor.methods.joint.algorithm_1", 2: "compositor.methods.joint.algorithm_2"},
    "continuous": {1: "compositor.methods.continuous.algorithm_1", 2: "compositor.methods.continuous.algorithm_2"},
    "backbone": {1: "compositor.methods.backbone"},
    "pilot": {1: "compositor.methods.pilot"},
    "mean": {1: "compositor.methods.mean"},
}


def newest_algorithm(method: str) -> int:
    return max(ALGORITHMS[method])


def heeds_confirmations(method: str, algorithm: int | None = None) -> bool:
    """Whether the method's numbers depend on which drawings a person has confirmed."""
    return method == "continuous" and (algorithm or newest_algorithm(method)) >= 2


def compose(archive: Drawings, recipe: Recipe, algorithm: int | None = None) -> Composite:
    """Combine the drawings that `recipe` selects into one series."""
    drawings, left_out = selection.usable(archive, recipe)
    return combine(drawings, left_out, recipe, algorithm)


def combine(
    drawings: Drawings, left_out: dict[Unused, Ints], recipe: Recipe, algorithm: int | None = None
) -> Composite:
    """Make a series of drawings that are selected already. `drawings` and `left_out` come from `selection.usable`."""
    version = algorithm or newest_algorithm(recipe.method)
    if version not in ALGORITHMS.get(recipe.method, {}):
        raise SunspotError(MethodRefusals.TOO_NEW(version=version, method=method_name(recipe.method)))
    method = importlib.import_module(ALGORITHMS[recipe.method][version])
    split = spells.apart(drawings)
    composite: Composite = method.compose(split, selection.with_stored_names(recipe, drawings))
    unused = {reason: ids for reason, ids in (left_out | composite.unused).items() if len(ids)}
    return replace(
        composite,
        series=hemispheres.split(composite.series, _with_hemispheres(drawings, composite)),
        coefficients=spells.together(composite.coefficients, split),
        unused=unused,
    )


def _with_hemispheres(drawings: Drawings, composite: Composite) -> Drawings:
    """The drawings that divide the series into north and south: those that have hemispheres and were used."""
    splitting = drawings[~np.isnan(drawings.groups_north)]
    for ids in composite.unused.values():
        splitting = splitting[~np.isin(splitting.ids, ids)]
    return splitting
