"""The list of who the group archive's numbered observers are. It may be imported before or after."""

from etl.content import OBSERVER_NAMES, WrittenNames
from etl.files.document import Document
from etl.readers.columns import rows_of, whole_number
from etl.readers.group_archive import NETWORK

_TITLES = {"station", "initial", "final", "observer"}


def read(document: Document) -> WrittenNames | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    rows = rows_of(
        OBSERVER_NAMES, tables, lambda t: {"code": whole_number(t["station"]).str.lstrip("0"), "name": t["observer"]}
    )
    return WrittenNames(NETWORK, rows)
