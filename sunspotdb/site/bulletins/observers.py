"""Who observed in a month or a year: their days, their counts beside the network's, and their k."""

from datetime import date

from compositor.releases.catalogue import Release
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

_COUNTS = """
    SELECT o.person_id AS observer_id, o.observer, count(DISTINCT day) AS days, avg(d.groups)::float8 AS groups,
           avg(10 * d.groups + d.spots)::float8 AS sunspot_number, avg(s.groups) AS network_groups,
           avg(s.sunspot_number) FILTER (WHERE d.spots IS NOT NULL) AS network_sunspot_number, k.k_groups, k.k_spots
    FROM core.revisions_at(:state) d JOIN core.observers_at(:state) o USING (observer_id)
    LEFT JOIN (SELECT * FROM run_series WHERE run_id = :run AND day BETWEEN :first AND :last) s USING (day)
    LEFT JOIN unnest(CAST(:observer_ids AS integer[]), CAST(:k_groups AS float8[]), CAST(:k_spots AS float8[]))
        AS k (person_id, k_groups, k_spots) USING (person_id)
    WHERE day BETWEEN :first AND :last GROUP BY 1, 2, k.k_groups, k.k_spots ORDER BY days DESC, 2
"""
# The mean of the k that `explain_run_day` gives each drawing. Calling that for every day of a year takes too long.
_MEAN_K = """
    WITH unused AS MATERIALIZED (
        SELECT coalesce(range_agg(drawing_ids), '{}') AS drawing_ids FROM core.unused_drawings WHERE run_id = :run
    ), applied AS (
        SELECT DISTINCT ON (d.drawing_id) o.person_id, g.k AS k_groups, f.k AS k_spots
        FROM core.revisions_at(:state) d
        JOIN core.observers_at(:state) o USING (observer_id)
        JOIN core.runs run ON run.run_id = :run
        JOIN core.series s ON s.run_id = :run AND s.day = d.day
        JOIN core.coefficients c ON c.run_id = :run AND c.observer_id = o.person_id
                                AND c.iteration = s.half_iterations / 2.0 AND c.since <= d.day,
             array_position(c.day, s.window_day) AS at,
             LATERAL (SELECT (d.day - c.day[at])::float8 / (c.day[at + 1] - c.day[at]) AS later) knots,
             LATERAL (SELECT d.quality - c.usual_quality AS q) seeing,
             core.k_and_weight(run.method, d.groups, c.k_groups[at:at + 1], later, NULL, NULL,
                               q * (run.parameters ->> 'seeing_groups')::float8) g,
             core.k_and_weight(run.method, d.spots, c.k_spots[at:at + 1], later, NULL, NULL,
                               q * (run.parameters ->> 'seeing_spots')::float8) f
        WHERE d.day BETWEEN :first AND :last AND s.day BETWEEN :first AND :last
          AND NOT (SELECT drawing_ids FROM unused) @> d.drawing_id
        ORDER BY d.drawing_id, c.since DESC
    )
    SELECT person_id, avg(k_groups) AS k_groups, avg(k_spots) AS k_spots FROM applied GROUP BY 1
"""


def between(release: Release | None, first: date, last: date) -> Table:
    """Those with the most days come first."""
    mean_k = _mean_k(release, first, last).rows if release else []
    return Table(
        _COUNTS,
        first=first,
        last=last,
        observer_ids=[row.person_id for row in mean_k],
        k_groups=[row.k_groups for row in mean_k],
        k_spots=[row.k_spots for row in mean_k],
        **versions.scope(release),
    )


@versions.kept(500)
def _mean_k(release: Release, first: date, last: date) -> Table:
    """It holds no names, since an observer may take a pseudonym at any time."""
    return Table(_MEAN_K, first=first, last=last, **versions.scope(release))
