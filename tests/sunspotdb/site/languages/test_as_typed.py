"""What a person types is read as they write it, and each language's template imports as it is."""

from datetime import date

import pytest
from werkzeug.datastructures import MultiDict

from etl.edits import typed_values
from etl.edits.months import comparing, grid
from etl.edits.months.grid import Month, Row, Values
from etl.notation.moments import typed_dates
from etl.notation.seeing import QualityScale
from etl.template import CSV, TemplateTitles
from store.errors import SunspotError
from sunspotdb import languages
from sunspotdb.languages import blank_table, cities
from sunspotdb.site.desk.sheets import measure_form
from tests.sunspotdb.site.desk.test_guards import inputs
from tests.sunspotdb.site.desk.uploads.test_uploads import HEAD, send, take, words

DAY = date(2001, 3, 28)
FILLED = ["Dvořák", "28.03.2001", "9:45", "3,5", "5", "20", "Úpice", "refraktor", "2", "3", "8", "12"]
every_language = pytest.mark.parametrize("code", languages.codes())


def typed_in_a_row(**cells):
    """As the month's grid, a sheet's counts and its measurement read them."""
    return comparing.read(Month("Ann", DAY.replace(day=1)), Row(DAY, typed=Values(groups="0", **cells)))


@pytest.mark.parametrize("typed", ["9,25", "9.25", "925", "9,25 UT", "10.25 SEČ", "9.25 hod.", "9,25–9,40", "９.２５"])
def test_a_time_is_a_clocks(typed):
    assert typed_in_a_row(time=typed).time == "09:25"


@pytest.mark.parametrize("typed", ["9,5", "9.75 UT", "9,456", "9 25", "25,00"])
def test_a_time_that_no_clock_shows_is_refused(typed):
    with pytest.raises(SunspotError):
        typed_in_a_row(time=typed)


def test_a_decimal_comma_is_read():
    assert typed_in_a_row(quality="3,5").quality == "3.5"
    assert QualityScale.parse("0,5..4,5") == QualityScale(0.5, 4.5)
    assert QualityScale.parse("P=1,5,1=5,2=4,5").grades == {"p": 1.5, "1": 5, "2": 4.5}
    fields = {
        "centre_x": "120,5",
        "centre_y": "80",
        "radius": "70,25",
        "turn": "−12,5",
        "top": "solar",
        "mirrored": "no",
    }
    entered = measure_form.read(MultiDict(fields))
    assert (entered.disc.centre_x, entered.disc.radius, entered.orientation.turn) == (120.5, 70.25, -12.5)


@pytest.mark.parametrize(
    "typed", ["28. 3. 2001", "28.03.2001 r.", "28. března 2001", "28 marca 2001 roku", "28 III 2001"]
)
def test_a_date_is_read(typed):
    assert typed_values.checked_day(typed) == DAY
    assert typed_dates.meanings(typed) == ["2001-03-28"]


@every_language
def test_what_pages_print_is_read_back(code):
    language = languages.named(code)
    for day in (date(2001, month, 4) for month in range(1, 13)):
        for printed in (language.date_in_digits(day), language.day(day)):
            assert typed_values.checked_day(printed) == day
            assert typed_dates.meanings(printed) == [str(day)]
        assert grid.first_day(language.month(day)) == day.replace(day=1)


@pytest.mark.parametrize("typed", ["28. 3. 2001", "2001", "březen", "13/2001", "3/4/2001"])
def test_what_is_not_a_month_is_not_taken_for_one(typed):
    with pytest.raises(SunspotError):
        grid.first_day(typed)


def test_a_time_zone_may_be_named_by_its_city_in_the_pages_language():
    assert cities.zone_of("praha", languages.named("cs")) == "Europe/Prague"
    assert cities.zone_of("Warszawa", languages.named("pl")) == "Europe/Warsaw"
    assert cities.zone_of("JST", languages.named("cs")) is None


def test_correcting_mending_and_finding_read_as_the_grid_does(db, signed_in):
    dana = signed_in(db)
    take(dana, send(dana, HEAD + "Ann,2001-03-01,2,9\nAnn,2001-03-02,3,1\n"))
    row = f"/desk/mend/row/{db.one('SELECT finding_id FROM quarantine')}"
    for address, day in ("/desk/drawings/1", "28.\xa03.\xa02001"), (row, "29 marca 2001"):
        form = inputs(dana.get(address)) | {"day": day, "quality": "3,5", "spots": "9", "reason": "a slip"}
        assert dana.post(address, data=form | {"time": "9,5"}).status_code == 422
        assert dana.post(address, data=form | {"time": "9,25"}).status_code == 303
    stored = db.rows("SELECT day::text, time::text, quality FROM drawings ORDER BY day")
    assert stored == [("2001-03-28", "09:25:00", 3.5), ("2001-03-29", "09:25:00", 3.5)]
    assert '"/desk/drawings/1"' in dana.get("/desk/drawings?day=28. března 2001").text


def test_each_languages_template_imports_once_filled_with_no_question(db, signed_in):
    dana = signed_in(db)
    for code in languages.codes():
        blank = dana.get("/desk/template.csv", headers={"Accept-Language": code}).data
        separator = ";" if b";" in blank else ","
        row = [f"Dvořák {code}", *(cell.replace(separator, ".") for cell in FILLED[1:])]
        address = send(dana, blank + separator.join(row).encode(), f"{code}.csv")
        assert code == "en" or "A question" not in words(dana.get(address)), code
        take(dana, address)
    columns = "day::text, time::text, quality, groups, spots, station, instrument, groups_north, spots_south"
    expected = "2001-03-28", "09:45:00", 3.5, 5, 20, "Úpice", "refraktor", 2, 12
    assert db.rows(f"SELECT {columns} FROM drawings") == [expected] * len(languages.codes())


def test_the_template_has_the_separator_that_excel_expects():
    titles = (
        "observer,date,time,quality,groups,spots,station,instrument,groups_north,groups_south,spots_north,spots_south"
    )
    assert blank_table.csv(languages.ENGLISH) == CSV == f"\ufeff{titles}\r\n".encode()
    assert blank_table.csv(languages.named("cs")).decode().startswith("\ufeffpozorovatel;datum;")


@pytest.mark.parametrize(("phrase", "title"), [(TemplateTitles.SPOTS, "flíčky"), (TemplateTitles.DATE, "skupiny")])
def test_a_translator_is_told_of_a_title_that_would_be_misread(phrase, title):
    assert title in blank_table.fault(phrase.key, title)
    assert blank_table.fault(phrase.key, languages.named("cs").said(phrase())) is None
