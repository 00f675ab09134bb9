"""Headings, remarks and names: only what is understood whole sets a value, and what is half understood is said."""

import io
from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from etl.errors import QuestionError, UnreadableError
from tests.etl import samples
from tests.etl.readers.reading import read

MAY = ["X|2011-05-06||4|31", "X|2011-05-07||2|6"]
DAYS = "day;g;f\n6;4;31\n7;2;6\n"
TIMED = "date;time;g;f\n2011-05-06;17:20;4;31\n2011-05-07;18:05;2;6\n"
IN_JAPAN = ["X|2011-05-06|08:20|4|31", "X|2011-05-07|09:05|2|6"]


def workbook(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def answered(content, name="log.csv", **options):
    """The question, and the rows that its first answer gives."""
    with pytest.raises(QuestionError) as asked:
        read(content, name, observer="X", **options)
    return str(asked.value), read(content, name, observer="X", **options, **asked.value.answers[0].options).rows


@pytest.mark.parametrize(
    "heading",
    [
        "May 2011",
        "2011-05",
        "05/2011",
        "V. 2011",
        "2011年5月",
        "2011年五月",
        "mei 2011",
        "Май 2011 г.",
        "May;2011",
        "2011\nMay",
        "Month: May Year: 2011",
        "Period: May 2011",
        "Sunspot observations for May 2011",
        "Monatsbericht Mai 2011",
        "May 2011\nSolar club, founded 1977",
        "Rotation 1950\nMay 2011\nRotation 1951",
        "May 2011\nTelescope: 80 mm, bought March 2009",
        "May 2011\nPrinted 3 June 2011",
        "May 2011\nset",
        "May 2011\nlocal astronomy club",
    ],
)
def test_a_heading_gives_the_month_and_a_remark_does_not(heading):
    result = read(f"{heading}\n{DAYS}", observer="X")
    assert (result.rows, result.loud) == (MAY, "")


def test_a_line_that_only_mentions_the_month_serves_with_a_warning():
    result = read(f"Hilltop station, May 2011\n{DAYS}", observer="X")
    assert result.rows == MAY
    assert "Only 'Hilltop station, May 2011' says" in result.loud
    with pytest.raises(UnreadableError, match="no month"):
        read(f"New telescope since May 2011\n{DAYS}", observer="X")


@pytest.mark.parametrize(
    "heading",
    [
        "Junne 2011",
        "Junne",
        "Haziran 2011",
        "June 2011 (new telescope)",
        "June/July 2011\nday;g;f",
        "2012",
        "Jun-11",
        "6/11\nday;g;f",
        "Haziran\nday;g;f",
        "2011-06-01",
    ],
)
def test_a_month_does_not_stay_in_force_past_a_heading_that_was_not_understood(heading):
    result = read(f"May 2011\n{DAYS}{heading}\n8;1;1\nAugust 2011\n9;1;2\n", observer="X")
    assert result.rows == [*MAY, "X|2011-08-09||1|2"]
    assert "seems to begin another month" in result.loud


def test_a_heading_may_be_below_the_table_or_have_become_a_date():
    assert read(f"{DAYS}May 2011\n", observer="X").rows == MAY
    assert read(f"2011-05-01\n{DAYS}2011-06-01\n9;1;1\n", observer="X").rows == [*MAY, "X|2011-06-09||1|1"]


def test_january_after_december_is_of_the_next_year():
    assert read("December 2011\nday;g\n30;1\nJanuary\n2;3\n", observer="X").rows[1] == "X|2012-01-02||3"


@pytest.mark.parametrize(
    ("content", "first", "last"),
    [
        ("May 2011\nday;g\n30;1\n31;1\n1;1\n", "2011-05-30", "2011-06-01"),
        ("December 2011\nday;g\n29;1\n31;1\n2;1\n3;1\n", "2011-12-29", "2012-01-03"),
        ("May 2011\nday;g\n30;1\n1;1\n2;1\n9;1\n20;1\n28;1\n", "2011-04-30", "2011-05-28"),
        ("May 2011\nday;g\n3;1\n8;1\nday;g\n2;1\n5;1\n", "2011-05-03", "2011-06-05"),
        ("2011\ndate;g\n29.12.;1\n30.12.;1\n2.1.;1\n", "2011-12-29", "2012-01-02"),
    ],
)
def test_days_that_begin_anew_are_asked_about(content, first, last):
    rows = answered(content)[1]
    assert (rows[0], rows[-1]) == (f"X|{first}||1", f"X|{last}||1")


def test_a_log_may_run_backwards():
    assert len(read("May 2011\nday;g\n30;1\n15;1\n3;1\n1;1\n", observer="X").rows) == 4


@pytest.mark.parametrize(
    "name",
    ["2011-5.csv", "2011_05.txt", "May 2011.csv", "Ann-2011-5.csv", "201105.csv", "log201105.csv", "05.2011 Ann.csv"],
)
def test_a_month_in_the_files_name_is_offered(name):
    question, rows = answered(DAYS, name)
    assert question.startswith(f"Is {name[:-4]} May 2011?")
    assert rows == MAY


def test_sheets_name_their_months():
    table = [["day", "g", "f"], [6, 4, 31], [7, 2, 6]]
    book = workbook({"05": table, "06": table})
    question, rows = answered(book, "Ann_2011.xlsx")
    assert (question[:29], rows[:2], rows[2]) == ("Is Ann_2011 of the year 2011?", MAY, "X|2011-06-06||4|31")
    stale = workbook({"May 2011": [["April 2011"], *table]})
    assert answered(stale)[1] == MAY
    assert read(stale, observer="X", month_from="heading").rows[0] == "X|2011-04-06||4|31"


@pytest.mark.parametrize(("name", "day"), [("Totals", "15"), ("Sheet2", "01")])
def test_a_sheet_that_sums_up_the_log_is_left_out(name, day):
    header = ["date", "g", "f"]
    log = [header, ["2011-05-06", 4, 31], ["2011-05-07", 2, 6], ["2011-06-07", 1, 1]]
    book = workbook({"Log": log, name: [header, [f"2011-05-{day}", 6, 37], [f"2011-06-{day}", 1, 1]]})
    result = read(book, observer="X")
    assert result.rows == [*MAY, "X|2011-06-07||1|1"]
    assert "sum up" in result.loud


@pytest.mark.parametrize(
    "content",
    [
        TIMED + "All times JST\n",
        TIMED + "Note: times are given in UT+9\n",
        TIMED + "Time zone: Asia/Tokyo\n",
        "Alle Zeiten in JST\n" + TIMED,
        "時刻は日本時間\n" + TIMED,
        "date;time;g;f;notes\n2011-05-06;17:20;4;31;\n2011-05-07;18:05;2;6;all times JST\n",
        workbook({"Log": [row.split(";") for row in TIMED.split()], "Notes": [["Times are JST"]]}),
    ],
    ids=range(7),
)
def test_a_whole_statement_of_the_zone_is_obeyed_wherever_it_stands(content):
    assert read(content, observer="X").rows == IN_JAPAN


@pytest.mark.parametrize(
    "remark",
    [
        "my watch shows JST",
        "Times are Japan time",
        "times are not UT",
        "Sommerzeit",
        "CET in winter and CEST in summer",
        "All times local",
    ],
)
def test_a_remark_on_the_zone_is_asked_about(remark):
    with pytest.raises(UnreadableError) as asked:
        read(f"{TIMED}{remark}\n", observer="X")
    assert asked.value.asks_for == ("time_zone",)
    assert read(f"{TIMED}{remark}\n", observer="X", time_zone="+09:00").rows == IN_JAPAN


@pytest.mark.parametrize(
    "remark", ["clouds after 10 UT", "no time to draw", "local haze", "WEST limb", "Julian helped"]
)
def test_other_remarks_ask_nothing(remark):
    log = f"date;time;g;f;notes\n2011-05-06;08:20;4;31;{remark}\n2011-05-07;09:05;2;6;\n"
    assert read(log, observer="X").rows == IN_JAPAN


def test_the_calendar():
    log = "date;g\n1890-03-01;2\n"
    for content in (f"Old Style\n{log}", f"{log}All dates in the Julian calendar\n", f"Alter Stil\n{log}"):
        assert read(content, observer="X").rows == ["X|1890-03-13||2"]
    assert answered(f"He kept the Julian calendar all his life\n{log}")[1] == ["X|1890-03-13||2"]
    assert answered(f"Converted from Old Style\n{log}")[1] == ["X|1890-03-01||2"]
    assert read(f"Gregorian calendar\n{log}", observer="X").rows == ["X|1890-03-01||2"]


def test_observers_in_footers_and_remarks():
    first, second = "date;g\n2011-05-06;4\n", "2011-05-07;2\n"
    both = ["A|2011-05-06||4", "B|2011-05-07||2"]
    assert read(f"{first}Observer: A\n{second}Observer: B\n").rows == both
    assert read(f"{first}Observed by A\n").rows == both[:1]
    assert read(f"Observer: A\n{first}from here the observer is B\n{second}").rows == both[:1]
    assert read(f"Observer: A\n{first}Observer was ill\n{second}").rows == [both[0], "A|2011-05-07||2"]
    assert read(f"Observer: X, May 2011\n{DAYS}").rows == MAY


@pytest.mark.parametrize(
    "cell",
    [
        "14:05 Uhr",
        "14.05 Uhr",
        "1405-1430",
        "14:05 – 18:30 UT",
        "14h05-14h30",
        "2:05-2:30 pm",
        "2.05 p.m.",
        "午後2時05分",
        "14:05 PM",
    ],
)
def test_times_as_people_write_them(cell):
    result = read(f"date;time;g\n2011-05-06;{cell};4\n", observer="X")
    assert (result.rows, result.loud) == (["X|2011-05-06|14:05|4"], "")


@pytest.mark.parametrize("columns", ["time;AM/PM\n2011-05-06;4;2:05;PM", "hour;minute;half\n2011-05-06;4;2;5;p.m."])
def test_a_column_of_am_and_pm(columns):
    assert read(f"date;g;{columns}\n", observer="X").rows == ["X|2011-05-06|14:05|4"]


@pytest.mark.parametrize(
    "cell",
    [
        "1. Mrz 2011",
        "1er mars 2011",
        "1 maart 2011",
        "1 марта 2011 г.",
        "2011年3月1日(火)",
        "Di, 1.3.2011",
        "1st of March 2011",
    ],
)
def test_dates_as_people_write_them(cell):
    assert read(f"date;g\n{cell};4\n", observer="X").rows == ["X|2011-03-01||4"]


def test_dotted_dates_in_another_order():
    assert answered("date;g\n11.05.06;4\n11.05.07;2\n", first_year=2000)[1][0] == "X|2011-05-06||4"
    assert read("date;g\n98.05.06;4\n98.05.07;2\n", observer="X", first_year=1950).rows[0] == "X|1998-05-06||4"
    assert read("date;g\n06.05.11;4\n07.05.11;2\n", observer="X", first_year=1950).rows[0] == "X|2011-05-06||4"
    assert read("date;g\n05.06.2011;4\n05.13.2011;2\n05.14.2011;2\n", observer="X").rows[0] == "X|2011-05-06||4"


@pytest.mark.parametrize(
    "cells",
    [
        [datetime(2011, 2, 5), datetime(2011, 9, 5), "13/05/2011", "20/05/2011"],  # noqa: DTZ001
        ["2011-02-05", "2011-09-05", "2011-05-13", "2011-05-20"],
        ["2011-05-02", "2011-09-05", "2011-05-13", "2011-05-20"],
    ],
)
def test_swapped_days_and_months_are_put_in_order_with_a_warning(cells):
    result = read(samples.xlsx([["date", "g"], *([cell, 1] for cell in cells)]), observer="X")
    assert result.rows == [f"X|{date(2011, 5, day)}||1" for day in (2, 9, 13, 20)]
    assert "changed places" in result.loud


def test_a_late_addition_is_no_swap():
    result = read("date;g\n2011-05-02;1\n2011-05-13;1\n2011-05-20;1\n2011-05-09;1\n", observer="X")
    assert (result.rows[-1], result.loud) == ("X|2011-05-09||1", "")


GOOD_FILES = [
    "Observer: X\nMay 2011\nday;time;g;f\n6;08:20;4;31\n7;09:05;2;6\nJune 2011\n3;10:00;1;1\n20;10:00;1;2",
    "observer,date,time,g,f\nX,2011-05-06,08:20,4,31\nY,2011-05-07,09:05,2,6\nX,2011-05-19,09:05,2,6",
    "Observer: X\nMai 2011\nTag  g   f\n6    4  31\n7    2   6\n19   1   1",
]
REMARKS = st.builds(
    str.format,
    st.sampled_from(
        [
            "new telescope since {month} {year}",
            "club founded {year}",
            "Rotation {year}",
            "{name} visited in {month}",
            "checked by {name} {year}",
            "comet seen {month} {year}",
            "{name}",
            "page {number}",
            "{month} was cloudy",
            "compare {year}-{number}",
            "eyepiece {number} mm from {name}",
            "Observer was away in {month}",
            "Note: {name} may come in {year}",
            "big group in the north on {number} {month}",
        ]
    ),
    month=st.sampled_from(["January", "May", "June", "Dec", "März", "août"]),
    year=st.integers(1900, 2030),
    name=st.sampled_from(["Ann", "Jan Novak", "Huber", "Julian"]),
    number=st.integers(1, 31),
)


@settings(max_examples=100, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.sampled_from(GOOD_FILES), st.lists(st.tuples(st.integers(0, 8), REMARKS), min_size=1, max_size=3))
def test_remarks_anywhere_change_no_drawing(good, remarks):
    """Under a remark that may be a heading, rows are left for a person, and a warning says so."""
    expected, lines = read(good).rows, good.split("\n")
    for at, remark in remarks:
        lines.insert(at, remark)
    result = read("\n".join(lines) + "\n")
    assert set(result.rows) <= set(expected)
    assert result.rows == expected or "seems to begin another month" in result.loud
