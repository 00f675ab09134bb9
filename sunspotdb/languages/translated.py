"""A language with a catalogue. Its numbers and dates are written by Babel's data for that language."""

import gettext
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

from babel import Locale, dates, lists, numbers
from babel.messages.catalog import Catalog

from store.sayings import Phrase
from sunspotdb.languages import placeholders
from sunspotdb.languages.english import Language

_LIST_STYLES = {"and": "standard", "or": "or"}


class Translated(Language):
    def __init__(self, code: str, catalogue: Catalog) -> None:
        self.code, self._locale = code, Locale.parse(code)
        self._plural, self._plurals = gettext.c2py(catalogue.plural_expr), catalogue.num_plurals
        point, thousands = numbers.get_decimal_symbol(self._locale), numbers.get_group_symbol(self._locale)
        self._separators = str.maketrans({".": point, ",": thousands})
        self._translations = {
            (str(message.id), message.context): str(message.string)
            for message in catalogue
            if message.id and not placeholders.fault(message, self._plurals)
        }

    def translation(self, english: str, context: str | None) -> str:
        """A message that is missing or faulty stays in English."""
        return self._translations.get((english, context), english)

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
