"""The joint fit without fragments of reports, and with a σ of the scale that allows for other priors."""

from dataclasses import replace

from compositor.methods.joint import fragments, long_term
from compositor.methods.joint.calibration import Calibration
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    is_fragment = fragments.among(drawings)
    calibration = Calibration.of(drawings[~is_fragment] if is_fragment.any() else drawings, recipe)
    composite = long_term.with_wider_scale_sigma(calibration.composite(), calibration)
    return replace(composite, unused={Unused.FRAGMENT: drawings.ids[is_fragment]})
