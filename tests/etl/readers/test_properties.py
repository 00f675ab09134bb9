import csv
import gzip
import io
from datetime import date

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from etl import readers
from etl.checks import drawing_rows
from etl.files.document import Document
from etl.files.sources import Source
from etl.importing import import_paths
from etl.notation.moments.dates import day_number
from etl.options import ImportOptions
from store import days
from tests.etl import samples

ROWS = st.lists(
    st.tuples(
        st.sampled_from(["Dvořák", "ŽĎÁRSKÁ LUDMILA", "O'Neil, P.", 'The "Owl"; jr', "=SUM(A1)", "a|b"]),
        st.dates(date(1610, 1, 1), date(2020, 1, 1)),
        st.integers(0, 1439),
        st.sampled_from([1, 2.5, 5]),
        st.integers(1, 20),
        st.integers(20, 300),
    ).map(lambda row: (*row[:5], min(row[5], 40 * row[4]))),  # More spots to a group would be asked about.
    min_size=1,
    max_size=12,
)
DIALECTS = st.fixed_dictionaries(
    {
        "header": st.sampled_from(["observer date time quality groups spots", "POZOROVATEL Datum UT Q G F"]),
        "order": st.permutations(range(6)),
        "separator": st.sampled_from(",;\t|"),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "newline": st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "windows-1250", "iso-8859-2"]),
        "date": st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d. %m. %Y", "%Y%m%d", "%d %b %Y", "%Y/%m/%d"]),
        "point": st.sampled_from(".,"),
        "clock": st.booleans(),
        "title": st.sampled_from(["", "Counts, 1610; all\n\n"]),
    }
)


@settings(max_examples=120)
@given(ROWS, DIALECTS)
@example(  # Q, G and F could pass for observers' initials, but for the observer's own column among them.
    [("Dvořák", date(2000, 1, 1), 0, 1, 1, 20)],
    {
        "header": "POZOROVATEL Datum UT Q G F",
        "order": [1, 2, 3, 0, 4, 5],
        "separator": ",",
        "quoting": csv.QUOTE_MINIMAL,
    }
    | {"newline": "\n", "encoding": "utf-8", "date": "%Y-%m-%d", "point": ".", "clock": False, "title": ""},
)
def test_any_archive_in_any_dialect_reads_back_unchanged(rows, dialect):
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["separator"], quoting=dialect["quoting"], lineterminator=dialect["newline"]
    )
    lines = [dialect["header"].split()]
    for name, day, minute, *numbers in rows:
        time = f"{minute // 60}:{minute % 60:02}" if dialect["clock"] else f"{minute / 60:.4f}"
        cells = (cell.replace(".", dialect["point"]) for cell in (time, *(f"{number:.1f}" for number in numbers)))
        lines.append([name, day.strftime(dialect["date"]), *cells])
    writer.writerows([line[position] for position in dialect["order"]] for line in lines)
    source = Source("log", (dialect["title"] + text.getvalue()).encode(dialect["encoding"]))

    checked = drawing_rows.check(readers.read(Document(source, ImportOptions()))[1], ImportOptions())
    read = checked.rows.to_frame().assign(day=list(map(days.to_date, checked.rows.day)))
    assert list(read[["observer", "day", "minute", "quality", "groups", "spots"]].itertuples(index=False)) == rows
    assert checked.findings == []


@given(st.dates(date(1700, 3, 1), date(1800, 2, 28)))
def test_julian_dates_of_the_18th_century_are_11_days_behind(day):
    assert day_number(day.year, day.month, day.day, julian=True) == days.to_number(day) + 11


TABLE = (
    'Pozorovatel;Datum;UT;Q;g;f\nDvořák;27.02.2018;10,5;3;3;12\n"Vaněk";28.02.2018;9:30;4;0;0\nVaněk;1.3.2018;;;2;\n'
)
TEXTS = {
    "table": TABLE.encode("windows-1250"),
    "utf-16": TABLE.encode("utf-16"),
    "kanzelhoehe": samples.KANZELHOEHE.encode(),
    "aavso": samples.AAVSO.encode(),
    "slunce": samples.slunce({1: "9;5;1;4;2;3;15;45", 4: "9;5;2;4;2;3;15;45"}),
    "usaf": "".join(samples.usaf_row(spots, f"N{spots}0E10") for spots in (1, 2, 3)).encode(),
    "groups": samples.GROUP_ARCHIVE.encode(),
    "names": samples.GROUP_OBSERVERS.encode(),
    "silso": samples.SILSO.encode(),
    "series": b"day,value\n2001-03-04,1.5\n2001-03-05,2\n",
    "zip": samples.zipped({"a.csv": TABLE}),
    "gzip": gzip.compress(TABLE.encode(), mtime=0),
}
GRID = [["observer", "date", "g"], ["A", date(2018, 1, 1), 3]]
BINARIES = {"hdf": samples.hdf(), "xlsx": samples.xlsx(GRID), "xls": samples.xls(GRID), "ods": samples.ods(GRID)}


@pytest.mark.parametrize("name", [*TEXTS, *BINARIES])
def test_a_damaged_file_is_loaded_whole_or_refused_whole(db, name):
    original = (TEXTS | BINARIES)[name]
    filler = st.binary(max_size=2) | st.sampled_from([b'"', b";", b",", b"\n", b" ", b"-", b"9", b"{", b"+"])
    edits = st.lists(st.tuples(st.integers(0, len(original)), st.integers(0, 2), filler), max_size=3)
    stored = "SELECT (SELECT count(*) FROM core.drawing_revisions) + (SELECT count(*) FROM core.reference_values)"

    @settings(max_examples=20 if name in TEXTS else 6)
    @given(edits, st.none() | st.integers(0, len(original)))
    def check(changes, length):
        data = bytearray(original)
        for position, removed, inserted in changes:
            data[position : position + removed] = inserted
        before = db.one(stored)
        reports = list(import_paths(db.database, [db.write(bytes(data[:length]))], ImportOptions()))
        claimed = sum(r.added + r.revised for r in reports if r.format != "group archive's observers")
        assert db.one(stored) - before == claimed

    check()
