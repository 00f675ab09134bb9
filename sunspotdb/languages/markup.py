"""`_()`, by which a template says a whole sentence in the page's language.

    {{ _("{n:,} {n:row is|rows are} <strong>set aside</strong>. <mend>Mend them</mend>.", n=rows, mend=address) }}

Values and their formats are those of `store/sayings.py`. A tag that is named like a value is a link to that address.
All else is escaped, in the message and in its values, so neither a translator nor a user can write HTML.
"""

import re
import string
from functools import cache
from typing import Any

from markupsafe import Markup, escape

from store.sayings import LIST_SEPARATORS
from sunspotdb import languages
from sunspotdb.languages.english import Language
from sunspotdb.languages.placeholders import MISFITS

_PLAIN_TAGS = {"strong", "em", "code", "kbd", "small", "mark", "sub", "sup"}
_ESCAPED_TAG = re.compile(r"&lt;(/?)([a-z_]+)&gt;")


def translate(english: str, /, *, context: str | None = None, **values: Any) -> Markup:
    try:
        return _in(languages.current(), english, context, values)
    except MISFITS:
        return _in(languages.ENGLISH, english, context, values)


def _in(language: Language, english: str, context: str | None, values: dict[str, Any]) -> Markup:
    html = _as_html(language.translation(english, context), tuple(values))
    return Markup(_Escaping(language).vformat(html, (), values) if "{" in html else html)


@cache
def _as_html(message: str, names: tuple[str, ...]) -> str:
    def restored(tag: re.Match[str]) -> str:
        slash, name = tag.groups()
        if name in _PLAIN_TAGS:
            return f"<{slash}{name}>"
        if name in names:
            return "</a>" if slash else f'<a href="{{{name}}}">'
        return tag[0]

    escaped = message.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&#34;")
    return _ESCAPED_TAG.sub(restored, escaped)


class _Escaping(string.Formatter):
    """Lets a language write each value, and escapes what it wrote."""

    def __init__(self, language: Language) -> None:
        self._language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:  # The forms are words of the message, which is escaped already.
            return self._language.format_field(value, format_spec)
        # A bar in a value would part the forms of a choice around it.
        return self._html(value, format_spec).replace("|", "&#124;")

    def _html(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Markup):
            return str(value)
        if isinstance(value, list):
            of_each = "" if format_spec in LIST_SEPARATORS else format_spec
            return self._language.listed([self._html(each, of_each) for each in value], format_spec)
        return str(escape(self._language.format_field(value, format_spec)))
