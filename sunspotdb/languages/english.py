"""How pages write messages, numbers and dates in English. Every other language overrides these steps."""

from datetime import date
from typing import Any

from store.sayings import PageWording, Saying


def tag_of(code: str) -> str:
    """A language's code as HTML and HTTP write it: pt-BR for pt_BR."""
    return code.replace("_", "-")


class Language(PageWording):
    code = "en"

    def said(self, message: Any) -> Any:
        return self.say(message.phrase, message.values) if isinstance(message, Saying) else message

    def translation(self, english: str, context: str | None) -> str:
        """`context` tells apart messages of the same English text, as the noun and the verb "Import"."""
        return english

    def number(self, in_english: str) -> str:
        """Give the language's separators to a number that Python has formatted, such as "1,234.5"."""
        return in_english

    def date_in_digits(self, day: date) -> str:
        return day.isoformat()

    def day_in_month(self, day: date) -> str:
        return f"{day.day} {day:%b}"

    def month_alone(self, day: date) -> str:
        return f"{day:%B}"
