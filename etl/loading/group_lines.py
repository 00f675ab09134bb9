"""Keep the lines of single groups, so that a later file can add to their drawing."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
from sqlalchemy import Connection, text

from etl.content import KEPT_GROUP_LINES
from etl.loading.plan import Plan
from store import bulk
from store.frames import among
from store.tables import archive

_STORED = text("""
    SELECT change_id, line, report, label, text, replaces
    FROM unnest(CAST(:reports AS text[])) wanted,
         LATERAL (SELECT * FROM core.group_rows WHERE report = wanted OFFSET 0) found  -- By the index, whatever the statistics.
    JOIN core.standing_changes USING (change_id)
    ORDER BY change_id, line
""")


def of_reports(connection: Connection, reports: Iterable[str]) -> pd.DataFrame:
    """Each line once, as the first of the standing files had it."""
    result = connection.execute(_STORED, {"reports": list(set(reports))})
    lines = KEPT_GROUP_LINES.of(pd.DataFrame(result.all(), columns=list(result.keys()))).drop_duplicates("text")
    # A line replaces only one that came before it, not one that has been undone and imported again.
    replaced_came = lines.replaces.map(lines.set_index("text").change_id).astype(float)
    return lines.assign(replaces=lines.replaces.where(replaced_came < lines.change_id))


def to_keep(rows: pd.DataFrame, new: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """A file's `new` lines and those that it repeats, so that it stays whole when an earlier copy is undone."""
    repeated = rows[among(rows.text, earlier.text) & ~among(rows.text, earlier.replaces)].drop_duplicates("text")
    repeated = KEPT_GROUP_LINES.of(repeated.assign(replaces=repeated.text.map(earlier.set_index("text").replaces)))
    return pd.concat([new, repeated]).sort_values("line")


def kept_with(connection: Connection, planned: Plan, lines: pd.DataFrame, any_new: bool) -> Plan:
    """The plan for the drawings, which now also stores their lines."""

    def note(change_id: int) -> None:
        bulk.copy_in(connection, archive.group_rows, lines.assign(change_id=change_id))
        planned.note(change_id)

    def only_the_lines(change_id: int) -> None:
        """A new line is worth an import, though its drawing stays as it is."""

    return replace(planned, note=note, apply=planned.apply or (only_the_lines if any_new else None))
