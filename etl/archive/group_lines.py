"""The stored lines of files with a line for each group, such as USAF's. A later file can add to their drawings."""

from collections.abc import Iterable

import pandas as pd
from sqlalchemy import Connection, text

from etl.frames import KEPT_GROUP_LINES
from store.arrays import bulk
from store.arrays.frames import among
from store.tables import archive

_STORED = text("""
    SELECT change_id, line, report, label, text, replaces
    FROM unnest(CAST(:reports AS text[])) wanted,
         LATERAL (SELECT * FROM core.group_rows WHERE report = wanted OFFSET 0) found  -- By the index, whatever the statistics.
    JOIN core.standing_changes USING (change_id) WHERE change_id <= coalesce(:until, core.latest())
    ORDER BY change_id, line
""")


def of_reports(connection: Connection, reports: Iterable[str], until: int | None = None) -> pd.DataFrame:
    """The stored lines of these reports, each once, from the first standing import that has the line.

    `until` is the last import that counts.
    """
    result = connection.execute(_STORED, {"reports": list(set(reports)), "until": until})
    lines = KEPT_GROUP_LINES.of(pd.DataFrame(result.all(), columns=list(result.keys()))).drop_duplicates("text")
    # A line replaces only one that came before it, not one that has been undone and imported again.
    replaced_came = lines.replaces.map(lines.set_index("text").change_id).astype(float)
    return lines.assign(replaces=lines.replaces.where(replaced_came < lines.change_id))


def to_keep(rows: pd.DataFrame, new: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """The lines to store with a file: its `new` lines, and those that it repeats from `earlier` files.

    Keeping the repeated lines leaves the file whole when an earlier copy is undone.
    """
    repeated = rows[among(rows.text, earlier.text) & ~among(rows.text, earlier.replaces)].drop_duplicates("text")
    repeated = KEPT_GROUP_LINES.of(repeated.assign(replaces=repeated.text.map(earlier.set_index("text").replaces)))
    return pd.concat([new, repeated]).sort_values("line")


def store(connection: Connection, import_id: int, lines: pd.DataFrame) -> None:
    bulk.copy_in(connection, archive.group_rows, lines.assign(change_id=import_id))
