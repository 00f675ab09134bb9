from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etl.notation.moments.typed_dates import meanings


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2001", ["2001"]),
        *((month, ["2001-03"]) for month in ("3/2001", "2001-03", "March 2001", "březen 2001", "3. 2001", "2001 mar")),
        *((day, ["2001-03-28"]) for day in ("28/3/2001", "3/28/2001", "March 28th, 2001", "28 marca 2001 r.")),
        ("3/3/2001", ["2001-03-03"]),
        ("3/4/2001", ["2001-03-04", "2001-04-03"]),
        *((other, []) for other in ("", "soon", "28.3.01", "30.2.2001", "13/2001", "2001 2002", "1 2 3 2001")),
    ],
)
def test_what_is_meant(written, meant):
    assert meanings(written) == meant


@given(st.dates(date(1600, 1, 1), date(2999, 12, 31)))
def test_a_day_is_read_back(day):
    for written in (str(day), f"{day.day}.{day.month}.{day.year}", f"{day:%d. %m. %Y}", f"{day:%d %B %Y}"):
        assert meanings(written) == [str(day)]


def test_a_date_with_two_meanings_is_asked_about(db, site):
    visitor = site(db)
    assert visitor.get("/go?date=28.3.2001").location == "/day/2001-03-28"
    asked = visitor.get("/go?date=3/4/2001").text
    assert '"/day/2001-03-04">4 March 2001<' in asked
    assert '"/day/2001-04-03">3 April 2001<' in asked
