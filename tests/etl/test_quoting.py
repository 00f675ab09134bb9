"""What the importer quotes of a row reaches a page as dates and numbers, which a language can write its own way."""

from datetime import date

import pytest

from etl.wording.terms import in_brief, quoted


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        ("day", "2020-03-01", date(2020, 3, 1)),
        ("day", "20200301", "20200301"),
        ("day", "2020-02-30", "2020-02-30"),
        ("quality", "2.5", 2.5),
        ("quality", "3", "3"),
        ("station", "2.5", "2.5"),
    ],
)
def test_a_field_becomes_a_date_or_a_number_only_if_its_english_stays_the_same(name, written, expected):
    assert quoted(name, written) == expected


def test_a_row_in_brief_keeps_its_day_as_a_date():
    brief = in_brief({"observer": "Ann", "day": "2020-03-01", "groups": "1"})
    assert brief == "Ann, 2020-03-01, 1 group"
    assert date(2020, 3, 1) in brief.values["items"]
