"""xlsx, xls and ods: calamine reads the values, and each format's own module adds what calamine drops."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from etl import cell_marks
from etl.files.binary import ods, xls, xlsx
from etl.files.binary.extras import Extras, Place, SheetExtras, as_text

_MARCH_1900 = date(1900, 3, 1).toordinal()


@dataclass(frozen=True)
class _Sheet:
    name: str
    hidden: bool
    rows: list[list[object]]
    merged: list[tuple[Place, Place]]

    def has_early_dates(self) -> bool:
        return any(isinstance(cell, date) and cell.toordinal() < _MARCH_1900 for row in self.rows for cell in row)


def sheets(data: bytes) -> Iterator[tuple[str, bool, Sequence[Sequence[object]]]]:
    """Each sheet's name, whether it is hidden, and its rows."""
    found, extras = _read(data)
    for position, sheet in enumerate(found):
        own = extras.sheets[position] if position < len(extras.sheets) else SheetExtras()
        _mend_dates(sheet, own, extras)
        _show_fonts(sheet.rows, own)
        _show_faults(sheet.rows, own.faults)
        _repeat_down(sheet.rows, sheet.merged + own.merged)
        yield sheet.name, sheet.hidden, sheet.rows


def _read(data: bytes) -> tuple[list[_Sheet], Extras]:
    if not data.startswith(b"PK"):
        return _values(data), xls.extras(data)
    packed = ZipFile(io.BytesIO(data))
    if xlsx.WORKBOOK_PART not in packed.namelist():
        return _values(data), ods.extras(packed) if ods.CONTENT_PART in packed.namelist() else Extras([])
    try:
        found = _values(data)
    except CalamineError:
        found = _values(xlsx.with_errors_as_text(packed))
    with_early_dates = {position for position, sheet in enumerate(found) if sheet.has_early_dates()}
    return found, xlsx.extras(packed, with_early_dates)


def _values(data: bytes) -> list[_Sheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = []
    for about in workbook.sheets_metadata:
        sheet = workbook.get_sheet_by_name(about.name)
        rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        found.append(
            _Sheet(about.name, about.visible != SheetVisibleEnum.Visible, rows, sheet.merged_cell_ranges or [])
        )
    return found


def _mend_dates(sheet: _Sheet, own: SheetExtras, extras: Extras) -> None:
    """Correct the dates before March 1900, and make bare times of those that were saved with a day zero."""
    for line, row in enumerate(sheet.rows):
        for column, cell in enumerate(row):
            if not isinstance(cell, date | time):
                continue
            if (line, column) in own.serials:
                row[column] = extras.calendar.moment(own.serials[line, column])
            elif isinstance(cell, date) and cell.toordinal() == extras.day_zero.toordinal():
                row[column] = cell.time() if isinstance(cell, datetime) else time()


def _show_fonts(rows: list[list[object]], own: SheetExtras) -> None:
    def is_filled(line: int, column: int) -> bool:
        return line < len(rows) and column < len(rows[line]) and rows[line][column] != ""

    for (line, column), text in own.texts.items():
        if is_filled(line, column):
            rows[line][column] = text
    for line, column in own.struck:
        if is_filled(line, column):
            rows[line][column] = cell_marks.struck(as_text(rows[line][column]))


def _show_faults(rows: list[list[object]], faults: dict[Place, str]) -> None:
    """Write each fault into its cell. Calamine's grid ends at the last value, so it grows where a fault lies beyond."""
    if not faults:
        return
    height = 1 + max(line for line, _ in faults)
    width = max(1 + max(column for _, column in faults), len(rows[0]) if rows else 0)
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row += [""] * (width - len(row))
    for (line, column), fault in faults.items():
        rows[line][column] = fault


def _repeat_down(rows: list[list[object]], merged: list[tuple[Place, Place]]) -> None:
    """Copy a merged cell into each row that it spans.

    It is not copied to the right, where it may be one title or remark.
    """
    for (top, column), (bottom, _) in merged:
        if top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[column] = rows[top][column]
