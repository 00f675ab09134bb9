"""Keep the lines of single groups, so that a later file can add to their drawing."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
from sqlalchemy import Connection, text

from etl.content import KEPT_GROUP_LINES
from etl.loading.plan import Plan
from store import bulk
from store.tables import archive

_STORED = text("""
    SELECT change_id, line, report, label, text, replaces
    FROM core.group_rows JOIN core.standing_changes USING (change_id) WHERE report = ANY (:reports)
""")


def of_reports(connection: Connection, reports: Iterable[str]) -> pd.DataFrame:
    result = connection.execute(_STORED, {"reports": list(set(reports))})
    return KEPT_GROUP_LINES.of(pd.DataFrame(result.all(), columns=list(result.keys())))


def kept_with(connection: Connection, planned: Plan, new: pd.DataFrame) -> Plan:
    """The plan for the drawings, which now also stores their new lines."""

    def apply(change_id: int) -> None:
        bulk.copy_in(connection, archive.group_rows, new.assign(change_id=change_id))
        if planned.apply:
            planned.apply(change_id)

    return replace(planned, apply=apply if len(new) or planned.apply else None)
