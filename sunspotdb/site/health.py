"""The verdict of `status`, for monitors. Anyone may ask, so it names what failed and leaves out why."""

import logging
from dataclasses import asdict, dataclass
from datetime import datetime
from http import HTTPStatus

import psycopg
from flask import Blueprint, Response, jsonify
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from scheduler import status, troubles
from scheduler.troubles import Subject
from store.errors import SunspotError
from sunspotdb.site import context

blueprint = Blueprint("health", __name__)
_log = logging.getLogger(__name__)
# Unlike `status`, this counts no drawings: counting reads the whole archive, and is no part of the verdict.
_LATEST = text("""
    SELECT r.version, r.released_at, s.next_slot AS next_run, s.seen_at AS scheduler_seen_at
    FROM (SELECT) one
    LEFT JOIN releases r ON r.is_latest
    LEFT JOIN (SELECT * FROM core.schedules ORDER BY seen_at DESC LIMIT 1) s ON true
""")


@dataclass(frozen=True)
class _Health:
    failures: list[Subject]
    version: str | None = None
    released_at: datetime | None = None
    next_run: datetime | None = None
    scheduler_seen_at: datetime | None = None


@blueprint.get("/health")
def health() -> Response:
    try:
        now = _read()
    except (SunspotError, DBAPIError, psycopg.Error, OSError, context.TooSlowError) as error:
        _log.error("%s", error)
        now = _Health([Subject.DATABASE])
    fields = {name: value.isoformat() if isinstance(value, datetime) else value for name, value in asdict(now).items()}
    response = jsonify(ok=not now.failures, **fields)
    response.status_code = HTTPStatus.SERVICE_UNAVAILABLE if now.failures else HTTPStatus.OK
    response.cache_control.no_store = True
    return response


def _read() -> _Health:
    status.require_database(context.database())
    connection = context.connection()
    failures = [trouble.subject for trouble in troubles.find(connection)]
    return _Health(failures, **connection.execute(_LATEST).one()._asdict())
