"""Changing observers in a browser: the effect first, then the change, under the keeper's name."""

import html
import re
from datetime import date

import pytest

from etl.edits.observers import roster
from store.register import ties


def two_spellings(db):
    db.load(
        "Jan Novák,2018-03-01,10:00,3,2,10",
        "Jan Novák,2018-03-02,10:00,3,2,11",
        "Jan Novák,2018-03-04,10:00,3,2,12",
        "J. Novak,2018-03-02,11:00,3,3,17",
        "J. Novak,2018-03-03,11:00,3,3,18",
        "Ann,2018-03-01,09:00,3,2,9",
    )


@pytest.fixture
def db(prepared):
    return prepared(two_spellings)


@pytest.fixture
def keeper(db, signed_in):
    return signed_in(db, "Kim", "keeper")


def address(db, name):
    return f"/keeper/observers/{db.one('SELECT observer_id FROM core.observers WHERE name = %s', name)}"


def token(preview):
    return re.search(r'name="effect" value="(\w+)"', preview)[1]


def do(db, keeper, name, kind, /, reason="", **asked):
    """Preview a change and make it. Returns the preview."""
    path, state = f"{address(db, name)}/{kind}", db.one("SELECT count(*) FROM core.changes")
    preview = keeper.get(path, query_string=asked).text
    assert db.one("SELECT count(*) FROM core.changes") == state
    assert keeper.post(path, query_string=asked, data={"effect": token(preview), "reason": reason}).status_code == 303
    return html.unescape(preview)


def test_every_change_is_shown_made_and_recorded(db, keeper):
    found = keeper.get("/keeper/observers?q=NOVAK").text
    assert "may be one person" in found
    assert ">Ann<" not in found

    merging = do(db, keeper, "J. Novak", "merge", into="jan novák")
    assert "both have a drawing: 1." in merging
    assert re.search(r"2018-03-02</a></td>\s*<td>3 / 17</td><td>2 / 11</td>", merging)
    assert db.one("SELECT drawings FROM observers WHERE observer = 'Jan Novák'") == 5
    assert "Earlier releases keep the former name" in do(db, keeper, "Jan Novák", "rename", name="JN")
    do(db, keeper, "Jan Novák", "part", spelling="J. Novak")
    assert "2 drawings so far" in do(db, keeper, "Jan Novák", "leave-out", "Fog", **{"from": "2018-03-02"})
    assert "1 drawing so far" in do(db, keeper, "Jan Novák", "recalibrate", "New lens", **{"from": "2018-03-04"})
    assert "Left out from 2018-03-02 on." in keeper.get(address(db, "Jan Novák")).text
    do(db, keeper, "Jan Novák", "take-back", change=db.one("SELECT min(change_id) FROM observer_facts"))

    assert db.rows("SELECT kind, reason FROM observer_facts") == [("recalibration", "New lens")]
    assert db.rows("SELECT observer, drawings FROM observers ORDER BY 2") == [("Ann", 1), ("J. Novak", 2), ("JN", 3)]
    assert db.rows("SELECT DISTINCT author FROM core.changes WHERE kind <> 'import'") == [("Kim",)]
    acts = db.rows("SELECT author, message FROM desk.acts ORDER BY act_id")
    assert (len(acts), acts[0]) == (6, ("Kim", "Merge J. Novak into Jan Novák."))


def test_refusals_are_in_page_words_and_change_nothing(db, keeper):
    ann = address(db, "Ann")
    for asked, words in {
        "merge?into=Zed": "There is no observer 'Zed'.",
        "merge?into=ann": "one observer already",
        "rename?name=J. Novak": "is taken",
        "rename?name=": "Nothing was changed",
        "part?spelling=Ann": "not merged",
        "part?spelling=J. Novak": "not a spelling of Ann",
        "leave-out?from=2018-03-02&to=2018-03-01": "before it begins",
        "recalibrate?from=March": "is no day",
        "take-back?change=1": "no such left-out period",
    }.items():
        for answer in keeper.get(f"{ann}/{asked}"), keeper.post(f"{ann}/{asked}", data={"reason": "Why"}):
            refusal = html.unescape(re.search(r'role="alert">(.*?)</p>', answer.text)[1])
            assert (answer.status_code, words in refusal, "sunspotdb" in refusal) == (422, True, False), refusal
    assert keeper.get(f"{ann}/merge?into=%00").status_code == 400
    assert keeper.get("/keeper/observers/999").status_code == 404
    assert (db.one("SELECT count(*) FROM core.changes"), db.one("SELECT count(*) FROM desk.acts")) == (1, 0)


def test_a_change_whose_effect_is_no_longer_that_shown_is_shown_again(db, keeper):
    path = f"{address(db, 'Ann')}/leave-out"
    shown = token(keeper.get(path).text)
    assert "Say why" in keeper.post(path, data={"effect": shown}).text
    db.load("Ann,2018-03-05,09:00,3,2,9", name="more.csv")
    again = keeper.post(path, data={"effect": shown, "reason": "Fog"})
    assert (again.status_code, "2 drawings so far" in again.text) == (409, True)
    assert db.rows("SELECT * FROM observer_facts") == []


def test_a_newcomer_is_entered_and_tied_to_an_account(db, keeper):
    page = keeper.post("/keeper/observers", data={"name": " Bea "}).location
    assert keeper.post(f"{page}/account", data={"account": "kim"}).status_code == 303
    assert "The account Kim is this observer" in keeper.get(page).text
    assert keeper.post(f"{page}/account", data={"account": "nobody"}).status_code == 422
    db.load("BEA,2018-03-05,09:00,3,2,9", name="more.csv")
    assert "Drawings: 1," in keeper.get(page).text
    keeper.post(f"{page}/account", data={"account": "Kim", "untie": "1"})
    assert "tied to no observer" in db.refused("observers", "untie", "Kim")


@pytest.mark.parametrize(
    ("one", "other", "suggested"),
    [
        ("Novák Jan", "J. Novak", True),
        ("Dvorak", "Dvořák", True),
        ("Dvorak", "Dovrak", True),
        ("Eva Dvorak", "Eva Dvork", True),
        ("Jan Novák", "Jan Dvořák", False),
        ("Observer A", "Observer B", False),
        ("ABCDE (net)", "ABCDF (net)", False),
        ("Ann", "Anna", False),
    ],
)
def test_likely_spellings(one, other, suggested):
    large, small = (roster.Observer(n, name, {name: n}, n, None, None) for n, name in [(2, one), (1, other)])
    assert roster.likely_the_same([large, small]) == [(small, large)] * suggested


def test_the_desk_opens_last_month_until_the_tenth():
    days = date(2020, 1, 1), date(2020, 1, 10), date(2020, 1, 11), date(2020, 3, 31)
    assert [f"{ties.month_to_open(day)}" for day in days] == ["2019-12-01", "2019-12-01", "2020-01-01", "2020-03-01"]
