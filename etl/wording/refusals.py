"""What goes around the cause of a refusal."""

from store.sayings import Phrase, Saying


class Refusals(Phrase):
    AT_LINE = "line {line}: {cause}"
    QUESTION = "{doubt}", "{doubt} Give {choices}."


def bare_fault(message: str) -> str:
    """A message less its consequence, such as that the value counts as unknown: its value `fault`, if it has one."""
    fault: str = message.values.get("fault", message) if isinstance(message, Saying) else message
    return fault
