"""HAPI's statuses, and the JSON object that carries one. No message repeats what was asked."""

import json
from enum import Enum
from http import HTTPStatus
from typing import Any

from flask import Response

VERSION = "3.3"
_TIME_FORMS = "write yyyy-mm-ddThh:mm:ss.sssZ or yyyy-dddThh:mm:ss.sssZ, or the beginning of either"


class Status(Enum):
    OK = 200, 1200, "OK"
    NO_DATA = 200, 1201, "OK - no data for time range"
    UNKNOWN_ENDPOINT = 400, 1400, "Bad request - the endpoints are about, capabilities, catalog, info and data"
    UNREADABLE = 400, 1400, "Bad request - the request cannot be read"
    REPEATED = 400, 1400, "Bad request - a request parameter is given twice"
    NO_DATASET = 400, 1400, "Bad request - dataset is missing"
    NO_RANGE = 400, 1400, "Bad request - start or stop is missing"
    WRONG_METHOD = 405, 1400, "Bad request - only GET and HEAD are allowed"
    UNKNOWN_REQUEST_PARAMETER = 400, 1401, "Bad request - unknown API parameter name"
    BAD_START = 400, 1402, f"Bad request - syntax error in start time: {_TIME_FORMS}"
    BAD_STOP = 400, 1403, f"Bad request - syntax error in stop time: {_TIME_FORMS}"
    EMPTY_RANGE = 400, 1404, "Bad request - start equal to or after stop"
    UNKNOWN_DATASET = 404, 1406, "Bad request - unknown dataset id: catalog lists them"
    UNKNOWN_PARAMETER = 404, 1407, "Bad request - unknown dataset parameter: info lists them"
    TOO_MANY_VERSIONS = 400, 1408, "Bad request - too many versions for depth=all: ask info for each dataset"
    BAD_FORMAT = 400, 1409, "Bad request - unsupported output format: ask for csv or json"
    BAD_INCLUDE = 400, 1410, "Bad request - unsupported include value: only header can be included"
    OUT_OF_ORDER = 400, 1411, "Bad request - out-of-order or duplicate parameters: keep the order of info"
    BAD_RESOLVE = 400, 1412, "Bad request - unsupported resolve_references value: give true or false"
    BAD_DEPTH = 400, 1413, "Bad request - unsupported depth value: ask for dataset or all"
    FAILED = 500, 1500, "Internal server error"
    AWAY = 503, 1500, "Internal server error - the archive cannot be reached just now"

    def __init__(self, http_code: int, code: int, message: str) -> None:
        self.http_code, self.code, self.message = http_code, code, message

    def line(self, http_code: int | None = None) -> str:
        """HTTP's status line with HAPI's status in it, since CSV without a header has no other place for that."""
        http = HTTPStatus(http_code or self.http_code)
        return f"{http.value} {http.phrase}; HAPI {self.code} {self.message}"

    def heading(self, content: dict[str, Any]) -> dict[str, Any]:
        return {"HAPI": VERSION, "status": {"code": self.code, "message": self.message}} | content

    def response(self, **content: object) -> Response:
        return Response(json.dumps(self.heading(content), indent=2), self.line(), mimetype="application/json")


class RequestError(Exception):
    def __init__(self, status: Status) -> None:
        super().__init__(status.message)
        self.status = status
