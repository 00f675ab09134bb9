"""What goes around the cause of a refusal."""

from store.sayings import Phrase


class Refusals(Phrase):
    AT_LINE = "line {line}: {cause}"
    QUESTION = "{doubt}", "{doubt} Give {choices}."
