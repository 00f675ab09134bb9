"""The days of a release that rest on an assumed k, and who drew on them."""

from collections import defaultdict
from datetime import date

from sqlalchemy import Connection, text

from compositor.numerics import assumed
from compositor.releases.catalogue import Release
from store.days import to_date

# A count of 0 needs no k, and a drawing that was not used has none.
_DRAWN = text("""
    SELECT DISTINCT person_id, day
    FROM core.revisions_at(:state) JOIN core.observers_at(:state) USING (observer_id)
    WHERE day = ANY (:days) AND groups > 0
      AND NOT (SELECT coalesce(range_agg(drawing_ids), '{}') FROM core.unused_drawings WHERE run_id = :run) @> drawing_id
""")


def days_by_observer(connection: Connection, release: Release) -> dict[int, set[date]]:
    """For each observer whose k had to be assumed, the days whose values rest on that k."""
    found = defaultdict(set)
    if days := [to_date(day) for day in assumed.days(release.run.parameters)]:
        asked = {"days": days, "run": release.run.run_id, "state": release.run.change_id}
        for row in connection.execute(_DRAWN, asked):
            found[row.person_id].add(row.day)
    return dict(found)
