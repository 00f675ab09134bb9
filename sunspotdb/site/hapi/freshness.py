"""When an answer last changed, so that a client who has it need not fetch it again."""

from datetime import datetime
from http import HTTPStatus
from typing import cast

from flask import Response, request
from sqlalchemy import Connection, text

from sunspotdb.site.hapi.datasets import Dataset

_OF_VERSION = text("SELECT greatest(released_at, withdrawn_at) FROM releases WHERE version = :version")
_OF_SERVER = text("""
    SELECT greatest(max(released_at), max(withdrawn_at), (SELECT max(set_at) FROM core.citation_settings)) FROM releases
""")


def of_server(connection: Connection) -> datetime | None:
    """The time of the last release, withdrawal or change of the citation."""
    return cast(datetime | None, connection.scalar(_OF_SERVER))


def of_dataset(connection: Connection, dataset: Dataset) -> datetime | None:
    """When a dataset last changed. One that follows the latest also changes when a newer release is withdrawn."""
    if dataset.follows_latest:
        return of_server(connection)
    return cast(datetime, connection.scalar(_OF_VERSION, {"version": dataset.release.version}))


def unless_known(response: Response, changed_at: datetime | None) -> Response:
    """The response with its validators, or 304 if the request shows that its sender has it."""
    response.add_etag(weak=True)
    response.cache_control.no_cache = True  # Or a cache would guess from its age that it is still good.
    if changed_at:
        response.last_modified = changed_at
    if _is_known(response):
        response.status_code = HTTPStatus.NOT_MODIFIED
    return response


def _is_known(response: Response) -> bool:
    if request.if_none_match:
        return request.if_none_match.contains_weak(response.get_etag()[0] or "")
    # A later time does not count: after a restore, that is the time of a release which is gone.
    return response.last_modified is not None and request.if_modified_since == response.last_modified
