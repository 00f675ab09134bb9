"""Read the latitudes of the groups in a run's drawings, for the butterfly diagram."""

import pandas as pd
from sqlalchemy import Connection

from compositor.runs.reading import Run
from store.arrays import bulk

# These three queries are joined in pandas, since PostgreSQL's plan for the join
# can take seconds before the tables have statistics.
_GROUPS = bulk.Numbers(
    {name: name for name in ("drawing_id", "group_set", "number", "latitude")},
    "FROM core.single_groups WHERE latitude IS NOT NULL AND change_id <= %(state)s",
)
_DRAWINGS = bulk.Numbers(
    {"drawing_id": "drawing_id", "group_set": "group_set", "day": "day - date '1970-01-01'"},
    "FROM core.revisions_at(%(state)s) WHERE group_set IS NOT NULL",
)
_UNUSED = bulk.Numbers(
    {"drawing_id": "drawing_id"},
    """FROM core.unused_drawings, unnest(drawing_ids) ids, generate_series(lower(ids), upper(ids) - 1) drawing_id
       WHERE run_id = %(run)s""",
)


def of_run(connection: Connection, run: Run) -> pd.DataFrame:
    """The `drawing_id`, `day` and `latitude` of each group in the drawings that the run used, as it read them."""
    groups = _GROUPS.read(connection, state=run.change_id).to_frame()
    if groups.empty:
        return groups.assign(day=[])
    drawings = _DRAWINGS.read(connection, state=run.change_id).to_frame()
    used = drawings[~drawings.drawing_id.isin(_UNUSED.read(connection, run=run.run_id)["drawing_id"])]
    once_each = groups.drop_duplicates(["drawing_id", "group_set", "number"])  # Two files can give the same set.
    return once_each.merge(used, on=["drawing_id", "group_set"])
