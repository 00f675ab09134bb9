"""Set the reference series as they are read today against those stored."""

from collections.abc import Mapping

import pandas as pd
from sqlalchemy import Connection

from etl.archive import registry
from etl.edits.rereading.outcomes import RereadFile
from etl.edits.rereading.stored_files import Today
from store import days
from store.arrays import bulk
from store.tables.references import reference_series, reference_values

_KEY = ["series_id", "day"]
_VALUES = ["value", "sigma", "observations", "provisional"]
_COLUMNS = bulk.selection(reference_values.c)
_STANDING = f"SELECT {_COLUMNS} FROM core.standing_references"
_CURRENT = f"SELECT {_COLUMNS} FROM core.reference_at(core.latest())"


def restate(connection: Connection, change_id: int, today: Today) -> pd.DataFrame:
    """Store and return the values that differ, each with what it `was`. Files that were not read keep theirs."""
    stored, current = (_read(connection, query) for query in (_STANDING, _CURRENT))
    unread = stored[~stored.origin_id.isin(today.understood())].sort_values("change_id")
    unread = unread.drop_duplicates([*_KEY, "origin_id"], keep="last").dropna(subset="value")
    said = pd.concat([unread, *(rows.assign(origin_id=float(number)) for number, rows in today.series.items())])
    # As in an import, the last file counts, unless it brings back a value that was superseded.
    news = said.sort_values("origin_id", kind="stable").drop_duplicates(_KEY + _VALUES)
    wanted = news.drop_duplicates(_KEY, keep="last").astype({"series_id": float}).set_index(_KEY)
    was, now = current.set_index(_KEY).align(wanted, axis=0)
    is_equal = (was[_VALUES] == now[_VALUES]) | (was[_VALUES].isna() & now[_VALUES].isna())
    was, now = was[~is_equal.all(axis=1)], now[~is_equal.all(axis=1)]
    rows = now.fillna(was[["origin_id", "line"]]).assign(change_id=change_id, was=was.value).reset_index()
    bulk.copy_in(connection, reference_values, rows.assign(provisional=rows.provisional == 1))
    return rows


def count_into(connection: Connection, rows: pd.DataFrame, outcomes: Mapping[int, RereadFile]) -> None:
    """Count each differing value in the outcome of the file that it came from."""
    names = registry.names_in(connection, reference_series)
    for row in rows.to_dict("records"):
        kind = "removed" if pd.isna(row["value"]) else "added" if pd.isna(row["was"]) else "revised"
        example = f"{names[row['series_id']]}, {days.to_date(row['day'])}: {_in_words(row['was'])} to {_in_words(row['value'])}"
        outcomes[row["origin_id"]].count(kind, [example])


def _read(connection: Connection, query: str) -> pd.DataFrame:
    rows = bulk.read_frame(connection, query, {})
    return rows.assign(origin_id=rows.origin_id.fillna(rows.change_id))


def _in_words(value: float) -> str:
    return "none" if pd.isna(value) else f"{value:g}"
