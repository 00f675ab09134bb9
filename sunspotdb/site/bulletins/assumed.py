"""The days of a release that rest on an assumed k, and who drew on them."""

from collections import defaultdict
from datetime import date

from compositor.numerics import assumed
from compositor.releases.catalogue import Release
from store.days import to_date
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

# A count of 0 needs no k, and a drawing that was not used has none.
_DRAWN = """
    SELECT DISTINCT person_id, day
    FROM core.revisions_at(:state) JOIN core.observers_at(:state) USING (observer_id)
    WHERE day = ANY (:days) AND groups > 0
      AND NOT (SELECT coalesce(range_agg(drawing_ids), '{}') FROM core.unused_drawings WHERE run_id = :run) @> drawing_id
"""


def days(release: Release | None) -> set[date]:
    return {day for own in by_observer(release).values() for day in own}


def by_observer(release: Release | None) -> dict[int, set[date]]:
    return _by_observer(release) if release else {}


def observers_between(release: Release | None, first: date, last: date) -> set[int]:
    return {each for each, own in by_observer(release).items() if any(first <= day <= last for day in own)}


@versions.kept(8)
def _by_observer(release: Release) -> dict[int, set[date]]:
    found = defaultdict(set)
    if listed := [to_date(day) for day in assumed.days(release.run.parameters)]:
        for row in Table(_DRAWN, days=listed, **versions.scope(release)).rows:
            found[row.person_id].add(row.day)
    return dict(found)
