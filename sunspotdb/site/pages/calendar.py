"""A year by its months, a month as the network's bulletin, and a day down to each drawing."""

import re
from datetime import date, timedelta
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from compositor.bulletins import references
from compositor.releases.catalogue import Release
from compositor.wording.unused import why_unused
from etl.notation.moments import typed_dates
from store import public
from store.sayings import Phrase
from sunspotdb import exports
from sunspotdb.site import tables
from sunspotdb.site.bulletins import assumed, charts, neighbours, observers, series
from sunspotdb.site.bulletins.series import Summary
from sunspotdb.site.pages import scan_pages, versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("calendar")
_YEARS = range(1600, 3000)
_PERIODS = {"day": (r"\d{4}-\d\d-\d\d", ""), "month": (r"\d{4}-\d\d", "-01"), "year": (r"\d{4}", "-01-01")}
_EXPLAINED = f"""
    SELECT o.observer_id, observer, time, quality, groups, spots, k_groups, k_spots, weight_groups, weight_spots,
           unused_because, drawing_id, {public.origin("e", ":state")}, line, note,
           (SELECT provisional FROM release_daily WHERE run_id = :run AND day = :day) AS provisional
    FROM explain_run_day(:run, :day) e JOIN core.observers o ON o.name = e.observer
    ORDER BY e.observer, e.time
"""
_UNEXPLAINED = f"""
    SELECT o.observer_id, observer, time, quality, groups, spots, drawing_id, {public.origin("d", ":state")}, line
    FROM drawings_at(:state) d JOIN core.observers o ON o.name = d.observer WHERE day = :day ORDER BY observer, time
"""


class CalendarWords(Phrase):
    DAY_BY_DAY = "Day by day"
    MONTH_BY_MONTH = "Month by month"
    UNREAD_DATE = "Write a day as 28.3.2001 or 2001-03-28, a month as 3/2001 or March 2001, or a year as 2001."
    NO_SUCH_DAY = "There is no such day. Dates are written like 2001-03-28, from {first_year} on."
    NO_SUCH_MONTH = "There is no such month. Dates are written like 2001-03-28, from {first_year} on."
    NO_SUCH_YEAR = "There is no such year. Dates are written like 2001-03-28, from {first_year} on."


_NO_SUCH = {"day": CalendarWords.NO_SUCH_DAY, "month": CalendarWords.NO_SUCH_MONTH, "year": CalendarWords.NO_SUCH_YEAR}


@blueprint.get("/go")
def go() -> ResponseReturnValue:
    """Where the form for a date leads."""
    written = request.args.get("date", "").strip()
    meanings = typed_dates.meanings(written)
    if not meanings:
        abort(400, CalendarWords.UNREAD_DATE())
    if len(meanings) > 1:
        return render_template("bulletins/which_day.html", written=written, days=map(date.fromisoformat, meanings))
    [period] = (name for name, (pattern, _) in _PERIODS.items() if re.fullmatch(pattern, meanings[0]))
    return redirect(url_for(f".{period}", written=meanings[0], version=request.args.get("version") or None))


@blueprint.get("/day/<written>")
def day(written: str) -> ResponseReturnValue:
    shown, release = start_of("day", written), versions.asked_for()
    drawings = Table(_EXPLAINED if release else _UNEXPLAINED, day=shown, **versions.scope(release))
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
    return redirect(url_for(".month", written=month_name(last_day), **kept))


@blueprint.get("/month/<written>")
def month(written: str) -> ResponseReturnValue:
    first, release = start_of("month", written), versions.asked_for()
    last, days = last_of_month(first), days_of(release, first)
    if tables.wants_data():
        return (observers.between(release, first, last) if _wants_observers() else days).as_data(written)
    shown: dict[str, Any] = {"summary": None}
    if release and (summary := summary_of(release, first, days)):
        ours = {"day": summary.daily, "month": {first: summary.value}}
        shown = {
            "summary": summary,
            "smoothed": next(iter(series.smoothed_months(release, first, first).rows), None),
            "comparisons": references.compared(release, summary.quantity, first, last, ours),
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
    first, release = start_of("year", written), versions.asked_for()
    last = first.replace(month=12, day=31)
    months = series.months(release, first, last)
    if tables.wants_data():
        return (observers.between(release, first, last) if _wants_observers() else months).as_data(written)
    shown: dict[str, Any] = {"summary": None}
    if release and months.rows:
        years, before = series.years(release), first.replace(year=first.year - 1)
        days = series.days(release, first, last)
        summary = Summary(years[first.year], years.get(before.year), (first - before).days, days)
        quantity, smoothed = summary.quantity, series.smoothed_months(release, first, last)
        by_month = series.values_by("month", months, quantity)
        ours = {"day": summary.daily, "month": by_month, "year": {first: summary.value}}
        shown = {
            "summary": summary,
            "comparisons": references.compared(release, quantity, first, last, ours),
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


def start_of(period: str, written: str) -> date:
    pattern, rest = _PERIODS[period]
    problem = _NO_SUCH[period](first_year=_YEARS[0])
    if not re.fullmatch(pattern, written, re.ASCII) or int(written[:4]) not in _YEARS:
        abort(404, problem)
    try:
        return date.fromisoformat(written + rest)
    except ValueError:
        abort(404, problem)


def last_of_month(first: date) -> date:
    return (first + timedelta(31)).replace(day=1) - timedelta(1)


def month_name(day: date) -> str:
    return day.isoformat()[:7]


def _month_before(first: date) -> date:
    return (first - timedelta(1)).replace(day=1)


def days_of(release: Release | None, month: date) -> Table:
    return series.days(release, month, last_of_month(month))


def mean_of(release: Release | None, month: date) -> Any:
    return next(iter(series.months(release, month, month).rows), None)


def summary_of(release: Release, month: date, days: Table) -> Summary | None:
    mean = mean_of(release, month)
    before = _month_before(month)
    return Summary(mean, mean_of(release, before), (month - before).days, days) if mean else None
