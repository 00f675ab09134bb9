"""Who observed, and how each stands against the network."""

from dataclasses import asdict
from typing import Any

from flask import abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from compositor.numerics import spells
from compositor.numerics.composite import FROM_THE_START
from compositor.releases.catalogue import Release
from compositor.runs import reading
from compositor.studies.study import TITLES, Chart, Trace, dates
from store import days, public
from store.register import entries
from sunspotdb.report import content
from sunspotdb.site import context, tables
from sunspotdb.site.pages import calendar, versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("observers")
_FEWEST_PAIRS = 10  # For a correlation. Any two days would give 1 or -1.
# Sunspot numbers are compared where the observer counted spots, and groups otherwise.
_STANDING = f"""
    count(DISTINCT d.day) AS days, min(d.day) AS first_day, max(d.day) AS last_day,
    coalesce(sum(d.sunspot_number) FILTER (WHERE s.spots IS NOT NULL)
                 / nullif(sum(s.sunspot_number) FILTER (WHERE d.spots IS NOT NULL), 0),
             sum(d.groups) FILTER (WHERE s.groups IS NOT NULL) / nullif(sum(s.groups), 0)) AS ratio,
    CASE WHEN regr_count(d.sunspot_number, s.sunspot_number) >= {_FEWEST_PAIRS}
         THEN corr(d.sunspot_number, s.sunspot_number)
         WHEN regr_count(d.groups, s.groups) >= {_FEWEST_PAIRS} THEN corr(d.groups, s.groups) END AS correlation
"""
_WITH_THE_SERIES = "drawings_at(:state) d LEFT JOIN run_series s ON s.run_id = :run AND s.day = d.day"
_LISTING = f"""
    SELECT observer_id, o.name AS observer, days, first_day, last_day, ratio, correlation
    FROM (SELECT d.person_id AS observer_id, {_STANDING}
          FROM (SELECT person_id, day, groups::integer, spots, 10 * groups + spots AS sunspot_number
                FROM core.revisions_at(:state) JOIN core.observers_at(:state) USING (observer_id)) d
          LEFT JOIN run_series s ON s.run_id = :run AND s.day = d.day GROUP BY 1) standing
    JOIN core.observers o USING (observer_id) ORDER BY days DESC, observer
"""
_YEARS = f"""
    SELECT date_part('year', d.day)::integer AS year, {_STANDING}
    FROM {_WITH_THE_SERIES} WHERE d.observer = :name GROUP BY 1 ORDER BY 1
"""
_DRAWINGS = f"""
    SELECT d.day, d.time, d.quality, d.groups, d.spots, d.sunspot_number, s.groups AS network_groups,
           s.sunspot_number AS network_sunspot_number, {public.origin("d", ":state")}, d.line
    FROM {_WITH_THE_SERIES} WHERE d.observer = :name AND d.day BETWEEN :first AND :last ORDER BY d.day, d.time
"""
_COEFFICIENTS = """
    SELECT day, k_groups, k_spots, k_groups_sigma, k_spots_sigma, since FROM run_coefficients
    WHERE run_id = :run AND observer = :name
      AND iteration = (SELECT max(iteration) FROM core.coefficients WHERE run_id = :run) ORDER BY spell, day
"""
_FACTS = """
    SELECT DISTINCT kind, first_day, last_day FROM core.observer_facts_at(:state)
    WHERE observer = :name ORDER BY first_day NULLS FIRST, last_day, kind
"""
_NAME = "SELECT observer FROM core.observers_at(:state) WHERE observer_id = :id"


@blueprint.get("/observers")
def listing() -> ResponseReturnValue:
    release = versions.asked_for()
    table = _everyone(release) if release else Table(_LISTING, **versions.scope(None))
    if tables.wants_data():
        return table.as_data("observers")
    return render_template("observers.html", release=release, table=table, flags=_flags(release))


@blueprint.get("/observers/<int(max=2147483647):observer_id>")
def page(observer_id: int) -> ResponseReturnValue:
    release = versions.asked_for()
    scope = _scope(release, observer_id)
    description = entries.public_description(context.connection(), observer_id, scope["state"])
    if tables.asked_format() == "json" and request.args.get("table") == "description":
        return jsonify([{"observer": scope["name"], **asdict(description)}])
    years, coefficients = Table(_YEARS, **scope), Table(_COEFFICIENTS, **scope)
    if tables.wants_data():
        return (coefficients if request.args.get("table") == "k" else years).as_data(f"observer-{observer_id}")
    return render_template(
        "observer.html",
        release=release,
        observer_id=observer_id,
        name=scope["name"],
        description=description,
        flag=_flags(release).get(scope["name"]),
        years=years,
        facts=Table(_FACTS, **scope).rows,
        charts=[_k_over_time(coefficients)] if coefficients.rows else [],
    )


@blueprint.get("/observers/<int(max=2147483647):observer_id>/<written>")
def year(observer_id: int, written: str) -> ResponseReturnValue:
    first, release = calendar.start_of("year", written), versions.asked_for()
    scope = _scope(release, observer_id)
    drawings = Table(_DRAWINGS, first=first, last=first.replace(month=12, day=31), **scope)
    if tables.wants_data():
        return drawings.as_data(f"observer-{observer_id}-{written}")
    return render_template(
        "observer_year.html",
        release=release,
        observer_id=observer_id,
        name=scope["name"],
        year=first.year,
        drawings=drawings,
        charts=[against_the_network(drawings)] if drawings.rows else [],
    )


def against_the_network(drawings: Table) -> Chart:
    """Of rows with a day, the observer's counts, and the network's as `network_groups` and `network_sunspot_number`."""
    quantity, by_day = "sunspot_number" if drawings.has("sunspot_number") else "groups", drawings.by_day("day")
    sides = {"The observer": by_day[quantity].dropna(), "The network": by_day[f"network_{quantity}"].dropna()}
    traces = [Trace(name, dates(side.index), side.to_numpy(), "points") for name, side in sides.items() if len(side)]
    how = "The observer's own counts, before any k, and the network's value on the same days."
    return Chart("Against the network", how, "Date", TITLES[quantity], traces)


def _k_over_time(coefficients: Table) -> Chart:
    since = [days.to_number(row.since) if row.since else FROM_THE_START for row in coefficients.rows]
    return content.k_over_time(spells.in_force(coefficients.by_day("day").assign(since=since)))


def _scope(release: Release | None, observer_id: int) -> dict[str, Any]:
    scope = versions.scope(release)
    names = Table(_NAME, id=observer_id, **scope).rows or abort(404, "There is no such observer.")
    return scope | {"name": names[0].observer}


@versions.kept(20)
def _everyone(release: Release) -> Table:
    return Table(_LISTING, **versions.scope(release))


def _flags(release: Release | None) -> dict[str, str]:
    return reading.flags(context.connection(), release.run.run_id) if release else {}
