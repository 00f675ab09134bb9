"""The backbone method: scale everyone to one primary observer, directly or through a chain, and average."""

from dataclasses import replace

from compositor.numerics import averaging
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.observers import chains
from compositor.numerics.recipe import Recipe
from compositor.numerics.selection import require_overlap


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    require_overlap(drawings)
    recipe = replace(recipe, primary=averaging.primary(drawings, recipe))
    k, pairs = chains.to_primary(drawings, drawings.index_of(str(recipe.primary)))
    return averaging.with_constant_k(drawings, recipe, k, pairs)
