"""A language with a catalogue. Its numbers and dates are written by Babel's data for that language."""

import gettext
import logging
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from babel import Locale, UnknownLocaleError, dates, lists, numbers
from babel.messages.catalog import Catalog

from store.errors import SunspotError
from store.sayings import Phrase
from sunspotdb.languages import catalogues, placeholders
from sunspotdb.languages.english import Language

_LIST_STYLES = {"and": "standard", "or": "or"}
_QUOTATION_MARKS = {"cs": "„“", "sk": "„“", "de": "„“", "pl": "„”"}  # Babel does not have these.
_log = logging.getLogger("sunspotdb.site")


def known_locale(code: str) -> Locale | None:
    try:
        return Locale.parse(code)
    except (UnknownLocaleError, ValueError):
        return None


def from_files(code: str, files: Iterable[Path]) -> "Translated":
    """Make a language from its catalogues. A file that cannot be read is left out, and the log says why."""
    readable = []
    for file in files:
        try:
            readable.append(catalogues.read(file))
        except SunspotError as error:
            _log.error("A catalogue is not used. %s", error)
    return Translated(code, *readable or [Catalog()])


class Translated(Language):
    def __init__(self, code: str, catalogue: Catalog, *mends: Catalog) -> None:
        self.code, self._locale = code, known_locale(code) or Locale("en")
        self._plural, self._plurals = gettext.c2py(catalogue.plural_expr), catalogue.num_plurals
        point, thousands = numbers.get_decimal_symbol(self._locale), numbers.get_group_symbol(self._locale)
        self._separators = str.maketrans({".": point, ",": thousands})
        self._quotation_marks = _QUOTATION_MARKS.get(code, "“”")
        self._translations = {
            (str(message.id), message.context): str(message.string)
            for each in (catalogue, *mends)
            for message in each
            if message.id and not placeholders.fault(message, self._plurals)
        }

    def translation(self, english: str, context: str | None) -> str:
        """A message that is missing or faulty stays in English."""
        return self._translations.get((english, context), english)

    def say(self, phrase: Phrase, values: Mapping[str, Any]) -> str:
        try:
            return super().say(phrase, values)
        except placeholders.MISFITS:
            return Language().say(phrase, values)

    def text_of(self, phrase: Phrase) -> str:
        return self.translation(phrase.on_a_page, phrase.key)

    def form_for(self, number: float, forms: list[str]) -> str:
        """A translation may give one more form for fractions, as Czech does in "2,5 dne"."""
        if len(forms) < self._plurals:  # The message has stayed in English.
            return super().form_for(number, forms)
        is_whole = float(number).is_integer()
        return forms[self._plural(abs(int(number)))] if is_whole else forms[-1]

    def listed(self, items: list[str], manner: str) -> str:
        if manner in _LIST_STYLES:
            return lists.format_list(items, _LIST_STYLES[manner], self._locale)  # type: ignore[arg-type]
        return super().listed(items, manner)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        """`!r` quotes a text with the language's own marks, as in „text“."""
        if conversion == "r" and isinstance(value, str):
            marks = self._quotation_marks
            return f"{marks[0]}{repr(str(self.said(value)))[1:-1]}{marks[1]}"
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real | Decimal) and "|" not in format_spec:
            return self.number(format(value, format_spec))
        if isinstance(value, date) and not isinstance(value, datetime) and not format_spec:
            return self.date_in_digits(value)
        if format_spec == "of-month":
            return dates.format_date(value, "MMMM y", self._locale)
        return super().format_field(value, format_spec)

    def number(self, in_english: str) -> str:
        return in_english.translate(self._separators)

    def date_in_digits(self, day: date) -> str:
        return dates.format_skeleton("yMd", day, locale=self._locale).replace(" ", "\N{NO-BREAK SPACE}")

    def day(self, day: date) -> str:
        return dates.format_date(day, "long", self._locale)

    def day_in_month(self, day: date) -> str:
        return dates.format_skeleton("MMMd", day, locale=self._locale).replace(" ", "\N{NO-BREAK SPACE}")

    def month(self, day: date) -> str:
        return dates.format_skeleton("yMMMM", day, locale=self._locale)

    def month_alone(self, day: date) -> str:
        return dates.format_date(day, "LLLL", self._locale)
