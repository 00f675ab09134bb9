"""An observer's month against the network's, for one of the months that an import holds."""

from dataclasses import dataclass, replace
from datetime import date

from compositor.releases import catalogue
from compositor.releases.catalogue import Release
from compositor.studies.study import Chart
from sunspotdb.site import context
from sunspotdb.site.desk.wording import DeskTitles
from sunspotdb.site.pages import calendar, observer_charts
from sunspotdb.site.tables import Table

_HELD = """
    SELECT o.person_id, o.observer, month FROM (
        SELECT DISTINCT observer_id, day - (extract(day FROM day)::integer - 1) AS month FROM (
            SELECT observer_id, day FROM core.revisions_at(core.latest()) WHERE origin_id = :id
            UNION ALL
            SELECT observer_id, day FROM core.imports i, unnest(i.confirmed) span,
            LATERAL (SELECT * FROM core.revisions_at(core.latest())
                     WHERE drawing_id >= lower(span) AND drawing_id < upper(span) OFFSET 0) r
            WHERE i.change_id = :id) drawn) held
    JOIN core.observers_at(core.latest()) o USING (observer_id) ORDER BY month DESC, observer
"""
_MONTH = """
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
"""


@dataclass(frozen=True)
class Comparison:
    observers: dict[int, str]
    """All that the import holds, by their numbers."""
    person_id: int
    months: list[date]
    """That observer's in the import, the latest first."""
    month: date
    days: Table
    release: Release | None
    chart: Chart
    ratio: float | None
    """The observer's counts over the network's, on the days that have both."""


def of_import(import_id: int, person_id: int | None, month_written: str | None) -> Comparison | None:
    """Of that observer and month, or else of the latest. None if no drawing of the import is in use."""
    held = Table(_HELD, id=import_id).rows
    if not held:
        return None
    people = {row.person_id: row.observer for row in sorted(held, key=lambda row: row.observer)}
    person = person_id if person_id is not None and person_id in people else held[0].person_id
    months = list(dict.fromkeys(row.month for row in held if row.person_id == person))
    month = next((month for month in months if month.isoformat()[:7] == month_written), months[0])
    release = catalogue.latest(context.connection())
    run = release.run.run_id if release else None
    days = Table(_MONTH, person=person, first=month, last=calendar.last_of_month(month), run=run)
    title = DeskTitles.OBSERVERS_MONTH(observer=people[person], month=month)
    chart = replace(observer_charts.against_the_network(days), title=title)
    return Comparison(people, person, months, month, days, release, chart, _ratio(days))


def _ratio(days: Table) -> float | None:
    for quantity in ("sunspot_number", "groups"):
        both = days.by_day("day")[[quantity, f"network_{quantity}"]].dropna()
        own, network = both.sum()
        if network:
            return float(own / network)
    return None
