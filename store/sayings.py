"""What the product says, as data: a phrase, and the values that go into it.

    class Dates(Phrase):
        UNREAD = "{n:,} {n:date|dates} like {written!r} cannot be read."
        WHICH_YEAR = "Which year is this?", "Which year is this? Give --first-year."

A phrase is worded for a page and, where that has to name flags or commands, once more for a terminal. Calling it, as in
`Dates.UNREAD(n=2, written="3/")`, gives a `Saying`: the terminal's English text, which still knows its phrase and values.

A value is a text, a number, a date, another saying, or a list of those. Besides Python's own formats there are
`{n:row|rows}`, which picks the word that goes with a number, `{d:month}` for "March 2020" and `{d:day}` for "1 March 2020".
A list is parted by commas, or as in `{names:and}`, `{names:or}`, `{clauses:;}` and `{all:sentences}`.
"""

import math
import string
from collections.abc import Mapping
from datetime import date
from enum import Enum
from typing import Any

_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
LIST_SEPARATORS = {"and": " and ", "or": " or ", ";": "; ", "sentences": " "}


class Phrase(Enum):
    """A subclass holds the phrases of one subject. Stored sayings name their phrase as `Subclass.MEMBER`."""

    def __init__(self, on_a_page: str, at_a_terminal: str | None = None) -> None:
        self.on_a_page = on_a_page
        self.at_a_terminal = at_a_terminal or on_a_page

    def __call__(self, **values: Any) -> "Saying":
        return Saying(self, {name: _in_basic_types(value) for name, value in values.items()})

    @property
    def key(self) -> str:
        return f"{type(self).__name__}.{self.name}"


def phrases() -> list[Phrase]:
    """All phrases of the modules that have been imported so far."""
    return [phrase for subject in Phrase.__subclasses__() for phrase in subject]


class Wording(string.Formatter):
    """Puts values into phrases in English, for a terminal. Pages and other languages override its steps."""

    def say(self, phrase: Phrase, values: Mapping[str, Any]) -> str:
        return self.vformat(self.text_of(phrase), (), values)

    def text_of(self, phrase: Phrase) -> str:
        return phrase.at_a_terminal

    def form_for(self, number: float, forms: list[str]) -> str:
        return forms[number != 1]

    def day(self, day: date) -> str:
        return f"{day.day} {self.month(day)}"

    def month(self, day: date) -> str:
        return f"{_MONTHS[day.month - 1]} {day.year}"

    def listed(self, items: list[str], manner: str) -> str:
        return LIST_SEPARATORS.get(manner, ", ").join(items)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if isinstance(value, list):
            return [self.convert_field(each, conversion) for each in value]
        if isinstance(value, Saying) and conversion:
            value = self.format_field(value, "")
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Saying):
            return self.say(value.phrase, value.values)
        if isinstance(value, list):
            of_each = "" if format_spec in LIST_SEPARATORS else format_spec
            return self.listed([self.format_field(each, of_each) for each in value], format_spec)
        if "|" in format_spec:
            return self.form_for(value, format_spec.split("|"))
        if format_spec == "day":
            return self.day(value)
        if format_spec == "month":
            return self.month(value)
        return format(value, format_spec)


class PageWording(Wording):
    def text_of(self, phrase: Phrase) -> str:
        return phrase.on_a_page


class Saying(str):
    """A phrase with its values. It is also a `str`, the terminal's English, so any code can print or store it.

    Joining, slicing or formatting it gives a mere text, which can no longer be translated.
    """

    phrase: Phrase
    values: Mapping[str, Any]

    def __new__(cls, phrase: Phrase, values: Mapping[str, Any]) -> "Saying":
        saying = super().__new__(cls, Wording().say(phrase, values))
        saying.phrase, saying.values = phrase, values
        return saying

    def __reduce__(self) -> tuple[Any, ...]:
        return Saying, (self.phrase, self.values)


def to_json(message: str) -> dict[str, Any] | None:
    """A saying's phrase and values, to store beside its text. None for a mere text."""
    if not isinstance(message, Saying):
        return None
    return {
        "phrase": message.phrase.key,
        "values": {name: _value_to_json(value) for name, value in message.values.items()},
    }


def from_json(said: Mapping[str, Any] | None, text: str) -> str:
    """The saying that was stored, or its stored text if a later release has dropped its phrase or wants other values."""
    try:
        return text if said is None else restored(said)
    except (LookupError, ValueError, TypeError, AttributeError):
        return text


def restored(said: Mapping[str, Any]) -> Saying:
    """The reverse of `to_json`, where the phrase is sure to exist, as for a saying from a child process."""
    subject, name = said["phrase"].split(".")
    subjects = {each.__name__: each for each in Phrase.__subclasses__()}
    return Saying(subjects[subject][name], {name: _value_from_json(value) for name, value in said["values"].items()})


def packed(data: Any) -> Any:
    """Nested lists and dictionaries for JSON, with each saying in them as its text and what restores it."""
    if isinstance(data, Saying):
        return {"text": _value_to_json(str(data)), "said": to_json(data)}
    if isinstance(data, dict):
        return {name: packed(value) for name, value in data.items()}
    return [packed(each) for each in data] if isinstance(data, list | tuple) else data


def unpacked(data: Any) -> Any:
    """The reverse of `packed`."""
    match data:
        case {"text": text, "said": said}:
            return from_json(said, text)
        case dict():
            return {name: unpacked(value) for name, value in data.items()}
        case list():
            return [unpacked(each) for each in data]
    return data


def quotes(message: str, written: str) -> bool:
    """Whether a user's text is among the values of a saying, or of one within it."""

    def holds(value: Any) -> bool:
        if isinstance(value, Saying):
            return holds(list(value.values.values()))
        return any(map(holds, value)) if isinstance(value, list) else bool(value == written)

    return holds(message)


def _in_basic_types(value: Any) -> Any:
    """A value in Python's basic types, so that JSON can hold it: a numpy number as a number, and a path as text."""
    if isinstance(value, list | tuple):
        return [_in_basic_types(each) for each in value]
    if isinstance(value, Saying) or value is None or type(value) in (str, int, float, date):
        return value
    return _in_basic_types(value.item()) if hasattr(value, "item") else str(value)


def _value_to_json(value: Any) -> Any:
    if isinstance(value, Saying):
        return to_json(value)
    if isinstance(value, list):
        return [_value_to_json(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": str(value)}
    if isinstance(value, str):
        return value.replace("\0", "\ufffd")  # PostgreSQL cannot store this character.
    return {"day": value.isoformat()} if isinstance(value, date) else value


def _value_from_json(stored: Any) -> Any:
    match stored:
        case list():
            return [_value_from_json(each) for each in stored]
        case {"day": day}:
            return date.fromisoformat(day)
        case {"number": number}:
            return float(number)
        case {"phrase": _}:
            return restored(stored)
    return stored
