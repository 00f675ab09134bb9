"""xlsx, xls and ods."""

import io
from collections.abc import Iterator, Sequence

from python_calamine import CalamineWorkbook


def sheets(data: bytes) -> Iterator[tuple[str, Sequence[Sequence[object]]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in workbook.sheet_names:
        yield name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
