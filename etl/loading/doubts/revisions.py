"""Look for slips and wrong months among counts that a correction, an undo or a reread has changed."""

import numpy as np
from sqlalchemy import Connection

from etl.archive import registry
from etl.loading import records
from etl.loading.doubts import marks, months, slips
from store.arrays import bulk
from store.arrays.rows import Rows

_NEW_COUNTS = f"""
    SELECT r.drawing_id, {registry.PERSON_ID} AS person_id, r.day - DATE '1970-01-01' AS day, r.groups, r.spots,
           r.origin_id, r.sheet, r.line
    FROM core.drawing_revisions r
    WHERE r.change_id = %(change_id)s AND r.change_id <> r.origin_id AND NOT r.withdrawn
      AND NOT EXISTS (SELECT FROM core.drawing_revisions was
                      WHERE was.drawing_id = r.drawing_id AND was.revision = r.revision - 1 AND NOT was.withdrawn
                        AND (was.day, was.groups, was.spots) IS NOT DISTINCT FROM (r.day, r.groups, r.spots))
"""


def review(connection: Connection, change_id: int) -> list[slips.Slip]:
    """Judge the drawings to which this change gave other counts or another day, and store what is found."""
    marks.review(connection, change_id)
    changed = bulk.read_frame(connection, _NEW_COUNTS, {"change_id": change_id}, texts=["sheet"])
    if changed.empty:
        return []
    news = Rows.of(changed.assign(sheet=changed.sheet.fillna("")))
    in_use = months.surrounding(connection, news.day).in_use
    others = in_use.take(~np.isin(in_use.drawing_id, news.drawing_id))
    judgement = months.judge(connection, news, others)
    judgement.store_verdicts(connection, change_id)
    slip_of = {slip.drawing_id: slip for slip in judgement.findings}
    for origin_id, doubted in changed[changed.drawing_id.isin(slip_of)].groupby("origin_id").drawing_id:
        records.store_findings(connection, change_id, [slip_of[number] for number in doubted], int(origin_id))
    return judgement.findings
