"""Months and zones that a file only half states."""

import pytest

from etl.errors import QuestionError
from tests.etl.readers.reading import read

DAYS = "day,g\n3,4\n25,6\n"


def days(text, **options):
    return [row.split("|")[1] for row in read(text, observer="X", **options).rows]


def answers(text):
    with pytest.raises(QuestionError) as asked:
        days(text)
    return [value for answer in asked.value.answers for value in answer.options.values()]


def test_a_line_that_leads_to_another_month_ends_the_heading():
    assert "2023-03-27" not in days(f"March 2023\n{DAYS}Late entry for February:\n27,3\n")
    assert "2023-03-27" in days(f"March 2023\n{DAYS}best day since February\n27,3\n")
    assert "2023-03-20" not in days("March 2023\nday,g,notes\n3,4,\n25,6,\n20,3,of February\n")


@pytest.mark.parametrize("heading", ["Março de 2023", "Mrz 23", "Month:,2023-03-01", "maart 2023 (sinds mei 1998)"])
def test_a_plain_month_is_read(heading):
    assert days(f"{heading}\n{DAYS}") == ["2023-03-03", "2023-03-25"]


def test_a_missing_month_is_asked_for_and_a_stated_one_obeyed():
    assert answers(f"Report sent 2 January 2023\nSunspots for December\n{DAYS}") == ["2022-12"]
    assert days(DAYS, month="2023-03")[0] == days(f"March 2023\n{DAYS}", month="2023-04")[0] == "2023-03-03"


@pytest.mark.parametrize(
    ("title", "remark", "zone"),
    [
        ("time", "N.B. ora solare (TU+1)", "TU+1"),
        ("time", "Times are local; subtract 2 hours to get UT.", "+02:00"),
        ("UT", "All times JST", "JST"),
    ],
)
def test_the_stated_zone_is_among_the_answers(title, remark, zone):
    assert zone in answers(f"date,{title},g\n2023-03-03,09:10,4\n2023-03-04,09:10,4\n{remark}\n")


def test_a_heading_settles_the_century():
    assert days("March 1923\ndate;g\n3.03.23;4\n14.03.23;5\n")[0] == "1923-03-03"


def test_ut_is_no_guess_for_the_time_of_a_place():
    assert answers("date,time,g\n2023-03-03,09:10,4\nHorário de Brasília\n") == []
