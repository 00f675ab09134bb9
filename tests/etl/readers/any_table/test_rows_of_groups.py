"""A row is a group only if something in it shows one."""

from datetime import date, timedelta

import pytest

from etl.errors import QuestionError
from tests.etl.readers.reading import read


def by_group(header, text, rows="groups", observer="X"):
    """A row begins with its day of May 2011."""
    lines = [f"2011-05-0{row}" if row[0].isdigit() else row for row in text.split(" / ")]
    result = read("\n".join([f"date;{header}", *lines, ""]), rows=rows, observer=observer)
    result.days = " / ".join(" ".join(filter(None, row.partition("-05-0")[2].split("|"))) for row in result.rows)
    return result


@pytest.mark.parametrize(
    ("header", "rows", "days"),
    [
        ("group;lat;spots", "1;1;N10;4 / 2;cloudy;; / 3;;Regen; / 4;;;曇 / 5;-;-;- / 6;-1;;-1", "1 1 4"),
        ("NOAA;position;spots", "1;2757;N10W20;4 / 2;spotless;; / 3;;keine Flecken;", "1 1 4 / 2 0 0 / 3 0 0"),
        ("region;class;spots", "1;2757;plage; / 1;2758;Cso;3 / 2;2757;Plage;0", "1 1 3 / 2 0 0"),
        ("region;spots;note", "1;2757;;plage only / 1;2758;3;bright plage around", "1 1 3"),
        ("region;position;spots", "1;2757;N10W20;0 / 1;2758;S12E05;5 / 2;2758;S12W08;0", "1 1 5 / 2 0 0"),
        ("region;area;spots", "1;2757;0; / 1;2758;30;5 / 2;2758;30;0", "1 1 5 / 2 1"),
        ("region;position;spots", "1;2757;N10W20;0 / 1;2758;S12E05;0", "1 2"),
        ("group;spots", "2;a;2 / 2;big one;9", "2 2 11"),
        ("name;lat;cmd", "1;p;10;20 / 1;q;-12;-5", "1 2"),
        ("time;group;spots", "1;10:00;1;4 / 1;10:04;2;5 / ;10:09;3;1 / 1;10:30;1;6", "1 10:00 3 10 / 1 10:30 1 6"),
        ("time;region;spots", "1;0958;7;4 / 1;1003;8;5 / 1;1020;9;1 / 1;1020;7;3", "1 09:58 2 9 / 1 10:20 2 4"),
        ("group;spots", "1 10:00;1;4 / 1 10:04;2;5", "1 10:00 2 9"),
        ("region;spots", "1;7;1 / 1;8;1 / 2;7;2 / 2;8;2", "1 2 2 / 2 2 4"),
        ("region;spots;total spots", "1;7;4;9 / 1;8;5;9", "1 2 9"),
    ],
)
def test_plain_rows(header, rows, days):
    result = by_group(header, rows)
    assert (result.days, result.loud) == (days, "")


@pytest.mark.parametrize(
    ("header", "rows", "days", "told"),
    [
        ("group;lat;spots", "1;1;N10;4 / 2;dentist;;", "1 1 4", "nothing that shows a group"),
        ("group;lat;spots", "1;1;N10;4 / 2;x;;", "1 1 4", "nothing that shows a group"),
        ("group;spots;note", "1;1;4; / 2;0;0;overcast", "1 1 4", "not seen at all"),
        ("region;area;spots", "1;2757;10;4 / 2;2757;; / 2;2758;20;3", "1 1 4", "no spots, area or class"),
        ("group;spots", "1;1;4 / 1;2;5 / 1;total;9", "1 2 9", "taken for a total"),
        ("region;total spots", "1;7;9 / 1;8;9 / 2;8;4", "1 2 9 / 2 1 4", "day's total"),
        ("region;spots", "1;7;9 / 1;8;9 / 2;7;12 / 2;8;12 / 2;9;12", "1 2 9 / 2 3 12", "day's total"),
        ("region;spots", "1;7;9 / ;8; / 2;7;12 / ;8; / ;9;", "1 2 9 / 2 3 12", "day's total"),
        ("region;spots", "1;7;9 / 1;8;9", "1 2 18", "each group's own"),
        ("time;group;spots", "1;08:00;1;4 / 1;15:00;2;5", "1 08:00 1 4 / 1 15:00 1 5", "two drawings"),
    ],
)
def test_what_is_not_plain_is_said(header, rows, days, told):
    result = by_group(header, rows)
    assert result.days == days
    assert told in result.loud


def test_rows_with_a_place_on_the_sun_need_no_option():
    assert by_group("no;lat;num", "1;1;N10;4 / ;2;S12;5 / 2;0;;", None).days == "1 2 9 / 2 0 0"
    assert by_group("no;lat;num", "1;0;;", None).days == "1 0 0"


@pytest.mark.parametrize("lines", ["1;50.1;4 / 2;50.1;9", "1;12;4 / 2;14;9"])
def test_a_latitude_that_may_be_the_stations_or_a_mean_is_asked_about(lines):
    with pytest.raises(QuestionError, match="--rows groups"):
        by_group("lat;spots", lines, None)


def test_a_groups_name_is_no_observer():
    with pytest.raises(QuestionError, match="does not seem to hold observers"):
        by_group("name;lat", "1;p;10 / 1;q;-12", observer=None)


@pytest.mark.parametrize(
    ("written", "stored"),
    [(["1,250", "80"], [1250, 80]), (["1.250", "1 100"], [1250, 1100]), (["1,250", "12,5"], [1.25, 12.5])],
)
def test_thousands_in_an_area(written, stored):
    rows = " / ".join(f"1;{number};{area}" for number, area in enumerate(written, 1))
    assert list(by_group("group;area", rows).checked.groups.area) == stored


def test_several_latitudes_a_day_show_groups_in_a_table_longer_than_its_sample():
    days = [date(2001, 1, 1) + timedelta(step) for step in range(2100)]
    rows = [f"{day},{side}{5 + day.day},{day.month}" for day in days for side in "NS"]
    assert len(read("\n".join(["date,lat,spots", *rows]), observer="X").rows) == len(days)
