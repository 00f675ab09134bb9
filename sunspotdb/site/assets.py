"""The report's style, script and chart library, which the site's pages use too."""

from flask import Blueprint, Response, abort, send_file

from sunspotdb import report

blueprint = Blueprint("assets", __name__)
_FRESH_FOR = 3600  # Seconds.


@blueprint.get("/assets/<name>")
def file(name: str) -> Response:
    if name not in report.ASSETS:
        abort(404)
    return send_file(str(report.ASSETS[name]), max_age=_FRESH_FOR)
