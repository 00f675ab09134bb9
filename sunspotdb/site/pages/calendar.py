"""A year by its months, a month as the network's bulletin, and a day down to each drawing."""

from datetime import date
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import text

from compositor.bulletins import references
from compositor.bulletins.summary import Summary, values_by
from compositor.releases.catalogue import Release
from compositor.wording.unused import why_unused
from etl.notation.moments import typed_dates
from store import public
from sunspotdb import exports
from sunspotdb.site import context, periods, tables
from sunspotdb.site.bulletins import assumed, charts, neighbours, observers, series
from sunspotdb.site.pages import scan_pages, versions
from sunspotdb.site.tables import Table
from sunspotdb.site.wording import CalendarWords

blueprint = versions.blueprint("calendar")
_EXPLAINED = text(f"""
    SELECT o.observer_id, observer, time, quality, groups, spots, k_groups, k_spots, weight_groups, weight_spots,
           unused_because, drawing_id, {public.origin("e", ":state")}, line, note,
           (SELECT provisional FROM release_daily WHERE run_id = :run AND day = :day) AS provisional
    FROM explain_run_day(:run, :day) e JOIN core.observers o ON o.name = e.observer
    ORDER BY e.observer, e.time
""")
_UNEXPLAINED = text(f"""
    SELECT o.observer_id, observer, time, quality, groups, spots, drawing_id, {public.origin("d", ":state")}, line
    FROM drawings_at(:state) d JOIN core.observers o ON o.name = d.observer WHERE day = :day ORDER BY observer, time
""")


@blueprint.get("/go")
def go() -> ResponseReturnValue:
    """Where the form for a date leads."""
    written = request.args.get("date", "").strip()
    meanings = typed_dates.meanings(written)
    if not meanings:
        abort(400, CalendarWords.UNREAD_DATE())
    if len(meanings) > 1:
        return render_template("bulletins/which_day.html", written=written, days=map(date.fromisoformat, meanings))
    period = periods.period_of(meanings[0])
    return redirect(url_for(f".{period}", written=meanings[0], version=request.args.get("version") or None))


@blueprint.get("/day/<written>")
def day(written: str) -> ResponseReturnValue:
    shown, release = periods.start_of("day", written), versions.asked_for()
    drawings = Table.read(_EXPLAINED if release else _UNEXPLAINED, day=shown, **versions.scope(release))
    if tables.wants_data():
        return drawings.as_data(written)
    [value] = series.days(release, shown, shown).rows
    beside = neighbours.around(release, shown, shown)
    scans = scan_pages.of_a_day([row.drawing_id for row in drawings.rows])
    return _render(
        "bulletins/day.html",
        release,
        day=shown,
        value=value,
        drawings=drawings,
        beside=beside,
        scans=scans,
        why_unused=why_unused,
    )


@blueprint.get("/month")
def newest_month() -> ResponseReturnValue:
    release = versions.asked_for()
    if release is None:
        return redirect(url_for("front.page"))
    _, last_day = series.extent(release)
    kept: dict[str, Any] = {name: request.args.get(name) or None for name in ("version", "format", "table")}
    return redirect(url_for(".month", written=periods.written_month(last_day), **kept))


@blueprint.get("/month/<written>")
def month(written: str) -> ResponseReturnValue:
    first, release = periods.start_of("month", written), versions.asked_for()
    last, days = periods.last_of_month(first), series.days_of_month(release, first)
    if tables.wants_data():
        return (observers.between(release, first, last) if _wants_observers() else days).as_data(written)
    shown: dict[str, Any] = {"summary": None}
    if release and (summary := series.summary_of_month(release, first, days)):
        ours = {"day": summary.daily, "month": {first: summary.value}}
        shown = {
            "summary": summary,
            "smoothed": next(iter(series.smoothed_months(release, first, first).rows), None),
            "comparisons": references.compared(context.connection(), release, summary.quantity, first, last, ours),
            "charts": charts.day_by_day(CalendarWords.DAY_BY_DAY(), days, summary.quantity, with_sigma=True),
        }
    return _render(
        "bulletins/month.html",
        release,
        month=first,
        days=days,
        observers=observers.between(release, first, last),
        with_assumed_k=assumed.observers_between(release, first, last),
        beside=neighbours.around(release, first, last),
        **shown,
    )


@blueprint.get("/year/<written>")
def year(written: str) -> ResponseReturnValue:
    first, release = periods.start_of("year", written), versions.asked_for()
    last = first.replace(month=12, day=31)
    months = series.months(release, first, last)
    if tables.wants_data():
        return (observers.between(release, first, last) if _wants_observers() else months).as_data(written)
    shown: dict[str, Any] = {"summary": None}
    if release and months.rows:
        years, before = series.years(release), first.replace(year=first.year - 1)
        days = series.days(release, first, last)
        summary = Summary(years[first.year], years.get(before.year), (first - before).days, days.rows)
        quantity, smoothed = summary.quantity, series.smoothed_months(release, first, last)
        by_month = values_by("month", months.rows, quantity)
        ours = {"day": summary.daily, "month": by_month, "year": {first: summary.value}}
        shown = {
            "summary": summary,
            "comparisons": references.compared(context.connection(), release, quantity, first, last, ours),
            "daily_charts": charts.day_by_day(CalendarWords.DAY_BY_DAY(), days, quantity, with_sigma=False),
            "monthly_charts": [
                *charts.month_by_month(CalendarWords.MONTH_BY_MONTH(), months, smoothed, quantity),
                *charts.north_and_south(months, quantity),
            ],
        }
    return _render(
        "bulletins/year.html",
        release,
        year=first.year,
        beside=neighbours.around(release, first, last),
        months=months,
        calendar=[first.replace(month=number) for number in range(1, 13)],
        observers=observers.between(release, first, last),
        with_assumed_k=assumed.observers_between(release, first, last),
        **shown,
    )


def _wants_observers() -> bool:
    return request.args.get("table") == "observers"


def _render(template: str, release: Release | None, **values: object) -> str:
    citation = exports.citation(release) if release else None
    values["assumed_days"] = assumed.days(release)
    return render_template(template, release=release, citation=citation, **values)
