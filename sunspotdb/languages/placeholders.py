"""Whether a translation has the values and the tags of its English message."""

import re
import string
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages.catalog import Message

TAG = re.compile(r"<(/?)([a-z_]+)>")
# The errors that a translation raises if it does not fit its values, as when it chooses a plural by a text.
MISFITS = ValueError, TypeError, LookupError, AttributeError, ArithmeticError, AssertionError
# A language chooses for itself how to write a date or a list.
_MANNERS = {"day": "", "month": "month", "of-month": "month", "and": "", "or": "", ";": ""}


def fault(message: "Message", plurals: int) -> str | None:
    """What keeps this translation from being used, if anything does."""
    english, translation = str(message.id), str(message.string or "")
    if not translation:
        return "It is not translated."
    if message.fuzzy:
        return "It is marked as fuzzy."
    try:
        ours, theirs = _places(english), _places(translation)
    except ValueError as error:
        return f"Its braces cannot be read: {error}."
    if _shown(ours) != _shown(theirs) or {name for name, _ in theirs} - {name for name, _ in ours}:
        return f"It must have the values of the English message: {' '.join(sorted(_shown(ours))) or 'none'}."
    if any(spec.count("|") not in (0, plurals - 1, plurals) for _, spec in theirs):
        return f"A choice by number needs {plurals} forms."
    if set(TAG.findall(english)) != set(TAG.findall(translation)):
        tags = " ".join(tag[0] for tag in TAG.finditer(english))
        return f"It must have the tags of the English message: {tags or 'none'}."
    if _tags_pair_up(english) and not _tags_pair_up(translation):
        return "Each tag must be closed after it is opened."
    return None


def _tags_pair_up(text: str) -> bool:
    opened = []
    for slash, name in TAG.findall(text):
        if not slash:
            opened.append(name)
        elif not opened or opened.pop() != name:
            return False
    return not opened


def _places(text: str) -> list[tuple[str, str]]:
    """The name and format of each value, also of those within a choice, as in {n:a day|{n} days}."""
    places = []
    for _, name, spec, conversion in string.Formatter().parse(text):
        if conversion not in (None, "r", "s"):
            raise ValueError(f"there is no conversion !{conversion}")
        if name is not None:
            places += [(name, spec or ""), *_places(spec or "")]
    return places


def _shown(places: list[tuple[str, str]]) -> set[str]:
    """The placeholders that show a value, such as {share:.1%}. One that only chooses a word's form is left out."""
    formats = [(name, _MANNERS.get(spec, spec)) for name, spec in places if "|" not in spec]
    return {f"{{{name}:{spec}}}" if spec else f"{{{name}}}" for name, spec in formats}
