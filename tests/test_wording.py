"""What holds for every phrase, so that a page can show it and a catalogue can translate it."""

import re
import string
from collections import Counter
from datetime import date

import pytest

import sunspotdb.site  # noqa: F401  # It brings the desk's own phrases.
from etl import wording
from etl.reading import Role
from etl.wording.terms import term
from store import sayings
from store.sayings import Phrase, Saying
from sunspotdb.languages import ENGLISH

wording.import_all()
SUBJECTS = [subject for subject in Phrase.__subclasses__() if not subject.__module__.startswith(("test", "conftest"))]
FOR_A_TERMINAL = re.compile(r"(?<![\w-])--[a-z]|\bsunspotdb [a-z]+`|`sunspotdb|: sunspotdb ")


@pytest.fixture(params=SUBJECTS, ids=lambda subject: subject.__name__)
def subject(request):
    return request.param


def places_in(text):
    """The name and the format of each value."""
    return [(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name is not None]


def example_for(specs):
    if "month" in specs:
        return date(2020, 3, 1)
    return [1, 2] if specs & {"and", "or", ";", "sentences"} else 2


def test_every_phrase_takes_named_values_and_comes_back_from_storage(subject):
    for phrase in subject:
        places = places_in(phrase.on_a_page) + places_in(phrase.at_a_terminal)
        assert all(name.isidentifier() for name, _ in places), phrase.key
        values = {name: example_for({spec for other, spec in places if other == name}) for name, _ in places}
        said = phrase(**values)
        back = sayings.from_json(sayings.to_json(said), "the stored text")
        assert (back.phrase, back, ENGLISH.said(back)) == (phrase, said, ENGLISH.said(said))


def test_no_page_words_name_a_flag_or_a_command(subject):
    assert [phrase.key for phrase in subject if FOR_A_TERMINAL.search(phrase.on_a_page)] == []


def test_no_phrase_is_an_alias_of_another(subject):
    assert [name for name, phrase in subject.__members__.items() if name != phrase.name] == []


def test_a_stored_key_names_one_subject():
    assert [name for name, n in Counter(subject.__name__ for subject in SUBJECTS).items() if n > 1] == []


def test_every_role_has_a_term():
    assert [role for role in Role if not isinstance(term(role), Saying)] == []
