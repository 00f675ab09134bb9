"""The desk's first page."""

from flask import render_template

from sunspotdb.site.desk import access

blueprint = access.blueprint("desk")


@blueprint.get("/", strict_slashes=False)
def home() -> str:
    return render_template("desk/home.html")
