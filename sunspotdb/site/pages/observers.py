"""Who observed, what each gave, and how they stand against the network."""

from calendar import monthcalendar
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, timedelta
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple

from flask import Response, abort, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import text

from compositor.numerics.observers.standing import Standings, YearlyStanding
from compositor.releases.catalogue import Release
from compositor.runs import standings
from compositor.studies.study import Chart
from store import public
from store.register import entries
from store.sayings import Phrase
from sunspotdb.site import context, periods, release_cache, tables
from sunspotdb.site.bulletins import assumed
from sunspotdb.site.pages import observer_charts, observer_list, versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("observers")
_SHORT_RECORD = timedelta(days=366)  # A shorter record is shown day by day, and a longer one by years.
_LAST_MONTHS = timedelta(days=90)  # A long record's calendar goes back this far from its last month.
_STANDING = "days", "first_day", "last_day", "ratio", "correlation"
_DRAWINGS = text(f"""
    SELECT d.day, d.time, d.quality, d.groups, d.spots, d.sunspot_number, s.groups AS network_groups,
           s.sunspot_number AS network_sunspot_number, {public.origin("d", ":state")}, d.line
    FROM drawings_at(:state) d LEFT JOIN run_series s ON s.run_id = :run AND s.day = d.day AND s.observers > 0
    WHERE d.observer = :name AND d.day BETWEEN :first AND :last ORDER BY d.day, d.time
""")
_DAYS = text("""
    SELECT day, bool_and(person_id = :id) AS is_lone
    FROM core.revisions_at(:state) JOIN core.observers_at(:state) USING (observer_id)
    WHERE day BETWEEN :first AND :last GROUP BY day HAVING bool_or(person_id = :id) ORDER BY day
""")
_COEFFICIENTS = text("""
    SELECT day, k_groups, k_spots, k_groups_sigma, k_spots_sigma, since FROM run_coefficients
    WHERE run_id = :run AND observer = :name
      AND iteration = (SELECT max(iteration) FROM core.coefficients WHERE run_id = :run) ORDER BY spell, day
""")
_FACTS = text("""
    SELECT DISTINCT kind, first_day, last_day FROM core.observer_facts_at(:state)
    WHERE observer = :name ORDER BY first_day NULLS FIRST, last_day, kind
""")
_FLAGS = text("SELECT * FROM run_health WHERE run_id = :run AND flagged ORDER BY quantity")
_NAME = text("SELECT observer, person_id FROM core.observers_at(:state) WHERE observer_id = :id")
_NAMES = text("SELECT observer_id, name FROM core.observers ORDER BY name")


class ObserverPageWords(Phrase):
    NOT_IN_VERSION = "This version has no such observer."
    UNKNOWN = "There is no such observer."


class Month(NamedTuple):
    """One month of an observer's calendar."""

    first: date
    weeks: list[list[date | None]]
    """Each week's days from Monday on, with None for the days of other months."""


@blueprint.get("/observers")
def listing() -> ResponseReturnValue:
    release = versions.asked_for()
    everyone = _everyone(release)
    if tables.wants_data():
        return _as_data(everyone, ["observer_id", "observer", *_STANDING], "observers")
    scope = versions.scope(release)
    return render_template(
        "observers/observers.html",
        release=release,
        observers=len(everyone),
        view=observer_list.as_asked(everyone, public.aliases(context.connection(), scope["state"])),
        flags={flag.observer: flag for flag in Table.read(_FLAGS, **scope).rows},
    )


@blueprint.get("/observers/<int(max=2147483647):observer_id>")
def page(observer_id: int) -> ResponseReturnValue:
    release = versions.asked_for()
    scope = _scope(release, observer_id)
    description = entries.public_description(context.connection(), observer_id, scope["state"])
    if tables.asked_format() == "json" and request.args.get("table") == "description":
        return jsonify([{"observer": scope["name"], **asdict(description)}])
    coefficients, known = Table.read(_COEFFICIENTS, **scope), _standings(release)
    years = [year for year in known.yearly if year.observer_id == scope["id"]]
    if tables.wants_data():
        if request.args.get("table") == "k":
            return coefficients.as_data(f"observer-{observer_id}")
        return _as_data(years, ["year", *_STANDING], f"observer-{observer_id}")
    flags = [flag for flag in Table.read(_FLAGS, **scope).rows if flag.observer == scope["name"]]
    return render_template(
        "observers/observer.html",
        release=release,
        observer_id=observer_id,
        name=scope["name"],
        description=description,
        standing=next(each for each in known.overall if each.observer_id == scope["id"]),
        assumed_days=len(assumed.by_observer(release).get(scope["id"], ())),
        years=years,
        steps=[observer_charts.step(flag, years) for flag in flags],
        facts=Table.read(_FACTS, **scope).rows,
        last_k=coefficients.rows[-1] if coefficients.rows else None,
        k_chart=observer_charts.k_over_time(coefficients) if coefficients.rows else None,
        **_record(years, scope),
    )


@blueprint.get("/observers/<int(max=2147483647):observer_id>/<written>")
def year(observer_id: int, written: str) -> ResponseReturnValue:
    first, release = periods.start_of("year", written), versions.asked_for()
    scope: dict[str, Any] = _scope(release, observer_id) | {"first": first, "last": first.replace(month=12, day=31)}
    drawings = Table.read(_DRAWINGS, **scope)
    if tables.wants_data():
        return drawings.as_data(f"observer-{observer_id}-{written}")
    years = {each.year: each for each in _standings(release).yearly if each.observer_id == scope["id"]}
    return render_template(
        "observers/observer_year.html",
        release=release,
        observer_id=observer_id,
        name=scope["name"],
        year=first.year,
        standing=years.get(first.year),
        assumed_days=sum(day.year == first.year for day in assumed.by_observer(release).get(scope["id"], ())),
        earlier=max((each for each in years if each < first.year), default=None),
        later=min((each for each in years if each > first.year), default=None),
        drawings=drawings,
        chart=observer_charts.against_the_network(drawings) if drawings.rows else None,
        **_calendar(scope),
    )


def _as_data(rows: Sequence[Any], columns: list[str], file_name: str) -> Response:
    return tables.as_data(columns, list(map(attrgetter(*columns), rows)), file_name)


def _record(years: list[YearlyStanding], scope: dict[str, Any]) -> dict[str, Any]:
    """The calendar and the chart that suit the length of the observer's record."""
    first, last = years[0].first_day, years[-1].last_day
    is_short = last - first < _SHORT_RECORD
    chart: Chart | None
    if is_short:
        chart = observer_charts.against_the_network(Table.read(_DRAWINGS, first=first, last=last, **scope))
    else:
        chart = observer_charts.yearly_against_the_network(years)
        first = (last.replace(day=15) - _LAST_MONTHS).replace(day=1)
    return {"is_short": is_short, "chart": chart} | _calendar(scope | {"first": first, "last": last})


def _calendar(scope: dict[str, Any]) -> dict[str, Any]:
    """The months in which the observer drew, and for each of their days whether nobody else did."""
    seen = {row.day: row.is_lone for row in Table.read(_DAYS, **scope).rows}
    version = request.args.get("version") or None
    return {
        "seen": seen,
        "day_addresses": {day: url_for("calendar.day", written=day.isoformat(), version=version) for day in seen},
        "months": [_month(first) for first in sorted({day.replace(day=1) for day in seen})],
    }


def _month(first: date) -> Month:
    weeks = monthcalendar(first.year, first.month)
    return Month(first, [[first.replace(day=day) if day else None for day in week] for week in weeks])


def _scope(release: Release | None, observer_id: int) -> dict[str, Any]:
    """The parameters of `versions.scope`, with the `name` and `id` of the observer whom a spelling stands for.

    A name is public only with a drawing: not before its first release, and not after its import was undone.
    """
    scope = versions.scope(release)
    found = Table.read(_NAME, id=observer_id, **scope).rows
    if not found or all(each.observer_id != found[0].person_id for each in _standings(release).overall):
        abort(404, ObserverPageWords.NOT_IN_VERSION() if release else ObserverPageWords.UNKNOWN())
    return scope | {"name": found[0].observer, "id": found[0].person_id}


def _everyone(release: Release | None) -> list[SimpleNamespace]:
    """Each observer's `Standing`, with their name as `observer`: from the most days down, and then by name."""
    overall = {each.observer_id: each for each in _standings(release).overall}
    named = [row for row in Table.read(_NAMES).rows if row.observer_id in overall]
    listed = [SimpleNamespace(observer=row.name, **overall[row.observer_id]._asdict()) for row in named]
    return sorted(listed, key=lambda row: -row.days)


def _standings(release: Release | None) -> Standings:
    return _of_release(release) if release else standings.without_a_run(context.connection())


@release_cache.kept(8, in_turn=True)
def _of_release(release: Release) -> Standings:
    return standings.of_run(context.connection(), release.run)
