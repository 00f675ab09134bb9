"""Each version's page, and its files."""

import json
import math
import mimetypes
from dataclasses import replace
from typing import Any, NamedTuple

from flask import Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import text

from compositor.releases import citing, showing
from compositor.releases.catalogue import Release
from compositor.runs import reading
from compositor.studies.study import Chart
from compositor.wording.methods import method_name
from store import public
from store.sayings import Phrase
from sunspotdb import exports, languages
from sunspotdb.exports import format_1
from sunspotdb.report import content, figures
from sunspotdb.site import context, periods, release_cache, tables
from sunspotdb.site.bulletins import series
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("releases")
_FOR_A_DAY = {"Cache-Control": "public, max-age=86400"}
_ON_A_PAGE = 25
_COUNT = text("SELECT count(*) FROM core.releases")
_LISTING = text(f"""
    SELECT version, released_at, method, is_latest, doi, {public.NOTES} AS notes, withdrawn_at, withdrawal_reason
    FROM (SELECT * FROM releases ORDER BY major DESC, minor DESC LIMIT :most OFFSET :skipped) releases
    ORDER BY major DESC, minor DESC
""")
_EXTENT = text("""
    SELECT min(day) AS first_day, max(day) AS last_day, count(*) FILTER (WHERE observers > 0) AS days,
           count(*) FILTER (WHERE observers = 0) AS filled_days, count(spots) > 0 AS has_spots,
           count(groups_unsmoothed) > 0 AS is_smoothed
    FROM run_series WHERE run_id = :run
""")


class ReleasePage(Phrase):
    NO_SUCH_PAGE = "The list of versions has no such page."
    NO_SUCH_FILE = "This version has no such file."
    KNOWN_FAULT = "Known fault: {fault}"
    UNNAMED_PUBLISHER = citing.UNNAMED_PUBLISHER


@blueprint.app_template_filter()
def as_publisher(name: str) -> str:
    """A publisher's name. The stand-in for a missing name is stored in English, and is translated here."""
    return ReleasePage.UNNAMED_PUBLISHER() if name == citing.UNNAMED_PUBLISHER else name


@blueprint.get("/releases")
def listing() -> ResponseReturnValue:
    if tables.wants_data():
        return Table.read(_LISTING, most=None, skipped=0).as_data("releases")
    if wanted := request.args.get("version", "").strip().replace(",", "."):
        return redirect(url_for(".page", version=versions.named(wanted).version))
    pages = max(1, math.ceil(context.connection().execute(_COUNT).scalar_one() / _ON_A_PAGE))
    number = request.args.get("page", 1, type=int)
    if not 1 <= number <= pages:
        abort(404, ReleasePage.NO_SUCH_PAGE())
    table = Table.read(_LISTING, most=_ON_A_PAGE, skipped=(number - 1) * _ON_A_PAGE)
    notes = showing.note_lines(context.connection(), {row.version: row.notes for row in table.rows})
    return render_template(
        "releases/releases.html", table=table, notes=notes, method_name=method_name, number=number, pages=pages
    )


@blueprint.before_request
def _to_the_permanent_address() -> ResponseReturnValue | None:
    arguments = request.view_args or {}
    if arguments.get("version") != "latest":
        return None
    permanent: dict[str, Any] = arguments | {"version": versions.named("latest").version}
    there = url_for(str(request.endpoint), **permanent)
    return redirect(there + (tables.address_in_format(tables.asked_format()) if tables.wants_data() else ""))


@blueprint.get("/releases/<version>")
def page(version: str) -> ResponseReturnValue:
    release = versions.named(version)
    extent = _extent(release)
    if tables.wants_data():
        last_month = extent.last_day.replace(day=1)
        return series.days_of_month(release, last_month).as_data(periods.written_month(last_month))
    shown = showing.for_the_public(context.connection(), release.run, release)
    return render_template(
        "releases/release.html",
        release=release,
        version=release.version,
        shown=replace(shown, faults=[ReleasePage.KNOWN_FAULT(fault=fault) for fault in shown.faults]),
        extent=extent,
        downloads=exports.tables_of(release),
        citation=exports.citation(release),
        paper=format_1.PAPER,
    )


@blueprint.get("/releases/<version>/chart.json")
def chart(version: str) -> Response:
    drawn = _overview if "overview" in request.args else _chart
    data = drawn(versions.named(version), languages.current().code)
    return Response(data, mimetype="application/json", headers=_FOR_A_DAY)


@blueprint.get("/releases/<version>/files/")
def files(version: str) -> str:
    release = versions.named(version)
    return render_template("releases/files.html", release=release, sizes=_whole(release).sizes)


@blueprint.get("/releases/<version>/files/<path:name>")
def file(version: str, name: str) -> Response:
    export = _files_with(versions.named(version), name)
    if name not in export:
        abort(404, ReleasePage.NO_SUCH_FILE())
    kind = "application/octet-stream" if name.endswith(".parquet") else mimetypes.guess_type(name)[0] or "text/plain"
    return Response(export[name], mimetype=kind, headers=_FOR_A_DAY)


@release_cache.kept(200)
def _extent(release: Release) -> Any:
    return Table.read(_EXTENT, run=release.run.run_id).rows[0]


@release_cache.kept(4)
def _chart(release: Release, _language: str) -> bytes:
    return _as_json(figures.for_zooming(_levels(release)))


@release_cache.kept(12)
def _overview(release: Release, _language: str) -> bytes:
    return _as_json(figures.overview(_levels(release)))


def _levels(release: Release) -> list[tuple[int, Chart]]:
    return content.levels(reading.series(context.connection(), release.run.run_id), release.provisional_from)


def _as_json(chart: object) -> bytes:
    return json.dumps(chart, separators=(",", ":")).encode()


def _files_with(release: Release, name: str) -> dict[str, bytes]:
    if name in exports.LISTS:
        return _whole(release).lists
    part = exports.part_with(release, name)
    return _part(release, part) if part else {}


@release_cache.kept(12)
def _part(release: Release, part: str) -> dict[str, bytes]:
    return exports.files_of_part(context.connection(), release, part)


class _Whole(NamedTuple):
    """An export's lists and file sizes. They take a whole export to learn but are small, so many are kept."""

    lists: dict[str, bytes]
    sizes: dict[str, int]


@release_cache.kept(200, in_turn=True)
def _whole(release: Release) -> _Whole:
    files = exports.files_of(context.connection(), release)
    return _Whole({name: files[name] for name in exports.LISTS}, {name: len(files[name]) for name in sorted(files)})
