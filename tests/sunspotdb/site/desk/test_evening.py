import re

LOG = """\
Pozorovatel;Datum;Skupiny;Skvrny;Poznámka
Dvořák;01/03/2018;2;9;řídká oblačnost
Dvořák;02/03/2018;3;1;žádné potíže
Dvořák;03/03/2018;3;14;
Dvořák;04/03/2018;0;0;
"""


def volunteers_evening(db, page, address, look=lambda step: None):
    """`look` is called at each step, for whoever wants to see the pages."""

    def press(name):
        starting = re.compile(f"^{name}")
        with page.expect_navigation():
            page.get_by_role("button", name=starting).or_(page.get_by_role("link", name=starting)).first.click()
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), name
        look(name)

    def march():
        return db.rows("SELECT date_part('day', day), groups, spots FROM drawings WHERE observer = 'Dvořák' ORDER BY 1")

    page.goto(address + db.json("accounts", "invite", "Dana", "--role", "digitiser")["path"])
    look("Invitation")
    page.get_by_label("Choose a password").fill("tři sluneční skvrny")
    press("Accept and sign in")

    page.get_by_label("Files").set_input_files(db.write(LOG.encode("windows-1250"), "deník.csv"))
    press("Preview")
    press("day first: 2018-03-01")
    assert march() == []
    press("Import")
    assert march() == [(1, 2, 9), (3, 3, 14), (4, 0, 0)]

    press("Mend it")
    page.get_by_label("Spots", exact=True).fill("11")
    page.get_by_label("Reason").fill("a digit was missing")
    with page.expect_navigation():
        page.get_by_label("Reason").press("Enter")
    mended = [(1, 2, 9), (2, 3, 11), (3, 3, 14), (4, 0, 0)]
    assert march() == mended

    press("Type a month")
    page.get_by_label("Observer").fill("Dvořák")
    page.get_by_label("Month").select_option(label="March")
    page.get_by_label("Year").fill("2018")
    press("Open the month")
    typed = [(5, 0, 0), (6, 1, 2), (8, 2, 7)]
    for day, groups, spots in typed:
        page.get_by_label(f"Groups, day {day}", exact=True).fill(str(groups))
        page.get_by_label(f"Spots, day {day}", exact=True).fill(str(spots))
    press("Save the month")
    assert march() == mended + typed

    press("See the new days")
    press("Undo this import")
    assert march() == mended + typed
    press("Undo the import")
    assert march() == mended


def test_a_volunteers_evening(db, served, page):
    volunteers_evening(db, page, served(db))
    assert db.rows("SELECT DISTINCT author FROM changes") == [("Dana",)]
    assert page.faults == []
