"""The desk's first page, and the blank table that it offers."""

from flask import Response, render_template

from etl import template
from sunspotdb.site.desk import access

blueprint = access.blueprint("desk")


@blueprint.get("/", strict_slashes=False)
def home() -> str:
    return render_template("desk/home.html")


@blueprint.get("/template.csv")
def blank_table() -> Response:
    as_a_file = {"Content-Disposition": 'attachment; filename="drawings.csv"'}
    return Response(template.CSV, mimetype="text/csv", headers=as_a_file)
