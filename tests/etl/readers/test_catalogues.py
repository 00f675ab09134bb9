"""Greenwich's groups and NOAA's Solar Region Summary."""

import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etl.errors import UnreadableError
from tests.etl.readers.reading import read
from tests.etl.samples import zipped
from tests.support import counts

RGO, NOAA = "Royal Greenwich Observatory", "NOAA Solar Region Summary"
SPOTLESS = "1950 3 9.000         0 0    0    0    0    0 0.000   0.0   0.0   0.0   0.0\n"
NORTH, SOUTH = "2001 N12E30   140  0120 Dso  06   09 Beta", "2002 S00W93   263  0010 Axx  01   01 Alpha"


def row(day="1950 3 7.250", number=501, area=80, carrington=140.5, latitude=12.5, distance=-30.5):
    return f"{day}{number:8}00 1   10  100    8{area:5} 0.500 100.0{carrington:6.1f}{latitude:6.1f}{distance:6.1f}\n"


def summary(*rows, issued="01 Jan 2015", valid=31):
    return "\n".join([
        ":Issued: 2000 Feb 02 2200 UTC",
        f"SRS Number 1 Issued at 0030Z on {issued}",
        f"I.  Regions with Sunspots.  Locations Valid at {valid}/2400Z",
        "Nmbr Location  Lo  Area  Z   LL   NN Mag Type",
        *rows,
        "IA. H-alpha Plages without Spots.  Locations Valid at 31/2400Z Dec",
        "1999  N03W76   131\n",
    ])  # fmt: skip


def kinds(result):
    return [(finding.kind.value, finding.line) for finding in result.checked.findings]


def test_a_greenwich_day_is_one_drawing_with_a_time_only_if_its_rows_agree():
    text = row() + row(number=502) + row("1950 3 8.250") + row("1950 3 8.700", 502) + SPOTLESS + row("1977 1 1.500", 7)
    result = read(text)
    assert result.rows == [
        f"{RGO}|1950-03-07|06:00|2",
        f"{RGO}|1950-03-08||2",
        f"{RGO}|1950-03-09||0",
        f"{NOAA}|1977-01-01||1",
    ]
    assert not result.loud


def test_a_greenwich_row_out_of_its_columns_takes_its_day_along():
    shifted = row(number=502).replace(" 0.500", "0.500")
    result = read("Groups of 1900\n" + row() + shifted + row("1950 3 8.250") * 2 + "x" + row())
    assert result.rows == [f"{RGO}|1950-03-08|06:00|1"]
    assert sorted(kinds(result)) == [
        ("misshapen row", 2),
        ("misshapen row", 6),
        ("not a drawing", 1),
        ("repeated row", 5),
    ]


def test_a_number_used_twice_counts_twice_with_a_warning():
    assert kinds(read(row() + row(latitude=-3))) == [("group twice", 2)]
    assert kinds(read(row() + row(latitude=-3).replace("50100", "50110"))) == []
    lettered = read(row().replace("50100 1", "501 A  ") + row().replace("50100 1", "501BBGD"))
    assert (list(lettered.checked.groups.region), kinds(lettered)) == (["501", "501B"], [])


def test_a_spotless_day_that_a_group_outlasts_is_in_doubt():
    assert kinds(read(row("1950 3 8.250") + SPOTLESS + row("1950 310.250"))) == [("far from the days around", 2)]


def test_an_impossible_place_is_unknown_and_costs_no_group():
    result = read(row(carrington=999.9, distance=127))
    assert (len(result.rows), kinds(result)) == (1, [("bad position", 1)] * 2)


@settings(max_examples=20, derandomize=True)
@given(st.integers(0, 6000), st.integers(0, 3599), st.integers(-600, 600), st.integers(-900, 1000))
def test_a_greenwich_group_keeps_its_values(area, carrington, latitude, distance):
    groups = read(
        row(area=area, carrington=carrington / 10, latitude=latitude / 10, distance=distance / 10)
    ).checked.groups
    assert (groups.carrington_longitude[0], groups.latitude[0]) == (carrington / 10, latitude / 10)
    assert groups.central_meridian_distance[0] == distance / 10
    assert groups.area[0] == pytest.approx(area or float("nan"), nan_ok=True)


@pytest.mark.parametrize(
    ("text", "drawings", "found"),
    [
        (summary(NORTH, SOUTH), ["2014-12-31||2|10"], []),
        (summary(NORTH, SOUTH).upper(), ["2014-12-31||2|10"], []),
        (summary("None"), ["2014-12-31||0|0"], []),
        (summary("None") + summary(NORTH, issued="02 Jan 2015", valid=1), ["2014-12-31||0|0", "2015-01-01||1|9"], []),
        (summary(NORTH.removesuffix("Beta")), ["2014-12-31||1|9"], []),
        (summary(NORTH.replace("09", ""), SOUTH), ["2014-12-31||2"], [("spots partly missing", 5)]),
        (summary(NORTH.replace("09", "00"), SOUTH), ["2014-12-31||2"], [("group without spots", 5)]),
        (summary(NORTH, NORTH), ["2014-12-31||1|9"], [("repeated row", 6)]),
        (summary(NORTH, SOUTH + " withdrawn, 3 spots"), [], [("misshapen row", 2)]),
        (summary(NORTH, "None"), [], [("misshapen row", 2)]),
        (summary(), [], [("misshapen row", 2)]),
        (summary(NORTH).partition("IA.")[0], [], [("misshapen row", 2)]),
        (summary(NORTH, valid=30), [], [("misshapen row", 2)]),
    ],
)
def test_a_summary_tells_the_day_before_its_issue(text, drawings, found):
    result = read(text)
    assert (result.rows, kinds(result)) == ([f"{NOAA}|{drawing}" for drawing in drawings], found)


@pytest.mark.parametrize("order", [1, -1])
def test_a_summary_outranks_its_restatement_in_either_order(db, order):
    restated = db.write(row("20141231.500", 12001), "g2014.txt")
    own = db.write(summary(NORTH, SOUTH), "20150101SRS.txt")
    for path in [restated, own][::order]:
        db.ok("import", path)
    assert db.rows("SELECT message FROM findings") == []
    groups = "SELECT region, spots, hemisphere, central_meridian_distance, carrington_longitude FROM sunspot_groups ORDER BY 1"
    assert db.drawings() == [(NOAA, "2014-12-31", 2, 10)]
    assert db.rows(groups) == [("2001", 9, "north", -30, 140), ("2002", 1, "south", 93, 263)]
    assert db.json("import", restated, own)["revised"] == 0
    db.ok("reread")
    assert db.drawings() == [(NOAA, "2014-12-31", 2, 10)]
    db.ok("undo", str(db.one("SELECT import_id FROM imports WHERE format = 'Solar Region Summary'")))
    assert db.drawings() == [(NOAA, "2014-12-31", 1, None)]
    assert db.rows(groups) == [("12001", None, "north", -30.5, 140.5)]


def test_a_real_year_of_each(db, shared):
    with zipfile.ZipFile(shared / "data/greenwich/g1874-2016.zip") as packed:
        year = packed.read("g1957.txt")
    with zipfile.ZipFile(shared / "data/noaa-srs/srs-2008-2019.zip") as packed:
        issues = b"".join(packed.read(name) for name in packed.namelist() if "20130102" <= name[:8] <= "20140101")
    report = db.json("import", db.write(zipped({"g1957.txt": year, "2013.txt": issues}), "both.zip"))
    assert counts(report) == (730, 0, 0, 0)
    totals = "SELECT observer, count(*), sum(groups), sum(spots) FROM drawings GROUP BY 1 ORDER BY 1"
    assert db.rows(totals) == [(NOAA, 365, 2123, 14_209), (RGO, 365, 4855, None)]
    assert db.one("SELECT count(carrington_longitude) FROM sunspot_groups") == 2123 + 4855


def test_two_slunce_months_in_one_file_are_not_taken_for_one():
    header = ";".join(["Den", "U", "T", "Č.Poz.", "g", "f", *"abcdehijklmno", "x"])
    facts = [(3, "5"), (4, "2018"), (10, "Ann"), (3, "6")]
    rows = [";".join([str(day), "9", "30", "1", "1", "2", *[""] * 13, fact]) for day, fact in facts]
    assert len(read("\n".join([header, *rows[:3]])).rows) == 3
    with pytest.raises(UnreadableError, match=r"line 5.*one month"):
        read("\n".join([header, *rows]))
