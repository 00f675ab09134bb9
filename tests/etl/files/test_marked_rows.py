"""Rows that begin with #, are struck out, or have numbers that run together."""

import odf.opendocument
import odf.style
import odf.table
import odf.text
import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.etl.files.test_binary import saved
from tests.etl.readers.reading import read


def quarantined(found):
    return [finding.line for finding in found.checked.findings if finding.fields is not None]


@pytest.mark.parametrize("first", ["#REF!", "#N/A", "#NV", "#BEZUG!", "#¡REF!", "#ССЫЛКА!", "#12", "# 12"])
def test_a_row_that_begins_with_an_error_or_a_number_is_no_comment(first):
    unread = read(f"check,day,month,year,groups,spots\n{first},14,3,2020,3,12\nok,15,3,2020,1,4\n", observer="A")
    assert unread.rows == ["A|2020-03-14||3|12", "A|2020-03-15||1|4"]
    dated = read(f"date,groups,spots\n2020-03-13,2,9\n{first},3,12\n", observer="A")
    assert (dated.rows, quarantined(dated)) == (["A|2020-03-13||2|9"], [3])


def test_prose_is_a_comment_and_a_row_behind_a_hash_waits():
    rows = "A,2020-03-13,2,9\n# new eyepiece, 25 mm, since 2020\n#A,2020-03-14,3,12\n# A,2020-03-15,1,4\n"
    found = read(f"observer,date,groups,spots\n{rows}")
    assert (found.rows, quarantined(found)) == (["A|2020-03-13||2|9"], [4, 5])


def test_numbers_that_fill_their_columns_are_parted():
    text = "2014 3 9  2  9\n2014 310 12112\n201410 1  1  4\n"
    columns = {"year": "1", "month": "2", "day": "3", "groups": "4", "spots": "5"}
    expected = ["A|2014-03-09||2|9", "A|2014-03-10||12|112", "A|2014-10-01||1|4"]
    assert read(text, observer="A", columns=columns).rows == expected
    assert read(f"year month day g f\n{text}", observer="A").rows == expected


def test_a_long_number_beside_a_blank_is_not_parted():
    found = read("date groups spots\n2014-03-09 2 9\n2014-03-10 12\n2014-03-11 3 14\n", observer="A")
    assert "A|2014-03-10||1|2" not in found.rows


# A cell is a list of runs, each with its font.
LOG = [
    [[(title, "")] for title in ("date", "groups", "spots", "pen")],
    [[("2020-03-11", "")], [(2, "")], [(9, "")], [("blue", "struck")]],
    [[("2020-03-12", "struck")], [(7, "struck")], [(70, "struck")]],
    [[("2020-03-13", "")], [(3, "")], [(12, "struck")]],
    [[("2020-03-14", "")], [(3, "")], [("12", ""), ("1", "raised")]],
    [[("2020-03-15", "")], [(3, "")], [("1", "struck"), ("4", "")]],
    [[("2020-03-16", "")], [(1, "")], [(4, "")]],
]
CELLS = [(line, column, runs) for line, row in enumerate(LOG) for column, runs in enumerate(row)]


def as_xlsx():
    book = openpyxl.Workbook()
    fonts = {"": InlineFont(), "struck": InlineFont(strike=True), "raised": InlineFont(vertAlign="superscript")}
    for line, column, runs in CELLS:
        rich = CellRichText(*(TextBlock(fonts[font], text) for text, font in runs)) if runs[1:] else None
        cell = book.active.cell(line + 1, column + 1, rich or runs[0][0])
        cell.font = Font(strike=not rich and runs[0][1] == "struck")
    return saved(book)


def as_xls():
    book = xlwt.Workbook()
    filler, sheet = book.add_sheet("Filler"), book.add_sheet("Page")
    for line in range(12):  # So that the texts go on in further records.
        filler.write(line, 0, f"{'ž' if line % 2 else 'z'}{line}" * 700)
    filler.visibility = 1
    fonts = {"": "bold off", "struck": "struck_out on", "raised": "escapement superscript"}
    for line, column, runs in CELLS:
        if runs[1:]:
            sheet.write_rich_text(line, column, [(text, xlwt.easyfont(fonts[font])) for text, font in runs])
        else:
            sheet.write(line, column, runs[0][0], xlwt.easyxf(f"font: {fonts[runs[0][1]]}"))
    return saved(book)


def as_ods():
    book = odf.opendocument.OpenDocumentSpreadsheet()
    fonts = {"": {}, "struck": {"textlinethroughstyle": "solid"}, "raised": {"textposition": "super 58%"}}
    for family in ("table-cell", "text"):
        for font, settings in fonts.items():
            book.automaticstyles.addElement(style := odf.style.Style(name=family + font, family=family))
            style.addElement(odf.style.TextProperties(**settings))
    book.spreadsheet.addElement(sheet := odf.table.Table(name="Page"))
    for row in LOG:
        sheet.addElement(line := odf.table.TableRow())
        for runs in row:
            style = "table-cell" + ("" if runs[1:] else runs[0][1])
            line.addElement(cell := odf.table.TableCell(valuetype="string", stylename=style))
            cell.addElement(paragraph := odf.text.P())
            for text, font in runs:
                paragraph.addElement(odf.text.Span(text=str(text), stylename="text" + (font if runs[1:] else "")))
    return saved(book)


@pytest.mark.parametrize("workbook", [as_xlsx, as_xls, as_ods])
def test_what_is_struck_out_or_raised_is_not_stored(workbook):
    found = read(workbook(), observer="A")
    assert found.rows == ["A|2020-03-11||2|9", "A|2020-03-16||1|4"]
    assert quarantined(found) == [3, 4, 5, 6]
    assert "struck out" in found.loud
    assert "12¹" in found.loud
