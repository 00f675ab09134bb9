"""The front page."""

from flask import render_template
from flask.typing import ResponseReturnValue

from compositor.releases import catalogue
from sunspotdb.site import context
from sunspotdb.site.pages import releases, versions
from sunspotdb.site.tables import Table

blueprint = versions.blueprint("front")
_ARCHIVE = """
    SELECT count(*) AS drawings, min(day) AS first_day, max(day) AS last_day, EXISTS (TABLE releases) AS has_releases
    FROM core.revisions_at(core.latest())
"""


@blueprint.get("/")
def page() -> ResponseReturnValue:
    if latest := catalogue.latest(context.connection()):
        return releases.page(latest.version)
    return render_template("unreleased.html", archive=Table(_ARCHIVE).rows[0])
