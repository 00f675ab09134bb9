"""The log behind a version: who changed what, and why. Its public notes only count."""

from flask import render_template

from compositor.releases import catalogue, differences
from sunspotdb.site import context
from sunspotdb.site.desk import access
from sunspotdb.site.pages import versions

blueprint = access.blueprint("log")
_SHOWN = 1_000


@blueprint.get("/releases/<version>")
def page(version: str) -> str:
    connection, release = context.connection(), versions.named(version)
    earlier = catalogue.before(connection, release)
    changes = differences.log(connection, earlier.run.change_id if earlier else 0, release.run.change_id)
    lines = [differences.told(change) for change in reversed(changes[-_SHOWN:])]
    return render_template("desk/log.html", release=release, earlier=earlier, lines=lines, count=len(changes))
