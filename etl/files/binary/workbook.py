"""xlsx, xls and ods."""

import io
from collections.abc import Iterator, Sequence

from python_calamine import CalamineWorkbook, SheetVisibleEnum


def sheets(data: bytes) -> Iterator[tuple[str, bool, Sequence[Sequence[object]]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet in workbook.sheets_metadata:
        hidden = sheet.visible != SheetVisibleEnum.Visible
        yield sheet.name, hidden, workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
