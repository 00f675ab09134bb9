import re

from etl.wording.reading.moments import Dates
from sunspotdb import languages
from sunspotdb.languages import markup
from sunspotdb.site.desk.month_form import GridRows

LOG = """\
Pozorovatel;Datum;Skupiny;Skvrny;Poznámka
Dvořák;01/03/2018;2;9;řídká oblačnost
Dvořák;02/03/2018;3;1;žádné potíže
Dvořák;03/03/2018;3;14;
Dvořák;04/03/2018;0;0;
"""
NEEDS_A_PERSON = "{n:,} of this file's rows or warnings {n:needs|need} a person. <mend>Mend {n:it|them}</mend>."


def czech(english, **values):
    """As the catalogue has it today, so that a translator may mend a word. Of a message with a link, the link."""
    with languages.speaking(languages.named("cs")):
        said = languages.said(english) if hasattr(english, "phrase") else markup.translate(english, **values)
    assert said != english
    link = re.search("<a .*?>(.*?)</a>", said)
    return link[1] if link else str(said)


def test_a_czech_volunteers_evening(db, served, page):
    def press(name):
        starting = re.compile(f"^{re.escape(name)}")
        with page.expect_navigation():
            page.get_by_role("button", name=starting).or_(page.get_by_role("link", name=starting)).first.click()
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), name
        assert page.get_attribute("html", "lang") == "cs"

    def march():
        return db.rows("SELECT date_part('day', day), groups, spots FROM drawings WHERE observer = 'Dvořák' ORDER BY 1")

    page.goto(served(db) + db.json("accounts", "invite", "Dana", "--role", "digitiser")["path"] + "?lang=cs")
    page.get_by_label("heslo").fill("tři sluneční skvrny")
    press(czech("Accept and sign in"))

    page.get_by_label(czech("Files")).set_input_files(db.write(LOG.encode("windows-1250"), "deník.csv"))
    press(czech("Preview", context="verb"))
    press(czech(Dates.DAY_FIRST()))
    assert march() == []
    press(czech("Import", context="verb"))
    assert march() == [(1, 2, 9), (3, 3, 14), (4, 0, 0)]

    press(czech(NEEDS_A_PERSON, n=1, mend="/"))
    page.get_by_label(czech("Spots"), exact=True).fill("11")
    page.get_by_label(czech("Reason")).fill("chyběla číslice")
    with page.expect_navigation():
        page.get_by_label(czech("Reason")).press("Enter")
    mended = [(1, 2, 9), (2, 3, 11), (3, 3, 14), (4, 0, 0)]
    assert march() == mended

    press(czech("Type a month"))
    page.get_by_label(czech("Observer")).fill("Dvořák")
    page.get_by_label(czech("Month"), exact=True).select_option(label="březen")
    page.get_by_label(czech("Year")).fill("2018")
    press(czech("Open the month"))
    typed = [(5, 0, 0), (6, 1, 2), (8, 2, 7)]
    for day, groups, spots in typed:
        page.get_by_label(f"Skupiny, {czech(GridRows.FIRST(day=day))}", exact=True).fill(str(groups))
        page.get_by_label(f"Skvrny, {czech(GridRows.FIRST(day=day))}", exact=True).fill(str(spots))
    press(czech("Save the month"))
    assert march() == mended + typed

    press(czech("See the new days against the network, or undo them"))
    press(czech("Undo this import…"))
    assert march() == mended + typed
    press(czech("Undo the import"))
    assert march() == mended
    assert db.rows("SELECT DISTINCT author FROM changes") == [("Dana",)]
    assert page.faults == []
