"""A year by its months, a month as the network's bulletin, and a day down to each drawing."""

import re
from datetime import date, timedelta
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from compositor.releases.catalogue import Release
from compositor.studies.study import TITLES, Chart, Trace, dates, over_time
from etl.notation import sought
from store import public
from sunspotdb.report import content
from sunspotdb.site import tables
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("calendar")
_YEARS = range(1600, 3000)
_PERIODS = {"day": (r"\d{4}-\d\d-\d\d", ""), "month": (r"\d{4}-\d\d", "-01"), "year": (r"\d{4}", "-01-01")}
_VALUES = """
    sunspot_number, sunspot_number_sigma, sunspot_number_north, sunspot_number_south,
    groups, groups_sigma, spots, spots_sigma
"""
_DAYS = f"""
    SELECT c.day, {_VALUES}, sunspot_number_unsmoothed, groups_unsmoothed, observers, coalesce(d.drawings, 0) AS drawings,
           provisional
    FROM (SELECT :first + step AS day FROM generate_series(0, :last - :first) step) c
    LEFT JOIN (SELECT * FROM release_daily WHERE run_id = :run AND day BETWEEN :first AND :last) s USING (day)
    LEFT JOIN (SELECT day, count(*) AS drawings FROM core.revisions_at(:state)
               WHERE day BETWEEN :first AND :last GROUP BY day) d USING (day)
    ORDER BY day
"""
_MEANS = f"""
    SELECT month, {_VALUES}, days, filled_days, observations, provisional FROM release_monthly
    WHERE run_id = :run AND month BETWEEN :first AND :last ORDER BY month
"""
_OBSERVERS = """
    SELECT o.observer_id, d.observer, count(DISTINCT day) AS days, avg(d.groups)::float8 AS groups,
           avg(d.sunspot_number)::float8 AS sunspot_number, avg(s.groups) AS network_groups,
           avg(s.sunspot_number) FILTER (WHERE d.spots IS NOT NULL) AS network_sunspot_number
    FROM drawings_at(:state) d JOIN core.observers o ON o.name = d.observer
    LEFT JOIN (SELECT * FROM run_series WHERE run_id = :run AND day BETWEEN :first AND :last) s USING (day)
    WHERE day BETWEEN :first AND :last GROUP BY 1, 2 ORDER BY days DESC, 2
"""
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


@blueprint.get("/go")
def go() -> ResponseReturnValue:
    """Where the form for a date leads."""
    written = request.args.get("date", "").strip()
    meanings = sought.meanings(written)
    if not meanings:
        abort(400, "Write a day as 28.3.2001 or 2001-03-28, a month as 3/2001 or March 2001, or a year as 2001.")
    if len(meanings) > 1:
        return render_template("which_day.html", written=written, days=map(date.fromisoformat, meanings))
    [period] = (name for name, (pattern, _) in _PERIODS.items() if re.fullmatch(pattern, meanings[0]))
    return redirect(url_for(f".{period}", written=meanings[0], version=request.args.get("version") or None))


@blueprint.get("/day/<written>")
def day(written: str) -> ResponseReturnValue:
    shown, release = start_of("day", written), versions.asked_for()
    scope = versions.scope(release)
    drawings = Table(_EXPLAINED if release else _UNEXPLAINED, day=shown, **scope)
    if tables.wants_data():
        return drawings.as_data(written)
    [value] = Table(_DAYS, first=shown, last=shown, **scope).rows
    beside = [shown + timedelta(step) for step in (-1, 1)]
    return render_template("day.html", release=release, day=shown, value=value, drawings=drawings, beside=beside)


@blueprint.get("/month/<written>")
def month(written: str) -> ResponseReturnValue:
    first, release = start_of("month", written), versions.asked_for()
    last = last_of_month(first)
    observers = Table(_OBSERVERS, first=first, last=last, **versions.scope(release))
    days = days_of(release, first)
    if tables.wants_data():
        return (observers if request.args.get("table") == "observers" else days).as_data(written)
    return render_template(
        "month.html",
        release=release,
        month=first,
        days=days,
        observers=observers,
        mean=mean_of(release, first),
        smoothed=_smoothed(release).get(first) if release else None,
        charts=[_month_chart(days)] if sum(row.groups is not None for row in days.rows) > 1 else [],
        beside=[month_name(first - timedelta(1)), month_name(last + timedelta(1))],
    )


@blueprint.get("/year/<written>")
def year(written: str) -> ResponseReturnValue:
    first, release = start_of("year", written), versions.asked_for()
    months = Table(_MEANS, first=first, last=first.replace(month=12), **versions.scope(release))
    if tables.wants_data():
        return months.as_data(written)
    return render_template("year.html", release=release, year=first.year, months=months)


def start_of(period: str, written: str) -> date:
    pattern, rest = _PERIODS[period]
    problem = f"There is no such {period}. Dates are written like 2001-03-28, from {_YEARS[0]} on."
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


def days_of(release: Release | None, month: date) -> Table:
    return Table(_DAYS, first=month, last=last_of_month(month), **versions.scope(release))


def mean_of(release: Release | None, month: date) -> Any:
    return next(iter(Table(_MEANS, first=month, last=month, **versions.scope(release)).rows), None)


@versions.kept(20)
def _smoothed(release: Release) -> dict[date, Any]:
    query = "SELECT month, groups, sunspot_number, provisional FROM release_smoothed WHERE run_id = :run"
    return {row.month: row for row in Table(query, run=release.run.run_id).rows}


def _month_chart(days: Table) -> Chart:
    quantity, by_day = "sunspot_number" if days.has("sunspot_number") else "groups", days.by_day("day")
    value, is_filled = by_day[quantity].dropna(), by_day.observers == 0
    traces = [over_time("± σ", value, 1, by_day[f"{quantity}_sigma"][value.index]), over_time("Daily", value, 1)]
    if len(filled := by_day[quantity][is_filled].dropna()):
        traces.append(Trace("Filled", dates(filled.index), filled.to_numpy(), "points"))
    traces += content.provisional_rings(by_day[quantity][by_day.provisional == 1].dropna())
    return Chart("Day by day", "The line breaks at days without a value.", "Date", TITLES[quantity], traces)
