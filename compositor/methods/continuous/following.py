"""The steps of every version of the continuous method: calibrate, find slips, calibrate again, and fit the series."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from compositor.methods.continuous import output
from compositor.methods.continuous.evidence import Evidence
from compositor.methods.continuous.smoother import ROTATION_MEMORY, FinalFit, Smoother
from compositor.methods.joint import fragments, long_term
from compositor.methods.joint.calibration import Calibration
from compositor.numerics.composite import SLIPS, Composite, by_quantity
from compositor.numerics.drawings import Drawings, Floats, Mask
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.wording.runs import RunRefusals
from store.errors import SunspotError

_LEAD = ROTATION_MEMORY + 2  # Days before the first drawing, for its regression to reach back to.

FinalRounds = Callable[[Smoother, Evidence], FinalFit]
"""The last step, in which the versions differ.

It takes the smoother that found the slips, and the evidence as calibrated without them.
"""


def compose(drawings: Drawings, recipe: Recipe, final_rounds: FinalRounds) -> Composite:
    # Fragments go first: where several stations have one, the true counts would look like the slips.
    is_fragment = fragments.among(drawings)
    try:
        composite = _follow(Calibration.of(drawings[~is_fragment], recipe), final_rounds)
    except np.linalg.LinAlgError as error:
        raise SunspotError(RunRefusals.CONTINUOUS_FAILS(error=error)) from None
    return replace(composite, unused=composite.unused | {Unused.FRAGMENT: drawings.ids[is_fragment]})


def _follow(calibration: Calibration, final_rounds: FinalRounds) -> Composite:
    drawings = calibration.drawings
    first_day, days = int(drawings.day[0]) - _LEAD, drawings.span + _LEAD
    daily_values = output.on_the_calendar(calibration, np.array([fit.sun for fit in calibration.fits]), first_day, days)
    smoother = Smoother(Evidence.of(calibration, first_day, np.ones(len(drawings), dtype=bool)), daily_values)
    smoother.find_slips()

    # A confirmed drawing comes back only here, so that it cannot make slips of the good drawings around it.
    trusted = smoother.evidence.trusted | drawings.confirmed
    if not trusted.all():  # With their counts missing, slips keep their e and have no say in anyone's.
        calibration = calibration.with_counts(np.where(trusted, drawings.counts, np.nan))
    calibrated = Evidence.of(calibration, first_day, trusted)
    posterior, notices = final_rounds(smoother, calibrated)

    joint = long_term.with_wider_scale_sigma(calibration.composite(), calibration)
    return replace(
        joint,
        series=output.series(posterior, smoother.evidence, calibration, joint.series, first_day),
        unused={Unused.SLIP: drawings.ids[~trusted]},
        slips=_slips(drawings, smoother.expected(posterior), ~trusted),
        notices=joint.notices + notices,
    )


def _slips(drawings: Drawings, expected: Floats, is_slip: Mask) -> pd.DataFrame:
    of_what_it_counts = np.where(np.isnan(drawings.counts), np.nan, expected)[:, is_slip]
    return SLIPS.of({"drawing_id": drawings.ids[is_slip]} | by_quantity("expected_{}", of_what_it_counts))
