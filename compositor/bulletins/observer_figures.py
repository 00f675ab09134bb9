"""Who observed in a month or a year: their days, their counts beside the network's, and their k."""

from datetime import date
from typing import Any

from sqlalchemy import Connection, Result, text

# `applied` has the k that `explain_run_day` gives each drawing. Calling that for every day of a year takes too long.
# Means are of the days that the network observed too. An observer with no such day has the mean of all their own.
_OBSERVERS = text("""
    WITH run AS MATERIALIZED (
        SELECT method, (parameters ->> 'seeing_groups')::float8 AS seeing_groups,
               (parameters ->> 'seeing_spots')::float8 AS seeing_spots,
               (SELECT coalesce(range_agg(drawing_ids), '{}') FROM core.unused_drawings WHERE run_id = :run) AS unused
        FROM core.runs WHERE run_id = :run
    ), drawn AS MATERIALIZED (
        SELECT d.drawing_id, o.person_id, o.observer, day, d.quality, d.groups, d.spots,
               s.groups AS network_groups, s.spots AS network_spots, s.half_iterations, s.window_day
        FROM core.revisions_at(:state) d JOIN core.observers_at(:state) o USING (observer_id)
        LEFT JOIN (SELECT * FROM core.series WHERE run_id = :run AND day BETWEEN :first AND :last
                                               AND observers > 0) s USING (day)
        WHERE day BETWEEN :first AND :last
    ), knots AS MATERIALIZED (
        SELECT DISTINCT ON (d.drawing_id) d.person_id, d.groups, d.spots, d.quality - c.usual_quality AS seeing,
               c.k_groups[at:at + 1] AS k_groups, c.k_spots[at:at + 1] AS k_spots,
               (d.day - c.day[at])::float8 / (c.day[at + 1] - c.day[at]) AS later
        FROM drawn d
        JOIN core.coefficients c ON c.run_id = :run AND c.observer_id = d.person_id
                                AND c.iteration = d.half_iterations / 2::float8 AND c.since <= d.day,
             array_position(c.day, d.window_day) AS at
        WHERE NOT (SELECT unused FROM run) @> d.drawing_id
        ORDER BY d.drawing_id, c.since DESC
    ), applied AS (
        SELECT person_id, avg(g.k) AS k_groups, avg(f.k) AS k_spots
        FROM run, knots,
             core.k_and_weight(method, groups, k_groups, later, NULL, NULL, seeing * seeing_groups) g,
             core.k_and_weight(method, spots, k_spots, later, NULL, NULL, seeing * seeing_spots) f
        GROUP BY 1
    ), by_day AS (
        SELECT person_id, observer, avg(groups)::float8 AS groups, avg(10 * groups + spots)::float8 AS number,
               min(network_groups) AS network_groups, min(10 * network_groups + network_spots) AS network_number
        FROM drawn GROUP BY 1, 2, day
    ), counted AS (
        SELECT person_id AS observer_id, observer, count(*) AS days,
               coalesce(avg(groups) FILTER (WHERE network_groups IS NOT NULL), avg(groups)) AS groups,
               coalesce(avg(number) FILTER (WHERE network_number IS NOT NULL), avg(number)) AS sunspot_number,
               avg(network_groups) FILTER (WHERE groups IS NOT NULL) AS network_groups,
               avg(network_number) FILTER (WHERE number IS NOT NULL) AS network_sunspot_number
        FROM by_day GROUP BY 1, 2
    )
    SELECT counted.*, k_groups, k_spots FROM counted LEFT JOIN applied ON person_id = observer_id
    ORDER BY days DESC, observer
""")


def between(connection: Connection, first: date, last: date, *, run: int | None, state: int | None) -> Result[Any]:
    """A row for each observer, from the most days down. Without a run, the network's counts and k are NULL."""
    return connection.execute(_OBSERVERS, {"first": first, "last": last, "run": run, "state": state})
