"""Any table of day and value, as a reference series."""

from pathlib import PurePosixPath

import pandas as pd

from etl.content import (
    WRITTEN_SERIES,
    WrittenSeries,
    written_rows,
)
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.readers.columns import Columns, Layout

_DATE_ROLES = "date", "year", "month", "day"


def read(document: Document) -> WrittenSeries | None:
    named = document.options.series
    if document.options.observer and not named:
        return None
    found = Layout(document).tables(lambda roles: "date" in roles and (bool(named) or "observer" not in roles))
    tables = [(columns, value) for columns in found if (value := _value_column(columns, bool(named))) is not None]
    if not tables:
        return None
    rows = pd.concat([_rows(columns, value) for columns, value in tables], ignore_index=True)
    columns, value = tables[0]
    quantity = next((role for role in ("groups", "sunspot_number") if columns.positions.get(role) == [value]), "other")
    # Whole numbers under another title than "value" may just as well be one person's counts.
    is_averaged = rows.value.str.contains(r"[.,]\d*[1-9]").mean() > 0.2
    if not (named or is_averaged or "value" in columns or quantity == "sunspot_number"):
        raise UnreadableError(
            "this may be a personal log or a reference series. Give --observer NAME or --series NAME.",
            columns.table.header_line,
        )
    name = named or PurePosixPath(document.source.name.removesuffix(".gz")).stem
    return WrittenSeries(name, quantity, "day", rows)


def _rows(columns: Columns, value: int) -> pd.DataFrame:
    table = columns.table
    return written_rows(
        WRITTEN_SERIES, table.cells.index, {"day": columns.dates(), "value": table.cells[value], "fault": table.faults}
    )


def explain() -> UnreadableError:
    return UnreadableError("no columns of day and value were found. Give --column date=TITLE --column value=TITLE.")


def _value_column(columns: Columns, named: bool) -> int | None:
    """The only column beside the date or, if the user calls the table a series, the one titled as a value."""
    dated = {position for role in _DATE_ROLES for position in columns.positions.get(role, [])}
    others = [position for position, title in enumerate(columns.table.header) if title and position not in dated]
    if len(others) == 1:
        return others[0]
    roles = ("value", "sunspot_number", "groups") if named else ("value",)
    return next((columns.positions[role][0] for role in roles if role in columns.positions), None)
