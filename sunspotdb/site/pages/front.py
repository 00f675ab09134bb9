"""The front page: where the cycle stands, the last weeks, and the newest bulletin."""

from datetime import timedelta

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlalchemy import text

from compositor.bulletins.summary import quantity_of
from compositor.releases import showing
from store.sayings import Phrase
from sunspotdb import exports
from sunspotdb.site import context, periods, tables
from sunspotdb.site.bulletins import charts, series
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("front")
_TWO_CYCLES = timedelta(days=24 * 365)
_LAST_WEEKS = timedelta(weeks=8)
_ARCHIVE = text("""
    SELECT count(*) AS drawings, min(day) AS first_day, max(day) AS last_day, EXISTS (TABLE releases) AS has_releases
    FROM core.revisions_at(core.latest())
""")


class FrontWords(Phrase):
    CYCLE = "Where the cycle stands"
    LAST_WEEKS = "The last weeks"


@blueprint.get("/")
def page() -> ResponseReturnValue:
    release = versions.asked_for()
    if release is None:
        return render_template("unreleased.html", archive=Table.read(_ARCHIVE).rows[0])
    first_day, last_day = series.extent(release)
    month = last_day.replace(day=1)
    days = series.days_of_month(release, month)
    if tables.wants_data():
        return days.as_data(periods.written_month(month))
    summary = series.summary_of_month(release, month, days)
    quantity = quantity_of(series.mean_of_month(release, month))
    months = series.months(release, month - _TWO_CYCLES, month)
    smoothed = series.smoothed_months(release, month - _TWO_CYCLES, month)
    last_weeks = series.days(release, last_day - _LAST_WEEKS, last_day)
    return render_template(
        "front.html",
        release=release,
        citation=exports.citation(release),
        scale=showing.scale(context.connection(), release.run),
        first_day=first_day,
        last=last_weeks.rows[-1],
        month=month,
        summary=summary,
        smoothed=smoothed.rows[-1] if smoothed.rows else None,
        cycle_charts=charts.month_by_month(FrontWords.CYCLE(), months, smoothed, quantity),
        daily_charts=charts.day_by_day(FrontWords.LAST_WEEKS(), last_weeks, quantity, with_sigma=False),
        years=sorted({row.month.year for row in series.months(release, first_day.replace(day=1), month).rows}),
    )
