"""The list of who the group archive's numbered observers are. It may be imported before or after."""

from typing import Any

from etl.content import WrittenNames
from etl.files.document import Document
from etl.files.grids import Grid
from etl.frames import OBSERVER_NAMES
from etl.readers.fixed_formats import rows_of
from etl.readers.observatories.group_archive import NETWORK
from etl.readers.parts import whole_number

_TITLES = {"station", "initial", "final", "observer"}


def read(document: Document) -> WrittenNames | None:
    tables = document.tables(_TITLES)
    return WrittenNames(NETWORK, rows_of(OBSERVER_NAMES, tables, _cells)) if tables else None


def _cells(table: Grid) -> dict[str, Any]:
    return {"code": [whole_number(code).lstrip("0") for code in table["station"]], "name": table["observer"]}
