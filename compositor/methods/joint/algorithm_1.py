"""The joint method's first version: the fit with nothing added. It stays to verify the releases that it made."""

from compositor.methods.joint.calibration import Calibration
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.recipe import Recipe


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    return Calibration.of(drawings, recipe).composite()
