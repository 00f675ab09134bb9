"""The table and the chart on an import's page that set one observer's month against the network's."""

from dataclasses import dataclass, replace
from datetime import date

from compositor.releases import catalogue
from compositor.releases.catalogue import Release
from compositor.studies.study import Chart
from etl.deliveries import against_the_network
from sunspotdb.site import context, periods
from sunspotdb.site.desk.wording import DeskTitles
from sunspotdb.site.pages import observer_charts
from sunspotdb.site.tables import Table


@dataclass(frozen=True)
class Comparison:
    observers: dict[int, str]
    """The name of each observer in the import, by their number."""
    person_id: int
    months: list[date]
    """The chosen observer's months in the import, the latest first."""
    month: date
    days: Table
    release: Release | None
    chart: Chart
    ratio: float | None
    """The observer's counts over the network's, on the days that have both."""


def of_import(import_id: int, person_id: int | None, month_written: str | None) -> Comparison | None:
    """Compare the chosen observer and month, by default the latest. None if no drawing of the import is in use."""
    connection = context.connection()
    held = against_the_network.months_held(connection, import_id)
    if not held:
        return None
    people = {row.person_id: row.observer for row in sorted(held, key=lambda row: row.observer)}
    person = person_id if person_id is not None and person_id in people else held[0].person_id
    months = list(dict.fromkeys(row.month for row in held if row.person_id == person))
    month = next((month for month in months if periods.written_month(month) == month_written), months[0])
    release = catalogue.latest(connection)
    run = release.run.run_id if release else None
    days = Table.from_result(against_the_network.days(connection, person, month, periods.last_of_month(month), run))
    title = DeskTitles.OBSERVERS_MONTH(observer=people[person], month=month)
    chart = replace(observer_charts.against_the_network(days), title=title)
    return Comparison(people, person, months, month, days, release, chart, against_the_network.ratio(days.rows))
