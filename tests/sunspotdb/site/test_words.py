"""One word for one thing on every page: "set aside", never quarantined or an error, and "seeing", never quality."""

import re
from pathlib import Path

from jinja2 import Environment, nodes

import sunspotdb.site
from etl.template import TemplateTitles
from store import sayings

OTHER_WORDS = re.compile(r"quarantin|\bquality\b|(?<!spreadsheet's )\berrors?\b", re.IGNORECASE)
MARKUP = re.compile(r"<code>.*?</code>|<[^>]*>")
TEMPLATES = Path(sunspotdb.site.__file__).with_name("templates")


def shown_by(template):
    """Its text without the tags, and those of its strings that are no names in code."""
    tree = Environment().parse(template.read_text(encoding="utf-8"))
    text = MARKUP.sub(" ", " ".join(part.data for part in tree.find_all(nodes.TemplateData)))
    strings = [MARKUP.sub(" ", part.value) for part in tree.find_all(nodes.Const) if isinstance(part.value, str)]
    return [*text.splitlines(), *(string for string in strings if not re.fullmatch(r"[a-z_./]+", string))]


def test_templates_use_one_word():
    shown = [(path.name, text) for path in TEMPLATES.rglob("*.html") for text in shown_by(path)]
    assert ("editing.html", "Set aside") in shown
    assert [(name, text) for name, text in shown if OTHER_WORDS.search(text)] == []


def test_phrases_use_one_word_on_a_page():
    texts = {phrase.key: re.sub(r"\{.*?\}", "", phrase.on_a_page) for phrase in sayings.phrases()}
    assert texts["Terms.QUALITY"] == "seeing"
    del texts[TemplateTitles.QUALITY.key]  # A column's title in a file.
    assert {key: text for key, text in texts.items() if OTHER_WORDS.search(text)} == {}
