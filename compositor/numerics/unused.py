"""Why a run leaves a drawing out."""

from enum import StrEnum


class Unused(StrEnum):
    """The values are stored and printed, as in the view `run_unused`."""

    NOT_SELECTED = "not selected"
    LEFT_OUT = "left out by the keeper"
    TOO_FEW_DRAWINGS = "observer has too few drawings"
    ANOTHER_THAT_DAY = "another drawing by the observer that day"
    BEYOND_THE_PASSES = "beyond where the passes stopped"
    NO_SPOTS_COUNTED = "nobody counted spots that day"
    NO_COEFFICIENT_YET = "no coefficient yet"
    NO_COEFFICIENT = "no coefficient"
    NO_SPOTS_ON_SCALE = "no spots on the common scale that day"
    OUTLIER = "more than 1σ from the network's mean"
    FRAGMENT = "a fragment of a report"
    SLIP = "taken for a slip"
