import re
from datetime import date
from html import unescape

import pytest

from etl.archive.marking import Mark, Measurement
from etl.geometry.sheet import Disc, Orientation
from etl.pictures import simulated
from etl.scans import measuring
from sunspotdb.site.context import SESSION_COOKIE

NAMES = {"Anna": ["hush202003010900", "hush202003020930", "hush202003031000", "cover"], "Bert": ["b202003010800"]}


def _add_sheets(client):
    """Scans 1 to 3 are Anna's first three days, 4 is hers without a date, and 5 is Bert's."""
    for observer, names in NAMES.items():
        pictures = [simulated.sheet(date(2020, 3, 1), seed=sum(name.encode()), size=240) for name in names]
        paths = [client.write(picture, f"{name}.jpg") for name, (picture, *_) in zip(names, pictures, strict=True)]
        client.ok("scans", "add", *paths, "--observer", observer)
    assert client.rows("SELECT source FROM scans ORDER BY scan_id")[3] == ("cover.jpg",)


@pytest.fixture
def db(prepared):
    return prepared(_add_sheets)


def form_of(page):
    found = re.findall(r'<input [^>]*?name="(\w+)" value="([^"]*)"', page.text)
    return {name: unescape(value) for name, value in found}


def focus_of(page):
    return re.search(r'<input name="(\w+)"[^>]* autofocus', page.text)[1]


def send(visitor, page, **typed):
    address = unescape(re.search(r'action="(/desk/sheets/[^"]*)"', page.text)[1])
    return visitor.post(address, data=form_of(page) | typed, follow_redirects=True)


def begin(visitor, query=""):
    return visitor.get(f"/desk/sheets/next{query}", follow_redirects=True)


def number(page):
    return page.request.path.removeprefix("/desk/sheets/")


def test_sheets_come_one_after_another_and_nothing_is_stored_twice(db, signed_in):
    dana = signed_in(db)
    first = begin(dana, "?observer=1")
    assert (form_of(first)["day"], form_of(first)["time"], focus_of(first)) == ("2020-03-01", "09:00", "quality")
    assert '<img src="/sheets/2.jpg"' in first.text

    faulty = send(dana, first, quality="<9", groups="2", spots="7")
    assert (faulty.status_code, focus_of(faulty), form_of(faulty)["quality"]) == (422, "quality", "<9")
    assert 'id="quality-problem"' in faulty.text and form_of(faulty)["spots"] == "7" and db.drawings() == []

    second = send(dana, faulty, quality="3")
    assert number(second) == "2" and "Seeing 3, groups 2, spots 7" in second.text
    assert 'href="/desk/sheets/1?observer=1"' in second.text
    changes = db.one("SELECT count(*) FROM changes")
    assert number(send(dana, faulty, quality="3")) == "2" and db.one("SELECT count(*) FROM changes") == changes
    assert number(send(dana, dana.get("/desk/sheets/1?observer=1"), spots="8")) == "2"
    assert db.drawings() == [("Anna", "2020-03-01", 2, 8)]

    undated = send(dana, send(dana, second, action="skip"), groups="0")
    assert (number(undated), focus_of(undated)) == ("4", "day")
    skipped = send(dana, undated, action="set_aside")
    assert number(skipped) == "2"
    end = send(dana, skipped, groups="1", spots="1")
    assert number(end) == "" and "sheets are all done" in end.text and "cover.jpg" in end.text and "Bert" in end.text
    send(dana, dana.get("/desk/sheets/4"), action="bring_back")
    assert number(begin(dana, "?observer=1")) == "4"
    assert db.rows("SELECT DISTINCT author FROM drawing_history") == [("Dana",)]


def test_two_people_get_different_sheets_and_overwrite_nothing_in_silence(db, signed_in):
    dana, otto = signed_in(db), signed_in(db, "Otto")
    danas = begin(dana)
    assert (number(danas), number(begin(otto)), number(begin(dana))) == ("1", "3", "1")
    assert "Dana is typing this sheet" in otto.get("/desk/sheets/1").text

    db.rows("UPDATE desk.sheet_turns SET held_until = now() RETURNING 1")
    ottos = begin(otto)
    assert number(ottos) == "1"
    send(otto, ottos, groups="1", spots="4")
    assert send(dana, danas, action="set_aside").status_code == 422
    asked = send(dana, danas, groups="1", spots="5")
    assert asked.status_code == 422 and "meanwhile" in asked.text and form_of(asked)["spots"] == "5"
    agreed = re.search(r'name="agreed" value="(\w+)"', asked.text)[1]
    assert send(dana, asked).status_code == send(dana, asked, spots="6", agreed=agreed).status_code == 422
    assert db.drawings() == [("Anna", "2020-03-01", 1, 4)]
    assert send(dana, asked, agreed=agreed).status_code == 200
    assert db.drawings() == [("Anna", "2020-03-01", 1, 5)]


def test_sheets_are_shown_with_their_marks_to_those_who_may_see_them(db, site, signed_in):
    stranger, rita, kay = site(db), signed_in(db, "Rita", "researcher"), signed_in(db, "Kay", "keeper")
    db.load("Anna,2020-03-01,09:00,,1,4", "Anna,2020-03-02,09:30,,3,1")
    with db.database.transaction() as connection:
        measuring.save(connection, 1, Measurement(Disc(90, 90, 60), Orientation("solar"), (Mark(100, 80, 4, "C"),)))
    for address in ("/day/2020-03-01", "/desk/drawings/1", "/sheets/1"):
        assert 'class="sheet-mark"' in kay.get(address).text, address
    assert 'href="/sheets/2"' in kay.get("/desk/mend").text
    assert kay.get("/day/2020-03-01").cache_control.no_store

    picture = rita.get("/sheets/1.jpg")
    again = {"If-None-Match": picture.headers["ETag"]}
    assert picture.data.startswith(b"\xff\xd8") and picture.headers["Cache-Control"] == "private, no-cache"
    assert rita.get("/sheets/1.jpg", headers=again).status_code == 304
    assert stranger.get("/sheets/1.jpg", headers=again).status_code == 403
    assert stranger.get("/sheets/1").location.startswith("/sign-in?next=")
    closed = stranger.get("/day/2020-03-01")
    assert "Sign in to see them" in closed.text and "/sheets/1" not in closed.text
    assert "Sign in to see" not in stranger.get("/day/2020-03-03").text

    assert "signed-in or everyone" in db.refused("network", "--sheets", "all")
    kay.post("/keeper/settings/network", data={"sheets": "everyone"})
    assert db.json("network")["sheets"] == "everyone" and "Opened the sheets" in db.one("SELECT message FROM desk.acts")
    opened = stranger.get("/day/2020-03-01", headers={"If-None-Match": closed.headers["ETag"]})
    assert 'href="/sheets/1"' in opened.text and "hush" not in opened.text + stranger.get("/sheets/1").text
    assert stranger.get("/sheets/1.jpg").data == picture.data

    send(kay, kay.get("/desk/sheets/4"), action="set_aside")
    for address in ("/sheets/3", "/sheets/3.jpg", "/sheets/4", "/sheets/4.jpg"):
        assert [each.get(address).status_code for each in (stranger, rita, kay)] == [404, 404, 200], address
    db.ok("undo", db.one("SELECT import_id FROM scans WHERE scan_id = 1"))
    assert [each.get("/sheets/1.jpg", headers=again).status_code for each in (stranger, kay)] == [404, 404]
    db.ok("network", "--sheets", "signed-in")
    assert stranger.get("/sheets/5.jpg").status_code == 403


def test_keys_steer_the_sheet_and_the_next_one_opens_alike(db, signed_in, served, page):
    address, cookie = served(db), signed_in(db).get_cookie(SESSION_COOKIE).value
    page.context.add_cookies([{"name": SESSION_COOKIE, "value": cookie, "url": address}])
    page.goto(f"{address}/desk/sheets/next")
    look = "() => ['.sheet-paper', '.sheet-paper img'].map((each) => document.querySelector(each).style.cssText)"
    looks = [page.evaluate(look)]
    for key in ("PageUp", "Control+ArrowDown", "Shift+PageUp"):
        page.keyboard.press(key)
        assert page.evaluate(look) not in looks, key
        looks.append(page.evaluate(look))
    page.keyboard.type("4\n")
    page.keyboard.press("PageUp")
    at_the_counts = page.evaluate(look)
    page.keyboard.type("2\n11\n")
    page.wait_for_url("**/desk/sheets/2?*")
    assert page.evaluate(look) == looks[-1] and db.drawings() == [("Anna", "2020-03-01", 2, 11)]
    page.click("[data-zoom=whole]")
    page.wait_for_selector("[name=quality]:focus")
    page.keyboard.press("Tab")
    assert page.evaluate(look) == at_the_counts != looks[-1]
    assert page.evaluate("document.documentElement.scrollWidth") <= 380 and page.faults == []


def test_the_next_sheet_is_swapped_in_and_whatever_else_comes_loses_nothing(db, signed_in, served, page):
    address, cookie = served(db), signed_in(db).get_cookie(SESSION_COOKIE).value
    page.context.add_cookies([{"name": SESSION_COOKIE, "value": cookie, "url": address}])

    def shows(scan_id):
        page.wait_for_selector(f'.typing:has(form[action^="/desk/sheets/{scan_id}"]) img[src="/sheets/{scan_id}.jpg"]')
        return page.url.startswith(f"{address}/desk/sheets/{scan_id}")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.goto(f"{address}/desk/sheets/next?observer=2")
    page.keyboard.type("3\n1\n5\n")
    page.get_by_text("sheets are all done").wait_for()

    page.goto(f"{address}/desk/sheets/next")
    page.evaluate("window.isSamePage = true")
    page.keyboard.type("4\n2\n11\n\n")
    assert shows(2) and page.evaluate("window.isSamePage") and "2020-03-02" in page.title()
    assert "groups 2, spots 11" in page.inner_text(".just-done")
    page.go_back()
    assert shows(1) and page.input_value("[name=spots]") == "11"
    page.go_forward()
    assert shows(2)

    page.wait_for_load_state()
    page.wait_for_selector("[name=quality]:focus")
    page.keyboard.type("9\n2\n12\n")
    page.wait_for_selector("[name=quality][aria-invalid]:focus")
    page.wait_for_load_state()
    page.route("**/desk/sheets/2", lose_the_answer, times=1)
    page.keyboard.type("3\n")
    assert shows(3)
    assert db.drawings() == [("Anna", "2020-03-01", 2, 11), ("Bert", "2020-03-01", 1, 5), ("Anna", "2020-03-02", 2, 12)]

    page.wait_for_load_state()
    page.wait_for_selector("[name=quality]:focus")
    page.context.clear_cookies()
    page.keyboard.type("3\n2\n13\n")
    page.get_by_text("nothing is saved yet").wait_for()
    assert page.input_value("[name=spots]") == "13"


def confirm(visitor, page):
    return send(visitor, page, agreed=re.search(r'name="agreed" value="(\w+)"', page.text)[1])


def test_blank_spots_and_a_far_date_are_asked_about_and_the_line_goes_by_date(db, signed_in):
    dana = signed_in(db)
    dana.get("/desk/sheets/3")
    asked = send(dana, dana.get("/desk/sheets/1"), groups="2")
    assert "The spots are empty" in asked.text and db.drawings() == []
    second = confirm(dana, asked)
    assert number(second) == "2" and number(send(dana, second, groups="2")) == "3"
    assert db.one("SELECT min(source) FROM drawings") == "Typed Anna 2020-03-01 from sheet 1.csv"
    typed_file = db.one("SELECT import_id FROM imports WHERE strpos(source, 'sheet 1.') > 0")
    assert 'href="/sheets/1"' in dana.get(f"/desk/imports/{typed_file}").text

    send(dana, dana.get("/desk/sheets/3"), groups="2", spots="7")
    assert "but 7 are stored" in send(dana, dana.get("/desk/sheets/3"), spots="").text
    assert "moved from 2020-03-03" in send(dana, dana.get("/desk/sheets/3"), day="2020-03-09").text
    assert "Check the year" in send(dana, dana.get("/desk/sheets/4"), day="1920-03-04", groups="0").text
    gone = dana.post("/desk/sheets/99", data=form_of(second))
    assert gone.status_code == 404 and "nothing was saved" in gone.text
