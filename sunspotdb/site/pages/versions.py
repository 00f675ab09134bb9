"""Which release a page shows, and the blueprint of the pages that show one."""

from typing import Any, NamedTuple
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, request, url_for
from sqlalchemy import text

from compositor.releases import catalogue
from compositor.releases.catalogue import Release
from store.sayings import Phrase
from sunspotdb.site import context

_LATEST_CHANGE = text("SELECT core.latest()")


class AskedVersionWords(Phrase):
    NONE_PUBLISHED = "No version is published at present."
    UNKNOWN = "There is no such version. The page Versions lists them."


def named(version: str) -> Release:
    connection = context.connection()
    if version == "latest":
        return catalogue.latest(connection) or abort(404, AskedVersionWords.NONE_PUBLISHED())
    return catalogue.numbered(connection, version) or abort(404, AskedVersionWords.UNKNOWN())


def asked_for() -> Release | None:
    """The release that `?version=` names, or else the latest, or None if there is no release."""
    version = request.args.get("version")
    return named(version) if version else catalogue.latest(context.connection())


class InLatest(NamedTuple):
    version: str
    address: str


def in_latest(shown: Release) -> InLatest | None:
    """The same page in the latest version, or None if the page shows the latest already."""
    in_path: dict[str, Any] = dict(request.view_args or {})
    is_pinned = "version" in in_path or "version" in request.args
    latest = catalogue.latest(context.connection()) if is_pinned else None
    if latest is None or latest.version == shown.version:
        return None
    if "version" in in_path:
        in_path["version"] = latest.version
    address = url_for(str(request.endpoint), **in_path)
    query = urlencode([(name, value) for name, value in request.args.items(multi=True) if name != "version"])
    return InLatest(latest.version, f"{address}?{query}" if query else address)


def scope(release: Release | None) -> dict[str, int | None]:
    """The query parameters `run` and `state`. Without a release, pages show the archive as it is, and no series."""
    if release:
        return {"run": release.run.run_id, "state": release.run.change_id}
    return {"run": None, "state": context.connection().scalar(_LATEST_CHANGE)}


def blueprint(name: str) -> Blueprint:
    """A blueprint for pages that caches may keep, and whose links stay in the version that `?version=` names."""
    made = Blueprint(name, __name__)
    made.after_request(_with_validator)
    made.context_processor(lambda: {"version": request.args.get("version") or None, "in_latest": in_latest})
    return made


def _with_validator(response: Response) -> Response:
    if response.status_code == 200:
        response.add_etag()
        response.headers.setdefault("Cache-Control", "no-cache")  # A version can be withdrawn at any time.
        response.make_conditional(request)
    return response
