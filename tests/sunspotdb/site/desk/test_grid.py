"""The grid of a month, used as a spreadsheet would be."""

import re

from store.register import ties
from tests.sunspotdb.site.desk import test_months
from tests.sunspotdb.site.desk.test_months import HEADER, MARCH, form
from tests.support import PASSWORD

dana = test_months.dana
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
PASTED = "cells => cells.filter((cell) => cell.value).map((cell) => `${cell.name}=${cell.value}`).join(' ')"
TWO_DAYS = "groups-5=2 spots-5=7 groups-6=1 spots-6=3"
DAYS_OR_SEEING = "2\t3\t11\t41\n5\t4\t15\t55"
BLOCKS = [
    ("groups-5", "2\t7\r\n1\t3\r\n", TWO_DAYS),
    ("time-5", "2 7\n1  3", TWO_DAYS),
    ("time-5", "2;7;27\n1;3;13", TWO_DAYS),
    ("spots-20", "Den;f;Počet skupin;R\n5;7;2;27\n6;3;1;13", TWO_DAYS),
    ("time-2", "Day, Time (UT), g, f\n5, 8:05, 2, 7", "time-5=8:05 groups-5=2 spots-5=7"),
    *[
        ("time-2", f"{titles}\n5. 3. 2020;8:05;2,5;2;7;27", "time-5=8:05 quality-5=2,5 groups-5=2 spots-5=7")
        for titles in (
            "Den;Čas (UT);Podmínky;Skupiny;Skvrny;R",
            "Datum;Čas pozorování;Pozorovací podmínky;Počet skupin;Počet skvrn;Relativní číslo",
            "Dzień;Czas (UT);Warunki;Grupy;Plamy;R",
            "Data;Godzina (UT);Warunki obserwacji;Liczba grup;Liczba plam;Liczba Wolfa",
        )
    ],
    ("time-2", "Dzień;Godzina;Minuta;Grupy\n5;8;15;2", ""),
    ("time-2", "Day, Time (JST), g, f\n5, 8:05, 2, 7", ""),
    ("time-2", "Day Time (JST) g f\n5 8:05 2 7", ""),
    ("time-2", "date,time,ng,nf,sg,sf,remarks\n2,8:05,1,4,2,7,\n3,9:00,2,5,0,0,", ""),
    ("time-2", "Day;Groups N;Spots N\n5;2;7", ""),
    ("time-2", "observer,date,groups,spots\nAnn,2020-03-05,2,10\nBen,2020-03-06,7,50", ""),
    ("time-2", "Ann,2020-03-05,2,10\nBen,2020-03-06,7,50", ""),
    ("time-2", "Ben's counts\nDay;g;f\n5;2;7", ""),
    ("time-2", "Day;g;f\n5 Apr;2;7", ""),
    ("time-2", "5\t2\t7\t27\n6\t1\t3\t13", TWO_DAYS),
    ("time-2", DAYS_OR_SEEING, ""),
    ("groups-5", "2\t7\t27\n1\t3\t13", TWO_DAYS),
    ("groups-5", "2 10\n\n3 11\n- -\n4 12", "groups-5=2 spots-5=10 groups-7=3 spots-7=11 groups-9=4 spots-9=12"),
    ("groups-5", "5 2\n6 3\n7 1\n9 2", ""),
    ("time-2", "5.3.2020\t2\t7\n6.3.2020\t1\t3", TWO_DAYS),
    ("time-2", "5 2 7\n6 1 3\n7\n8", TWO_DAYS),
    ("time-2", "5\t9,45\t4\t2\t7", "time-5=9,45 quality-5=4 groups-5=2 spots-5=7"),
    ("time-5", "9:45,6,7", "time-5=9:45 groups-5=6 spots-5=7"),
    ("time-5", "9:45,2,7", ""),
    ("spots-5", "7\n\n3", "spots-5=7 spots-7=3"),
    ("time-5", "9:45 4 2 7\n9:50 1 3", ""),
    ("groups-31", "2\t7\n1\t3", ""),
    ("time-2", "5.4.2020\t2\t7", ""),
    ("time-2", "Day;g\n5;2\n5;3", ""),
]


def test_times_are_read_as_on_a_clock_but_not_beside_decimal_hours(db, dana):
    times = {2: "9.45", 3: "9,45", 4: "945", 5: "9.30"}
    fields = form(dana.get(MARCH)) | {f"time-{day}": time for day, time in times.items()}
    fields |= {f"groups-{day}": "1" for day in times}
    for decimal in ("9.5", "9.75"):
        refused = dana.post(MARCH, data=fields | {"time-5": decimal}).text
        assert "is not hours and minutes" in refused
        assert refused.count("may be in decimal hours too") == 2
    assert "several values" in dana.post(MARCH, data=fields | {"spots-2": "1 120"}).text
    dana.post(MARCH, data=fields)
    assert db.drawings("time::text")[2:] == [("09:45:00",)] * 3 + [("09:30:00",)]


def test_emptying_asks_unless_the_drawing_is_ones_own_typing(db, dana):
    dana.post(MARCH, data=form(dana.get(MARCH)) | {"groups-2": "1"})
    emptied = dict.fromkeys(["groups-2", "time-1", "groups-1", "spots-1"], "")
    asked = dana.post(MARCH, data=form(dana.get(MARCH)) | emptied)
    assert (asked.text.count("Withdraw this drawing"), len(db.drawings())) == (1, 3)
    assert "log.csv (time 08:00, groups 1, spots 5)" in asked.text
    assert dana.post(MARCH, data=form(asked) | {"withdraw": ""}).status_code == 422
    dana.post(MARCH, data=form(asked))
    assert db.drawings("groups") == [(2,)]


def test_rows_set_aside_and_totals_are_shown(db, dana):
    rows = "JAN NOVAK,2020-03-07,,3,2", "Eva,2020-03-08,,4,2", "Jan Novak,2020-03-09,,0,0"
    db.load(*rows, header=HEADER, name="more.csv")
    page = dana.get(MARCH).text
    [address] = re.findall(r'href="([^"]*)">Mend this row', page)
    assert "2020-03-07" in dana.get(address).text
    assert re.findall(r'<td class="r">(\d+)', page) == ["15", "26", "0"]
    assert re.findall(r'-of-sunspot_number">(.*?)<', page) == ["2", "20.5", "10.2"]


def test_a_czech_grid_has_its_own_weekdays_and_commas(db, dana):
    czech = f"{MARCH}&lang=cs"
    fields = form(dana.get(czech, follow_redirects=True)) | {"quality-2": "2,5", "groups-2": "1", "spots-2": "2"}
    page = dana.post(czech, data=fields, follow_redirects=True).text
    assert "2 <small>po</small>" in page and 'aria-label="Skupiny, den 2"' in page
    assert re.findall(r'-of-sunspot_number">(.*?)<', page) == ["2", "32,5", "16,2"]
    assert db.drawings("quality")[-1] == (2.5,)


def test_an_account_opens_on_its_observers_month(db, dana):
    with db.database.transaction() as connection:
        ties.tie(connection, "Dana", db.one("SELECT observer_id FROM core.observers"))
    assert dana.get("/desk/month").location.endswith("?observer=Jan+Novak")
    assert "Open the month" in dana.get("/desk/month?observer=Jan+Novak").text


def test_a_pasted_block_lands_in_its_cells_or_not_at_all(db, dana, served, page):
    page.goto(f"{served(db)}{MARCH}")
    page.get_by_label("Name").fill("Dana")
    page.locator("[type=password]").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    for cell, text, landed in BLOCKS:
        page.locator(f"#{cell}").evaluate(PASTE, text)
        assert page.locator("input.pasted").evaluate_all(PASTED) == landed, text
        assert page.locator("#pasted [role=status]").inner_text().startswith("Pasted" if landed else "Nothing")
        page.get_by_text("Take the paste back").dispatch_event("click")
    page.locator("#time-2").evaluate(PASTE, "Day;Observer;g\n5;Ben;2")
    assert "Send files" in dana.get(page.locator("#pasted a:visible").get_attribute("href")).text
    page.locator("#time-2").evaluate(PASTE, DAYS_OR_SEEING)
    page.locator("#pasted select").first.select_option("day")
    assert page.locator("input.pasted").evaluate_all(PASTED) == "groups-2=3 spots-2=11 groups-5=4 spots-5=15"
    page.get_by_text("Take the paste back").dispatch_event("click")
    page.locator("#groups-5").evaluate(PASTE, "7\t2")
    page.locator("#pasted select").first.select_option("spots")
    page.locator("#pasted select").last.select_option("groups")
    assert page.locator("#mean-of-sunspot_number").inner_text() == "23.8"
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.locator("#save").click()
    page.get_by_text("1 added").wait_for()
    assert page.locator("#mean-of-sunspot_number").inner_text() == "23.8"
    assert db.drawings("groups, spots")[2:] == [(2, 7)]
