"""Why a run did not use a drawing."""

from store.sayings import Phrase


class WhyUnused(Phrase):
    """The English texts are the values of `numerics.unused.Unused`, which runs store."""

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


_BY_STORED_TEXT = {phrase.on_a_page: phrase for phrase in WhyUnused}


def why_unused(stored: str) -> str:
    """A stored reason as a saying. One that only another version of the program knows stays as it is."""
    return _BY_STORED_TEXT[stored]() if stored in _BY_STORED_TEXT else stored
