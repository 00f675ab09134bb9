"""Set the reference series as they are read today against those stored."""

from collections.abc import Collection, Mapping

import pandas as pd
from sqlalchemy import Connection

from etl.edits.rereads import EXAMPLES, RereadFile
from etl.loading import ledger, replaying, statements
from store import days
from store.tables import archive

_KEY = ["series_id", "day"]
_VALUES = ["value", "sigma", "observations", "provisional"]
_COLUMNS = statements.selection(archive.reference_values)
_STANDING = f"SELECT {_COLUMNS} FROM core.standing_references"
_CURRENT = f"SELECT {_COLUMNS} FROM core.reference_at(core.latest())"


def revise(
    connection: Connection,
    change_id: int,
    today: Mapping[int, pd.DataFrame],
    understood: Collection[int],
    outcomes: Mapping[int, RereadFile],
) -> None:
    """`today` has the rows of each import that is a series. Imports that are not `understood` keep their values."""
    stored, current = (_read(connection, query) for query in (_STANDING, _CURRENT))
    unread = stored[~stored.origin_id.isin(understood)].sort_values("change_id")
    unread = unread.drop_duplicates([*_KEY, "origin_id"], keep="last").dropna(subset="value")
    said = pd.concat([unread, *(rows.assign(origin_id=float(number)) for number, rows in today.items())])
    # As in an import, the last file counts, unless it brings back a value that was superseded.
    news = said.sort_values("origin_id", kind="stable").drop_duplicates(_KEY + _VALUES)
    wanted = news.drop_duplicates(_KEY, keep="last").astype({"series_id": float}).set_index(_KEY)
    was, now = current.set_index(_KEY).align(wanted, axis=0)
    differs = replaying.differ(was, now, _VALUES).any(axis=1)
    was, now = was[differs], now[differs]
    rows = now.fillna(was[["origin_id", "line"]]).assign(change_id=change_id, was=was.value).reset_index()
    statements.store(connection, archive.reference_values, rows)

    names = ledger.names_in(connection, archive.reference_series)
    kinds = {"added": rows.was.isna(), "revised": rows.was.notna() & rows.value.notna(), "removed": rows.value.isna()}
    for kind, chosen in kinds.items():
        for import_id, of_the_file in rows[chosen].groupby("origin_id"):
            examples = [
                f"{names[row['series_id']]}, {days.to_date(row['day'])}: {_told(row['was'])} to {_told(row['value'])}"
                for row in of_the_file.head(EXAMPLES).to_dict("records")
            ]
            outcomes[import_id].count(kind, len(of_the_file), examples)


def _read(connection: Connection, query: str) -> pd.DataFrame:
    rows = statements.read(connection, query, {})
    return rows.assign(origin_id=rows.origin_id.fillna(rows.change_id))


def _told(value: float) -> str:
    return "none" if pd.isna(value) else f"{value:g}"
