import re

import pytest
from playwright.sync_api import expect

from sunspotdb.site.context import SESSION_COOKIE
from tests.sunspotdb.site.desk.sheets.test_measuring_sheets import GROUPS, sheet


def test_sheets_are_sent_typed_and_measured_and_a_released_day_leads_back_to_one(db, served, signed_in, page):
    def press(name):
        with page.expect_navigation():
            page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), name

    def on_screen(x, y):
        page.locator(".sheet-frame").scroll_into_view_if_needed()
        paper = page.locator(".sheet-paper").bounding_box()
        return paper["x"] + x * paper["width"] / 300, paper["y"] + y * paper["width"] / 300

    def drag(start, end):
        page.mouse.move(*on_screen(*start))
        page.mouse.down()
        page.mouse.move(*on_screen(*end), steps=2)
        page.mouse.up()

    site, session = served(db), signed_in(db).get_cookie(SESSION_COOKIE).value
    page.context.add_cookies([{"name": SESSION_COOKIE, "value": session, "url": site}])
    page.goto(f"{site}/desk/uploads")
    page.get_by_label("Files").set_input_files([db.write(sheet(n).jpeg, f"2020-10-0{n}_09-00.jpg") for n in (1, 2, 3)])
    press("Preview")
    page.get_by_label("Observer").first.fill("Anna")
    page.keyboard.press("Enter")
    press(re.compile("^Import"))
    page.get_by_text("Sheets added").wait_for()

    page.goto(f"{site}/desk/sheets/")
    press("Type the next sheet")
    for seeing in "234":
        expect(page.get_by_label("Seeing")).to_be_focused()
        with page.expect_navigation():
            page.keyboard.type(f"{seeing}\n3\n13\n")
    assert db.rows("SELECT quality, groups, spots FROM drawings ORDER BY day") == [(2, 3, 13), (3, 3, 13), (4, 3, 13)]

    page.goto(f"{site}/desk/sheets/measure")
    page.get_by_label("Celestial north").check()
    page.get_by_label("On the left").check()
    first, second, third = sheet(1).marks
    astray = third[0], third[1] + 60
    drag((150, 100), (170, 120))  # This makes no mark.
    for point, typed in [(first, "3\nc"), ((150, 90), "5"), (second, "9"), (astray, "1")]:
        page.mouse.click(*on_screen(*point))
        page.keyboard.type(typed)
    page.get_by_label("Remove this mark").nth(1).click()
    expect(page.get_by_text("Agree")).to_have_count(2)
    drag(astray, third)
    expect(page.locator("#marks tr").last).to_contain_text(re.compile(r"[89]\.\d°\sN,\s+(49|50)\.\d°\sW"))
    press("Save and go on")
    stored = db.rows("SELECT latitude, central_meridian_distance, spots FROM sunspot_groups ORDER BY 2")
    assert [tuple(map(float, row)) for row in stored] == [pytest.approx(group, abs=0.9) for group in GROUPS]
    expect(page.get_by_role("heading", level=1)).to_contain_text("2020-10-02")

    db.ok("compose", "--min-drawings", 1)
    db.ok("release", "--run", 1)
    page.goto(f"{site}/day/2020-10-01")
    expect(page.get_by_role("link", name="Version 1.0")).to_be_visible()
    page.locator("a.sheet-small").click()
    expect(page.locator(".sheet-view .sheet-mark")).to_have_count(3)
    page.wait_for_function("() => document.querySelector('.sheet-view img').naturalWidth > 0")
    assert page.faults == []
