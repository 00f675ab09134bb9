"""The list of who the group archive's numbered observers are. It may be imported before or after."""

import pandas as pd

from etl.files.document import Document
from etl.readers.columns import whole_number
from etl.readers.content import WrittenNames
from etl.readers.group_archive import NETWORK

_TITLES = {"station", "initial", "final", "observer"}


def read(document: Document) -> WrittenNames | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    rows = [
        {"code": whole_number(t["station"]).str.lstrip("0"), "name": t["observer"], "fault": t.faults} for t in tables
    ]
    return WrittenNames(NETWORK, pd.concat(map(pd.DataFrame, rows)).rename_axis("line").reset_index())
