import io
import pickle
import zipfile
from datetime import UTC, date, datetime, time, timedelta, timezone

import h5py
import numpy as np
import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from etl.errors import UnreadableError
from etl.files import binary
from tests.etl import samples


def cells(data):
    *_, rows = binary.read(binary.kind_of(data), data).values()
    return [row for _, row in rows]


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def edited(data, *changes):
    packed = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: packed.read(name) for name in packed.namelist()}
    for old, new in changes:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return samples.zipped(parts)


def ods(*rows):
    """Each row is the XML of its cells."""
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    data = samples.ods([])
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f'<office:document-content {spaces} xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
        f'<office:body><office:spreadsheet><table:table table:name="Page">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return edited(data, (zipfile.ZipFile(io.BytesIO(data)).read("content.xml"), content.encode()))


def cell(text=None, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}>{'' if text is None else f'<text:p>{text}</text:p>'}</table:table-cell>"


def test_hidden_sheets_are_named():
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.create_sheet("draft").sheet_state = "veryHidden"
    old.add_sheet("Sheet")
    old.add_sheet("draft").visibility = 1
    for book in new, old:
        sheets = binary.read(binary.WORKBOOK, saved(book))
        assert (list(sheets), sheets.hidden) == (["Sheet", "draft"], {"draft"})


def test_a_merged_cell_is_repeated_down_its_first_column_in_rows_that_hold_something():
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    for row in ["A", None, "x"], [], [None, None, "y"]:
        new.active.append(row)
    new.active.merge_cells("A1:B5")
    sheet = old.add_sheet("Page")
    sheet.write_merge(0, 4, 0, 1, "A")
    sheet.write(0, 2, "x")
    sheet.write(2, 2, "y")
    covered = '<table:covered-table-cell table:number-columns-repeated="2"/>'
    top = cell("A", 'office:value-type="string" table:number-rows-spanned="5" table:number-columns-spanned="2"')
    free = ods(top + "<table:covered-table-cell/>" + cell("x"), covered, covered + cell("y"), covered, covered)
    for data in saved(new), saved(old), free:
        assert cells(data) == [["A", "", "x"], ["A", "", "y"]]


def test_errors_arrive_as_their_text():
    new = samples.xlsx([[1, "#REF!", "#DIV/0!", "#N/A"]])
    assert cells(new) == [["1", "#REF!", "#DIV/0!", "#N/A"]]
    assert cells(edited(new, (b"#REF!", b"#SPILL!"), (b"#N/A", b"#NEW!"))) == [["1", "#SPILL!", "#DIV/0!", "#ERROR!"]]
    old = xlwt.Workbook()
    row = old.add_sheet("Page").row(0)
    row.set_cell_error(1, 23)
    row.set_cell_error(2, 42)
    assert cells(saved(old)) == [["", "#REF!", "#N/A"]]
    as_zero = cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"')
    marked = cell("Err:502", 'office:value-type="string" office:string-value="" calcext:value-type="error"')
    assert cells(ods(as_zero + marked)) == [["#DIV/0!", "#ERROR!"]]


def test_a_formula_with_no_result_is_told_from_a_computed_zero():
    unsaved = samples.xlsx([["A", "=1-1", "=1+2"]])
    zeros = edited(unsaved, (b"<v />", b"<v>0</v>"))
    old = samples.xls([["A", xlwt.Formula("1-1"), xlwt.Formula("1+2")]])
    free = ods(cell("A") + cell(None, 'table:formula="of:=1+2" table:number-columns-repeated="2"'))
    for data in unsaved, zeros, old, free:
        assert cells(data) == [["A", "#UNCOMPUTED!", "#UNCOMPUTED!"]]
    assert cells(edited(zeros, (b"2</f><v>0", b"2</f><v>3"))) == [["A", "0", "3"]]
    assert cells(edited(zeros, (b'fullCalcOnLoad="1"', b""))) == [["A", "0", "0"]]
    assert cells(ods(cell("0", 'table:formula="of:=1-1" office:value-type="float" office:value="0"'))) == [["0"]]


def test_early_dates_are_true_and_only_day_zero_is_a_bare_time():
    texts = ["1610-12-18", "1860-03-01T10:30:00", "1899-06-05T09:00:00", "1900-01-15", "1900-02-28", "1900-03-01"]
    row = [(datetime if "T" in text else date).fromisoformat(text) for text in texts] + [time(10, 30)]
    dated = [
        cell(None, f'office:value-type="date" office:date-value="{text}"') for text in [*texts, "1899-12-30T10:30:00"]
    ]
    for data in samples.xlsx([row]), samples.xlsx([row], epoch=CALENDAR_MAC_1904), ods("".join(dated)):
        assert cells(data) == [[*texts, "10:30:00"]]


@pytest.mark.parametrize(
    ("writer", "expected"),
    [
        ("xl", ["#BADDATE!", "12:00:00", "1900-01-02", "#BADDATE!", "1900-03-01"]),
        ("Calc", ["1899-12-28T12:00:00", "12:00:00", "1900-01-01", "1900-02-28", "1900-03-01"]),
    ],
)
def test_a_serial_before_march_1900_means_what_its_writer_showed(writer, expected):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    old.owner, sheet = writer, old.add_sheet("Page")
    for column, serial in enumerate([-1.5, 0.5, 2, 60, 61]):
        new.active.cell(1, column + 1, serial).number_format = "yyyy-mm-dd"
        sheet.write(0, column, serial, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    signed = edited(saved(new), (b"<workbookPr", f'<fileVersion appName="{writer}"/><workbookPr'.encode()))
    assert cells(signed) == [expected]
    unsigned = writer.encode().ljust(7)
    assert cells(saved(old).replace(unsigned, bytes([len(writer), 0, 0]) + unsigned[:4])) == [expected]


def hdf_column(values, kind, **attributes):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        frame = file.create_group("db")
        frame.attrs["nblocks"] = 2
        frame["block0_items"], frame["block1_items"] = np.array(["when"], "S"), np.array(["g"], "S")
        frame["block0_values"] = np.array(values, kind if "[" in kind else f"{kind}[ns]").astype("int64")
        frame["block1_values"] = np.ones(len(values))
        for name, value in {"value_type": kind, **attributes}.items():
            frame["block0_values"].attrs[name] = np.bytes_(value)
    return [row[0] for row in cells(buffer.getvalue())[1:]]


@pytest.mark.parametrize("kind", ["timedelta64", "timedelta64[s]"])
def test_hdf_durations_are_clock_times(kind):
    durations = [timedelta(hours=9, minutes=5), "NaT", timedelta(minutes=-30)]
    assert hdf_column(durations, kind) == ["9:05:00", "", "-0:30:00"]


@pytest.mark.parametrize(
    ("zone", "expected"),
    [
        (b"N.", "2020-02-29T15:00:00"),
        (b"Asia/Tokyo", "2020-03-01T00:00:00+09:00"),
        (pickle.dumps(UTC, 0), "2020-02-29T15:00:00+00:00"),
        (pickle.dumps(timezone(timedelta(hours=-5)), 0), "2020-02-29T10:00:00-05:00"),
    ],
)
def test_hdf_moments_keep_their_zone(zone, expected):
    assert hdf_column(["2020-02-29T15:00", "NaT"], "datetime64[us]", tz=zone) == [expected, ""]


def test_hdf_objects_are_refused():
    with pytest.raises(UnreadableError, match=r"datetime\.time, and was refused"):
        cells(samples.hdf(pickle.dumps(np.array([[time(9), "x"]] * 2))))
    with pytest.raises(UnreadableError, match=r"time zone is a datetime\.date,"):
        hdf_column(["2020-03-01"], "datetime64", tz=pickle.dumps(date, 0))
