"""An imported month of one observer beside the network's counts, by which a digitiser sees a misread file."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Result, Row, text

_HELD = text("""
    SELECT o.person_id, o.observer, month FROM (
        SELECT DISTINCT observer_id, day - (extract(day FROM day)::integer - 1) AS month FROM (
            SELECT observer_id, day FROM core.revisions_at(core.latest()) WHERE origin_id = :id
            UNION ALL
            SELECT observer_id, day FROM core.imports i, unnest(i.confirmed) span,
            LATERAL (SELECT * FROM core.revisions_at(core.latest())
                     WHERE drawing_id >= lower(span) AND drawing_id < upper(span) OFFSET 0) r
            WHERE i.change_id = :id) drawn) held
    JOIN core.observers_at(core.latest()) o USING (observer_id) ORDER BY month DESC, observer
""")
_MONTH = text("""
    WITH month AS (
        SELECT drawing_id, person_id, day, minute, groups, spots, 10 * groups + spots AS sunspot_number
        FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
        WHERE day BETWEEN :first AND :last),
    others AS (
        SELECT day, avg(groups) AS groups, avg(sunspot_number) AS sunspot_number, count(*) AS observers
        FROM (SELECT day, avg(groups) AS groups, avg(sunspot_number) AS sunspot_number
              FROM month WHERE person_id <> :person GROUP BY day, person_id) each GROUP BY day)
    SELECT d.drawing_id, d.day, d.groups, d.spots, d.sunspot_number, s.day IS NOT NULL AS released, others.observers,
           coalesce(s.groups, others.groups) AS network_groups,
           CASE WHEN s.day IS NULL THEN others.sunspot_number ELSE s.sunspot_number END AS network_sunspot_number
    FROM month d LEFT JOIN others USING (day)
    LEFT JOIN run_series s ON s.run_id = :run AND s.day = d.day AND s.groups IS NOT NULL AND s.observers > 0
    WHERE d.person_id = :person ORDER BY d.day, d.minute
""")


def months_held(connection: Connection, import_id: int) -> Sequence[Row[Any]]:
    """Each `person_id`, `observer` and `month` of the drawings that an import gave or repeated, the latest first."""
    return connection.execute(_HELD, {"id": import_id}).all()


def days(connection: Connection, person_id: int, first: date, last: date, run_id: int | None) -> Result[Any]:
    """An observer's drawings, each with the run's value of its day, or else with the other observers' mean."""
    return connection.execute(_MONTH, {"person": person_id, "first": first, "last": last, "run": run_id})


def ratio(drawings: Sequence[Row[Any]]) -> float | None:
    """The observer's counts over the network's, in rows of `days`: of sunspot numbers, or failing those of groups."""
    for quantity in ("sunspot_number", "groups"):
        pairs = [(getattr(row, quantity), getattr(row, f"network_{quantity}")) for row in drawings]
        complete = [pair for pair in pairs if None not in pair]
        if network_sum := sum(float(network) for _, network in complete):
            return sum(float(own) for own, _ in complete) / network_sum
    return None
