"""The days whose values rest on an assumed k, since nothing links their observers to the rest.

A run keeps them in its parameters, as the first and last day of each stretch.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from compositor.numerics.drawings import Ints

_KEY = "assumed_days"


def as_parameters(days: Ints) -> dict[str, list[list[str]]]:
    """The entry of a run's parameters for these days, which must be in order."""
    if not len(days):
        return {}
    stretches = np.split(days.astype("datetime64[D]"), np.flatnonzero(np.diff(days) > 1) + 1)
    return {_KEY: [[str(stretch[0]), str(stretch[-1])] for stretch in stretches]}


def days(parameters: Mapping[str, Any]) -> list[int]:
    """The numbers of the days that a run's parameters list as assumed."""
    stretches = np.array(parameters.get(_KEY, []), dtype="datetime64[D]").astype(np.int64)
    return [day for first, last in stretches for day in range(first, last + 1)]
