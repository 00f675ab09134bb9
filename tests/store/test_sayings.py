import json
import pickle
from datetime import date

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from store import sayings
from store.sayings import Phrase
from sunspotdb.languages import ENGLISH


class Examples(Phrase):
    ROWS = "{n:,} {n:row|rows} of {when:month}: {cause}"
    WHOSE = "Whose is {written!r}?", "Whose is {written!r}? Give --observer."
    ANY = "{value}"
    LISTS = "{names!r:or}; {numbers:,}"


def test_a_saying_is_the_terminals_text_and_is_worded_anew_for_a_page():
    said = Examples.ROWS(n=np.int64(1200), when=date(2020, 3, 1), cause=Examples.WHOSE(written="{n}"))
    assert said == "1,200 rows of March 2020: Whose is '{n}'? Give --observer."
    assert ENGLISH.said(said) == "1,200 rows of March 2020: Whose is '{n}'?"
    assert ENGLISH.said(pickle.loads(pickle.dumps(said))) == ENGLISH.said(said)
    assert Examples.ROWS(n=1, when=date(1610, 12, 18), cause=["a", "b"]) == "1 row of December 1610: a, b"


VALUES = st.recursive(
    st.text(st.characters(exclude_characters="\0")) | st.integers() | st.floats() | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | inner.map(lambda value: Examples.WHOSE(written=str(value))),
    max_leaves=4,
)


@given(VALUES)
def test_a_stored_saying_comes_back_the_same(value):
    said = Examples.ANY(value=value)
    back = sayings.from_json(json.loads(json.dumps(sayings.to_json(said), allow_nan=False)), "the stored text")
    assert (back, ENGLISH.said(back)) == (said, ENGLISH.said(said))


def test_the_stored_text_stands_in_for_a_phrase_that_is_gone_or_has_changed():
    for said in None, {"phrase": "Examples.GONE", "values": {}}, {"phrase": "Examples.ANY", "values": {"old": 1}}:
        assert sayings.from_json(said, "as it was") == "as it was"


def test_a_list_is_quoted_and_formatted_item_by_item():
    assert Examples.LISTS(names=["a", "b"], numbers=[1000, 2]) == "'a' or 'b'; 1,000, 2"


def test_sayings_survive_anywhere_in_stored_data():
    data = {"rows": [{"message": Examples.WHOSE(written="a"), "text": "b"}], "n": 1}
    back = sayings.unpacked(json.loads(json.dumps(sayings.packed(data))))
    assert back == data
    assert ENGLISH.said(back["rows"][0]["message"]) == "Whose is 'a'?"


def test_a_saying_quotes_its_values_and_not_its_words():
    said = Examples.ANY(value=[Examples.WHOSE(written="Ann")])
    assert sayings.quotes(said, "Ann")
    assert not sayings.quotes(said, "Whose")
