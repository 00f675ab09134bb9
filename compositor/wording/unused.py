"""Why a run did not use a drawing."""

from compositor.numerics.unused import Unused
from store.sayings import Phrase


class WhyUnused(Phrase):
    """The reasons that runs store, as phrases that a page can translate."""

    NOT_SELECTED = Unused.NOT_SELECTED.value
    LEFT_OUT = Unused.LEFT_OUT.value
    TOO_FEW_DRAWINGS = Unused.TOO_FEW_DRAWINGS.value
    ANOTHER_THAT_DAY = Unused.ANOTHER_THAT_DAY.value
    BEYOND_THE_PASSES = Unused.BEYOND_THE_PASSES.value
    NO_SPOTS_COUNTED = Unused.NO_SPOTS_COUNTED.value
    NO_COEFFICIENT_YET = Unused.NO_COEFFICIENT_YET.value
    NO_COEFFICIENT = Unused.NO_COEFFICIENT.value
    NO_SPOTS_ON_SCALE = Unused.NO_SPOTS_ON_SCALE.value
    OUTLIER = Unused.OUTLIER.value
    FRAGMENT = Unused.FRAGMENT.value
    SLIP = Unused.SLIP.value


_BY_STORED_TEXT = {phrase.on_a_page: phrase for phrase in WhyUnused}


def why_unused(stored: str) -> str:
    """A stored reason as a saying. One that only another version of the program knows stays as it is."""
    return _BY_STORED_TEXT[stored]() if stored in _BY_STORED_TEXT else stored
