from html.parser import HTMLParser

import pytest

from tests.support import PASSWORD

HEADER = "observer,date,time,groups,spots"
MARCH = "/desk/month/2020-03?observer=Jan+Novak"


class Inputs(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.found = {}
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        if tag == "input":
            self.found[dict(attributes)["name"]] = dict(attributes)


def form(response):
    return {name: attributes.get("value", "") for name, attributes in Inputs(response).found.items()}


@pytest.fixture
def dana(db, signed_in):
    db.load("Jan Novak,2020-03-01,08:00,1,5", "Jan Novak,2020-03-01,14:00,2,6", header=HEADER)
    return signed_in(db)


def test_choosing_finds_a_known_observer_and_warns_of_a_name_like_theirs(dana):
    assert '<option value="Jan Novak">' in dana.get("/desk/month").text
    assert dana.get("/desk/month?observer=jan+NOVAK&year=2020&month=3").location == MARCH
    assert "new to the archive" not in dana.get(MARCH).text
    for name in ("J. Novak", "Jan Novák", "Jan Nowak"):
        assert ">Jan Novak</a>?" in dana.get("/desk/month/2020-03", query_string={"observer": name}).text
    stranger = dana.get("/desk/month/2020-03", query_string={"observer": "<b>Eva"}).text
    assert "&lt;b&gt;Eva is new to the archive" in stranger
    assert "Did you mean" not in stranger


@pytest.mark.parametrize(
    "asked", ["observer=&year=2020", "observer=%3F%01&year=2020", "observer=A&year=2999", "observer=A&year=x"]
)
def test_a_bad_choice_is_asked_again(dana, asked):
    response = dana.get(f"/desk/month?month=3&{asked}")
    assert response.status_code == 400
    assert 'role="alert"' in response.text
    assert "Open the month" in response.text


def test_saving_goes_into_the_history_under_the_accounts_name_and_once(db, dana):
    fields = form(dana.get(MARCH))
    assert (fields["time-1"], fields["time-1-2"], fields["groups-31"]) == ("08:00", "14:00", "")
    fields |= {"spots-1-2": "7", "groups-2": "0", "spots-2": "0", "reason": "Misread"}
    page = dana.post(MARCH, data=fields, follow_redirects=True)
    assert "1 added, 1 revised, 0 withdrawn" in page.text
    assert f'href="/desk/imports/{db.one("SELECT max(change_id) FROM core.imports")}"' in page.text
    assert "nothing more to save" in dana.post(MARCH, data=fields, follow_redirects=True).text
    assert db.drawings("groups, spots") == [(1, 5), (2, 7), (0, 0)]
    assert db.rows("SELECT kind, reason FROM core.changes WHERE author = 'Dana' ORDER BY change_id") == [
        ("correction", "Misread"),
        ("import", None),
    ]


def test_an_error_gives_back_all_that_was_typed(db, dana):
    fields = form(dana.get(MARCH)) | {"groups-2": '"><b>', "groups-3": "4", "time-3": "0915", "reason": "Misread"}
    page = dana.post(MARCH, data=fields)
    assert (page.status_code, form(page)) == (422, fields)
    assert [Inputs(page).found[name].get("aria-describedby") for name in ("groups-2", "groups-3")] == [
        "message-2",
        None,
    ]
    assert "<b>" not in page.text
    assert len(db.drawings()) == 2


def test_a_clash_is_shown_before_it_can_be_overwritten(db, dana, signed_in):
    fields = form(dana.get(MARCH))
    signed_in(db, name="Emil").post(MARCH, data=fields | {"spots-1": "8"})
    page = dana.post(MARCH, data=fields | {"spots-1": "9"})
    assert "now has: time 08:00, groups 1, spots 8." in page.text
    assert db.drawings("spots") == [(8,), (6,)]
    dana.post(MARCH, data=form(page))
    assert db.drawings("spots") == [(9,), (6,)]


def test_more_rows_and_columns_keep_what_was_typed_and_halves_then_stay(db, dana):
    fields = form(dana.get(MARCH)) | {"groups-2": "3", "time-2": "8:00"}
    assert "groups_north-2" not in fields
    fields = form(dana.post(MARCH, data=fields | {"reshape": "halves"}))
    fields = form(dana.post(MARCH, data=fields | {"reshape": "row", "extra_day": "2"}))
    assert len(db.drawings()) == 2
    dana.post(MARCH, data=fields | {"time-2-2": "9:00", "groups_north-2-2": "1", "groups_south-2-2": "3"})
    assert db.drawings("groups, groups_south")[2:] == [(3, None), (4, 3)]
    assert form(dana.get(MARCH))["groups_south-2-2"] == "3"


def test_a_count_in_doubt_is_saved_and_shown_at_its_row(db, dana):
    db.load(*(f"{name},2020-03-05,08:00,2,10" for name in ("Eva", "Ida", "Ota")), header=HEADER, name="others.csv")
    page = dana.post(MARCH, data=form(dana.get(MARCH)) | {"groups-5": "22", "spots-5": "30"}, follow_redirects=True)
    assert "1 added" in page.text
    assert "In doubt: " in page.text
    assert Inputs(page).found["groups-5"]["aria-describedby"] == "message-5"


def test_a_damaged_form_is_refused(dana):
    for fields in ({}, {"was-32": "|" * 8}, {"was-1": "x" + "|" * 8}, {"was-1": "1|2"}):
        assert dana.post(MARCH, data=fields).status_code == 400


def test_a_month_is_typed_by_keyboard_on_a_phone_and_outlasts_its_sign_in(db, dana, served, page):
    def sign_in():
        page.get_by_label("Name").fill("Dana")
        page.locator("[type=password]").fill(PASSWORD)
        page.keyboard.press("Enter")

    page.goto(f"{served(db)}{MARCH}&halves=1")
    sign_in()
    page.locator("#keys").wait_for()
    page.context.clear_cookies()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_label("Time, day 2", exact=True).focus()
    keys = "9 : 3 0 Tab 4 ArrowRight 2 Tab 7 Enter ArrowRight ArrowRight ArrowDown 0 Tab 0 Control+Enter"
    for key in keys.split():
        page.keyboard.press(key)
    sign_in()
    page.get_by_text("2 added").wait_for()
    assert db.drawings("day::text, time::text, quality, groups, spots")[2:] == [
        ("2020-03-02", "09:30:00", 4, 2, 7),
        ("2020-03-04", None, None, 0, 0),
    ]
    assert [fault for fault in page.faults if "status of 40" not in str(fault)] == []  # Asking to sign in is no fault.
