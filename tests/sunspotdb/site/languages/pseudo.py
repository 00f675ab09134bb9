"""A made-up language that shows which words of a page no translator can reach."""

import json
import re
import string
from functools import cache
from html.parser import HTMLParser

from sunspotdb import languages
from sunspotdb.languages.english import Language
from sunspotdb.languages.placeholders import TAG

CODE = "eo"  # Of a real language, whose name Babel knows.
ASKING = {"Accept-Language": CODE}
_WIDE = {ord(letter): ord(letter) + 0xFEE0 for letter in string.ascii_letters}
_WORD = re.compile(r"(?<![^\W\d_])[A-Za-z]{2,}(?![^\W\d_])")
_FOR_MACHINES = re.compile(
    r"\{\w+\}|(?:https?://|urn:|(?<!\w)/)[^\s⟧]+|\S*\.(?:csv|json|html|zip|md|txt|cff|parquet|jpg|toml)\b"
)
_SAME_IN_ANY_LANGUAGE = {
    *("sunspotdb", "UT", "UTC", "CSV", "JSON", "SQL", "HAPI", "DOI", "Atom", "Parquet", "PostgreSQL", "NOAA"),
    *("SILSO", "USAF", "AAVSO", "Ctrl", "Enter", "Shift", "CC", "BY", "SA", "SHA", "SUMS", "kB", "MB", "GB"),
}
_READ_ALOUD = {"title", "alt", "placeholder", "label", "aria-label", "aria-description", "aria-roledescription"}
_NOT_PROSE = {"style", "code", "pre", "kbd", "samp", "textarea", "datalist"}
_WITHOUT_AN_END = {"input", "img", "br", "hr", "meta", "link", "col", "source", "wbr"}
_WORDS_OF_A_CHART = {"name", "text", "title", "label", "hovertemplate", "hovertext", "ticktext"}


class Pseudo(Language):
    """Brackets every message, and writes its words in wide letters. Plain letters are thus no part of any message."""

    code = CODE

    def translation(self, english, context):
        return f"⟦{_widened_message(english)}⟧"

    def text_of(self, phrase):
        return self.translation(phrase.on_a_page, phrase.key)

    def listed(self, items, manner):
        return ", ".join(items)

    def month(self, day):
        return super().month(day).translate(_WIDE)

    def day_in_month(self, day):
        return super().day_in_month(day).translate(_WIDE)

    def month_alone(self, day):
        return super().month_alone(day).translate(_WIDE)


@cache
def _widened_message(message):
    """The names of values and tags stay, and so do formats, but for the words of a choice by number."""
    pieces = []
    for words, name, spec, conversion in string.Formatter().parse(message):
        wide = re.sub(r"</?[a-z_]+>|[^<]+", _widened_words, words)
        pieces.append(wide.replace("{", "{{").replace("}", "}}"))
        if name is not None:
            spec = _widened_message(spec) if "|" in spec else spec
            pieces.append("{" + name + (f"!{conversion}" if conversion else "") + (f":{spec}" if spec else "") + "}")
    return "".join(pieces)


def _widened_words(found):
    return found[0] if TAG.fullmatch(found[0]) else found[0].translate(_WIDE)


def offer(monkeypatch):
    """From now on, a request with the headers ASKING is answered in it."""
    codes, named, pseudo = languages.codes(), languages.named, Pseudo()
    monkeypatch.setattr(languages, "codes", lambda: [*codes, CODE])
    monkeypatch.setattr(languages, "named", lambda code: pseudo if code == CODE else named(code))


def untranslated(html, users_texts=(), users_words=()):
    """The texts of a page that have plain words, other than its users' own. What is marked with `lang` may have them."""
    found = []
    for text in filter(_WORD.search, dict.fromkeys(texts_of(html))):
        rest = _FOR_MACHINES.sub(" ", text)
        for own in users_texts:
            rest = rest.replace(own, " ")
        words = {word for word in _WORD.findall(rest) if word.casefold() not in users_words}
        if words := words - _SAME_IN_ANY_LANGUAGE:
            found.append(f"{' '.join(sorted(words))}: {' '.join(text.split())[:200]}")
    return found


def texts_of(html):
    reader = _Texts()
    reader.feed(html)
    reader.close()
    return reader.texts


class _Texts(HTMLParser):
    """All that a person can see or hear: text, labels, what scripts take from `data-`, and the words of charts."""

    def __init__(self):
        super().__init__()
        self.texts, self._passed_over, self._script = [], [], None

    def handle_starttag(self, tag, attrs):
        attributes = {name: value or "" for name, value in attrs}
        is_marked = tag != "html" and ("lang" in attributes or attributes.get("translate") == "no")
        if not (self._passed_over or is_marked):
            self._of_attributes(tag, attributes)
        if tag == "script":
            self._script = attributes.get("type", "")
        if tag not in _WITHOUT_AN_END and (is_marked or tag in _NOT_PROSE or self._passed_over[-1:] == [tag]):
            self._passed_over.append(tag)

    def _of_attributes(self, tag, attributes):
        for name, value in attributes.items():
            is_a_button = name == "value" and tag == "input" and attributes.get("type") in ("submit", "button")
            is_a_description = name == "content" and attributes.get("name") == "description"
            if name in _READ_ALOUD or is_a_button or is_a_description:
                self.texts.append(value)
            elif name.startswith("data-") and re.search(r"^[A-Z][a-z]+|⟦|\w \w+ \w", value):
                self.texts.append("" if value.startswith(('{"', "[")) else value)

    def handle_endtag(self, tag):
        if tag == "script":
            self._script = None
        if self._passed_over[-1:] == [tag]:
            self._passed_over.pop()

    def handle_data(self, data):
        if self._script == "application/json" and data.lstrip()[:1] in ("{", "["):
            self.texts += words_of_a_chart(json.loads(data))
        elif self._script is None and not self._passed_over:
            self.texts.append(data)


def words_of_a_chart(data, key=None):
    """Without Plotly's own marks, such as %{y:.1f} and <extra>, and the English that is kept for saving its data."""
    if isinstance(data, dict):
        return [text for name, value in data.items() if name != "english" for text in words_of_a_chart(value, name)]
    if isinstance(data, list):
        return [text for value in data if not isinstance(value, int | float) for text in words_of_a_chart(value, key)]
    is_prose = isinstance(data, str) and (key in _WORDS_OF_A_CHART or re.match(r"[A-Z][a-z]+ [a-z]+ ", data))
    return [re.sub(r"%?\{.*?\}|<.*?>", " ", data)] if is_prose else []
