"""The desk's first page, and the blank table that it offers."""

from flask import Response, render_template

from sunspotdb import languages
from sunspotdb.languages import blank_table
from sunspotdb.site.desk import access

blueprint = access.blueprint("desk")


@blueprint.get("/", strict_slashes=False)
def home() -> str:
    return render_template("desk/home.html")


@blueprint.get("/template.csv", endpoint="blank_table")
def blank_table_file() -> Response:
    as_a_file = {"Content-Disposition": 'attachment; filename="drawings.csv"'}
    return Response(blank_table.csv(languages.current()), mimetype="text/csv", headers=as_a_file)
