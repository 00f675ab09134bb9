"""The field's standard charts of a release, and their data."""

from dataclasses import replace

from flask import Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from compositor import standard_charts
from compositor.releases.catalogue import Release
from compositor.studies.study import Study
from store.sayings import Phrase
from sunspotdb import tabulating
from sunspotdb.site import context, release_cache, tables
from sunspotdb.site.bulletins import series
from sunspotdb.site.pages import versions

blueprint = versions.blueprint("charts")


class ChartPage(Phrase):
    NO_SUCH_CHART = "This version has no such chart."


@blueprint.get("/charts")
def page() -> ResponseReturnValue:
    release = versions.asked_for()
    studies = _studies(release) if release else {}
    if tables.wants_data():
        name = request.args.get("table") or next(iter(studies), "")
        if not release or name not in studies:
            abort(404, ChartPage.NO_SUCH_CHART())
        file_name = f"{name}-{release.version}{'-withdrawn' if release.withdrawal_reason else ''}"
        return Response(*_download(release, name, file_name, tables.asked_format()))
    charts = {
        name: replace(study.charts[0], data_address=tables.address_in_format("csv", name))
        for name, study in studies.items()
    }
    is_provisional = release is not None and series.extent(release)[1] >= release.provisional_from
    return render_template("charts.html", release=release, charts=charts, is_provisional=is_provisional)


@release_cache.kept(8)
def _studies(release: Release) -> dict[str, Study]:
    return standard_charts.of_run(context.connection(), release.run)


@release_cache.kept(12)
def _download(release: Release, name: str, file_name: str, _format: str) -> tuple[bytes, int, list[tuple[str, str]]]:
    """The body, status and headers of a chart's data. They are kept for each format."""
    records = tabulating.as_records(_studies(release)[name].tables[name])
    rows = [list(record.values()) for record in records]
    response = tables.as_data(list(records[0]), rows, file_name)
    return response.data, response.status_code, list(response.headers)
