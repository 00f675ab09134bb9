"""Files as they are really saved."""

import csv
import gzip
from datetime import date, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from etl import limits
from etl.errors import UnreadableError
from etl.files.decoding import decode
from tests.etl import samples
from tests.support import counts

CLEAN = "Pozorovatel;Datum;g;f\nDvořák;27.02.2018;3;12\n"
DRAWING = [("Dvořák", "2018-02-27", 3, 12)]


def test_any_encoding_gives_the_same_drawing_and_adds_nothing_again(db):
    encodings = "windows-1250", "utf-16", "utf-16-be", "utf-8-sig", "iso-8859-2", "cp852"
    added = [db.json("import", db.write(CLEAN.encode(name), f"{name}.csv"))["added"] for name in encodings]
    assert added == [1, 0, 0, 0, 0, 0]
    assert db.drawings() == DRAWING


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("windows-1250", "Vaněk|Černohousová|ŽĎÁRSKÁ|Farinič|Łukasz|Wiśniewski|Szőke Győző|Leško|Müller|Ľubomír"),
        ("iso-8859-2", "Tomáš|Knížek|ŠVANDA|Leško"),
        ("windows-1252", "Muñoz|Bjørn|Sørensen|François Lefèvre|Åström|João|Niccolò Cantù"),
        ("windows-1251", "Иванов"),
    ],
)
def test_one_name_is_enough_to_tell_the_code_page(encoding, names):
    for name in names.split("|"):
        assert decode(f"observer\n{name}".encode(encoding))[0] == f"observer\n{name}"


def test_a_truly_ambiguous_encoding_names_the_option():
    with pytest.raises(UnreadableError, match=r"line 2: .*'Michčle'.*'Michèle'.*--encoding"):
        decode("observer\nMichèle".encode("windows-1252"))
    assert decode("Michèle".encode("windows-1252"), "windows-1252")[0] == "Michèle"


@pytest.mark.parametrize(
    "content",
    [
        "Sunspots, winter 2018\n\n" + CLEAN,
        "sep=;\r\n" + CLEAN.replace("\n", "\r\n;;;\r\n"),
        CLEAN.replace("3;12", "3,0;12,0"),
        CLEAN.replace("3;12", " 3.0 ; 12 ").replace(";", "\t").replace("\n", "\r"),
        CLEAN.replace("Pozorovatel;Datum;g;f", '"OBSERVER";Date (UT);Groups;Spots;'),
        CLEAN + "Celkem;;3;12\n",
        CLEAN + "Pozorovatel;Datum;g;f\n# checked twice\nTyped in from the old books\n",
        CLEAN.replace(";", "  "),
        *(
            CLEAN.replace("27.02.2018", spelling)
            for spelling in (
                *("27. 2. 2018", "27/02/2018", "2/27/2018", "2018/02/27", "20180227", "27-Feb-2018", "27.II.2018"),
                *("February 27, 2018", "27. února 2018", "2018-02-27 00:00:00", "Tue, 27 Feb 2018"),
            )
        ),
    ],
)
def test_as_the_clean_file(db, content):
    assert counts(db.json("import", db.write(content))) == (1, 0, 0, 0)
    assert db.drawings() == DRAWING


def test_an_unlabelled_total_is_no_drawing(db):
    assert counts(db.load("A,2018-01-01,,,3,12", "A,2018-01-02,,,4,20", ",,,,7,32")) == (2, 0, 0, 0)


def test_ambiguous_dates_are_refused_until_a_row_or_an_option_settles_them(db):
    log = "observer,date,groups\nA,03/04/2018,1\n"
    assert "log.csv: line 2: the date '03/04/2018' is ambiguous. Give --date-order" in db.refused(
        "import", db.write(log)
    )
    assert "--date-order" in db.refused("import", db.write(log + "A,13/04/2018,1\nA,04/14/2018,1\n"))
    assert "--first-year" in db.refused("import", db.write(log.replace("03/04/2018", "3.4.98")))
    db.ok("import", db.write(log + "A,13/04/2018,1\n"))
    db.ok("import", db.write(log.replace("2018", "98")), "--date-order", "mdy", "--first-year", 1950)
    assert db.drawings("day::text") == [("1998-03-04",), ("2018-04-03",), ("2018-04-13",)]


def test_1610_survives_import_compositing_and_sql(db):
    db.load(*(f"A,{date(1610, 12, 18) + timedelta(days)},,,3,12" for days in range(20)))
    db.ok("compose")
    assert db.ok("sql", "SELECT min(day) FROM run_series", "--csv").out == "min\n1610-12-18\n"


def test_the_julian_calendar_can_be_declared(db):
    rows = "A,1700-02-29,,,1,", "A,1610-12-08,,,2,"
    assert counts(db.load(rows[0])) == (0, 0, 0, 1)
    db.load(*rows, options=["--calendar", "julian"])
    assert db.drawings("day::text") == [("1610-12-18",), ("1700-03-11",)]
    assert db.rows("SELECT FROM quarantine") == []


@pytest.mark.parametrize(
    "save", [samples.xlsx, samples.xls, samples.ods, lambda rows: samples.xlsx(rows, epoch=CALENDAR_MAC_1904)]
)
def test_a_workbooks_dates_are_exact(db, save):
    rows = [
        ["Log"],
        ["observer", "date", "UT", "g"],
        ["Dvořák", date(2018, 4, 3), time(10, 50), 3],
        ["B", "18.12.1610", 9.5, 2],
    ]
    db.ok("import", db.write(save(rows), "no-hint"))
    assert db.drawings("observer, day::text, time::text, groups, line") == [
        ("B", "1610-12-18", "09:30:00", 2, 4),
        ("Dvořák", "2018-04-03", "10:50:00", 3, 3),
    ]


def test_every_sheet_is_read_and_named(db):
    header = ["observer", "date", "g"]
    book = samples.xlsx([header, ["A", "2018-01-01", 1]], [["Remarks"]], [header, ["A", "2018-01-02", -4]])
    assert counts(db.json("import", db.write(book))) == (1, 0, 0, 1)
    assert db.rows("SELECT sheet, line FROM findings ORDER BY 1") == [("Page 2", None), ("Page 3", 2)]


def test_blank_and_minus_one_are_never_zero(db):
    db.load(
        "A,2018-01-01,,,,", "A,2018-01-02,,,-1,-1", "A,2018-01-03,,,3,", "A,2018-01-04,,,3,-1", "A,2018-01-05,,,0,0"
    )
    assert db.drawings("day::text, groups, spots") == [
        ("2018-01-03", 3, None),
        ("2018-01-04", 3, None),
        ("2018-01-05", 0, 0),
    ]
    assert "lines 2, 3" in db.one("SELECT message FROM findings")


def test_hostile_names_stay_text(db):
    names = ["<b>x</b>", "=SUM(A1)", "x'; --"]
    db.load(*(f"{name},2018-01-01,,,1,1" for name in names))
    assert {name for (name,) in db.drawings("observer")} == set(names)
    exported = db.ok("sql", "SELECT observer, day, groups, spots FROM drawings", "--csv").out
    assert {row[0] for row in csv.reader(exported.splitlines()[1:])} == {"<b>x</b>", "'=SUM(A1)", "x'; --"}
    assert counts(db.json("import", db.write(exported))) == (0, 3, 0, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "a picture"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"", "empty"),
        (b"\x7fELF\x02\x01\x01\0\x01\x02", "not a text file"),
        (samples.zipped({"a.csv": CLEAN * 50})[:-30], "broken"),
        (samples.zipped({"[Content_Types].xml": "<x/>"}), "not a readable workbook"),
        (samples.xls([["a"]])[:600], "workbook"),
        ("Dear all,\nhere are my counts.\n", "not recognised"),
        (CLEAN + '"Vaněk;28.02.2018;3;12\nVaněk;01.03.2018;3;12\n', "line 3: a quote"),
        (CLEAN.replace(";f", ";f;s"), "--column spots=NUMBER"),
        (CLEAN + "x" * 20_000 + ";28.02.2018;3;12\n", "limit of 10,000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_file_is_refused_and_the_others_still_load(db, content, cause):
    outcome = db.run("import", db.write(content, "bad"), db.folder / "absent", db.write(CLEAN), "--json")
    assert (outcome.code, outcome.json["refused"]) == (1, 2)
    assert cause in outcome.json["files"][0]["refused"]
    assert "Refused bad: " in outcome.err
    assert db.drawings() == DRAWING


def test_a_file_that_the_database_rejects_is_refused_whole_and_alone(db):
    db.rows("ALTER TABLE core.drawing_revisions ADD CHECK (groups < 9)")
    outcome = db.run("import", db.write(CLEAN.replace("3;12", "9;12"), "bad.csv"), db.write(CLEAN))
    assert "Refused bad.csv: PostgreSQL cannot store it" in outcome.err
    assert (db.drawings(), db.rows("SELECT source FROM imports")) == (DRAWING, [("log.csv",)])


def test_size_limits(db, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * limits.MEGABYTE)
    large, nested = bytes(limits.MEGABYTE + 1), CLEAN.encode()
    for content in (
        large,
        gzip.compress(large),
        samples.zipped({"a": large}),
        samples.zipped(dict.fromkeys("abc", large[9:])),
    ):
        assert "larger than the limit" in db.refused("import", db.write(content))
    for _ in range(4):
        nested = gzip.compress(nested)
    assert "packed more than 3 times" in db.refused("import", db.write(nested))
