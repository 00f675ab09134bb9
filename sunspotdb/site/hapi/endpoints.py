"""The addresses under /hapi. Whatever goes wrong there is answered in JSON."""

from urllib.parse import urlencode

from flask import Blueprint, Response, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, ServiceUnavailable
from werkzeug.routing import PathConverter

from compositor.releases import catalogue, citing
from sunspotdb.site import context, errors
from sunspotdb.site.hapi import catalog, datasets, freshness, info, records, requests
from sunspotdb.site.hapi.datasets import Series
from sunspotdb.site.hapi.requests import Format
from sunspotdb.site.hapi.statuses import RequestError, Status
from sunspotdb.site.wording import DatasetTitles

blueprint = Blueprint("hapi", __name__, url_prefix="/hapi")
_ENDPOINTS = "about", "capabilities", "catalog", "info", "data"
_READING = "GET", "HEAD"
_WRITING = "POST", "PUT", "PATCH", "DELETE"


class _AnyPath(PathConverter):
    regex = r"[\s\S]+"  # Werkzeug's own stops at a line break.
    part_isolating = False


blueprint.record_once(lambda state: state.app.url_map.converters.update(any_path=_AnyPath))


@blueprint.get("")
def landing() -> str:
    connection = context.connection()
    latest = catalogue.latest(connection)
    return render_template(
        "hapi.html",
        all_series=list(Series),
        titles={series: DatasetTitles[series.name]() for series in Series},
        records=catalogue.records(connection),
        latest=latest,
        extent=latest and datasets.extent(connection, Series.DAILY, latest),
    )


@blueprint.get("/about")
def about() -> Response:
    requests.for_nothing()
    cited = citing.current(context.connection())
    return _of_the_server(
        id=f"sunspotdb/{request.host}{request.script_root}",
        title="Composite sunspot number series",
        contact=cited.contact or cited.publisher,
        description=f"Sunspot numbers made from a network's drawings, in versions. Publisher: {cited.publisher}",
    )


@blueprint.get("/capabilities")
def capabilities() -> Response:
    requests.for_nothing()
    return _of_the_server(outputFormats=list(Format), catalogDepthOptions=catalog.depths(context.connection()))


@blueprint.get("/catalog", endpoint="catalog")
def all_datasets() -> Response:
    depth = requests.for_catalog()
    return _of_the_server(catalog=catalog.entries(context.connection(), depth))


def _of_the_server(**content: object) -> Response:
    return freshness.unless_known(Status.OK.response(**content), freshness.of_server(context.connection()))


@blueprint.get("/info", endpoint="info")
def dataset_info() -> Response:
    asked = requests.for_info()
    connection = context.connection()
    dataset = datasets.find(connection, asked.dataset, asked.parameters)
    response = Status.OK.response(**info.of_dataset(connection, dataset))
    return freshness.unless_known(response, freshness.of_dataset(connection, dataset))


@blueprint.get("/data")
def data() -> Response:
    asked = requests.for_data()
    connection = context.connection()
    dataset = datasets.find(connection, asked.selection.dataset, asked.selection.parameters)
    response = records.response(connection, dataset, asked)
    return freshness.unless_known(response, freshness.of_dataset(connection, dataset))


@blueprint.route("", methods=_WRITING)
@blueprint.get("/")
@blueprint.route("/", methods=_WRITING)
@blueprint.route("/<any_path:rest>", methods=_READING + _WRITING)
def anything_else(rest: str = "") -> ResponseReturnValue:
    if request.method not in _READING:
        return Status.WRONG_METHOD.response(), {"Allow": ", ".join(_READING)}
    if rest and rest.removesuffix("/") not in _ENDPOINTS:
        raise RequestError(Status.UNKNOWN_ENDPOINT)
    query = urlencode(list(request.args.items(multi=True)))
    without_slash = request.script_root + request.path.removesuffix("/")
    return redirect(f"{without_slash}?{query}" if query else without_slash, 301)


@blueprint.after_request
def _open_to_other_sites(response: Response) -> Response:
    response.headers["Access-Control-Allow-Origin"] = "*"
    response.headers["Access-Control-Allow-Methods"] = ", ".join(_READING)
    response.headers["Access-Control-Allow-Headers"] = "Content-Type"
    return response


@blueprint.errorhandler(Exception)
def _in_json(error: Exception) -> ResponseReturnValue:
    if isinstance(error, RequestError):
        return error.status.response()
    failure = error if isinstance(error, HTTPException) else errors.as_http(error)
    if isinstance(failure, ServiceUnavailable):
        return Status.AWAY.response(), [header for header in failure.get_headers() if header[0] == "Retry-After"]
    code = failure.code or 500
    status = Status.UNREADABLE if code < 500 else Status.FAILED
    response = status.response()
    response.status = status.line(code)
    return response
