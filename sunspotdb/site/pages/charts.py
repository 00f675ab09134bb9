"""The field's standard charts of a release, and their data."""

from dataclasses import replace

from flask import abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from compositor import standard_charts
from compositor.releases.catalogue import Release
from compositor.studies.study import Study
from store.sayings import Phrase
from sunspotdb import tabulating
from sunspotdb.site import context, tables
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
        if name not in studies:
            abort(404, ChartPage.NO_SUCH_CHART())
        records = tabulating.as_records(studies[name].tables[name])
        return tables.as_data(list(records[0]), [list(record.values()) for record in records], name)
    charts = {
        name: replace(study.charts[0], data_address=url_for(".page", version=release.version, table=name, format="csv"))
        for name, study in studies.items()
        if release
    }
    return render_template("charts.html", release=release, charts=charts)


@versions.kept(8)
def _studies(release: Release) -> dict[str, Study]:
    return standard_charts.of(context.connection(), release.run)
