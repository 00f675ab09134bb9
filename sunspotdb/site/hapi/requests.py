"""What a client asks for, read strictly: HAPI forbids ignoring any of it."""

from dataclasses import dataclass
from enum import StrEnum

from flask import request

from sunspotdb.site.hapi import times
from sunspotdb.site.hapi.statuses import RequestError, Status
from sunspotdb.site.hapi.times import Instant

_OLDER_NAMES = {"id": "dataset", "time.min": "start", "time.max": "stop"}


class Format(StrEnum):
    CSV = "csv"
    JSON = "json"


class Depth(StrEnum):
    DATASET = "dataset"
    ALL = "all"


@dataclass(frozen=True)
class Selection:
    dataset: str
    parameters: list[str]
    """The names of the columns that are asked for. An empty list asks for all."""


@dataclass(frozen=True)
class DataRequest:
    selection: Selection
    start: Instant
    stop: Instant
    format: Format
    with_header: bool


def for_nothing() -> None:
    _arguments()


def for_catalog() -> Depth:
    depth = _arguments("depth", "resolve_references").get("depth", Depth.DATASET)
    if depth not in list(Depth):
        raise RequestError(Status.BAD_DEPTH)
    return Depth(depth)


def for_info() -> Selection:
    return _selection(_arguments("dataset", "parameters", "resolve_references"))


def for_data() -> DataRequest:
    given = _arguments("dataset", "parameters", "start", "stop", "format", "include")
    selection = _selection(given)
    if "start" not in given or "stop" not in given:
        raise RequestError(Status.NO_RANGE)
    start, stop = _time(given["start"], Status.BAD_START), _time(given["stop"], Status.BAD_STOP)
    if start >= stop:
        raise RequestError(Status.EMPTY_RANGE)
    output = given.get("format", Format.CSV)
    if output not in list(Format):
        raise RequestError(Status.BAD_FORMAT)
    if given.get("include", "header") != "header":
        raise RequestError(Status.BAD_INCLUDE)
    return DataRequest(selection, start, stop, Format(output), "include" in given)


def _arguments(*allowed: str) -> dict[str, str]:
    pairs = [(_OLDER_NAMES.get(name, name), value) for name, value in request.args.items(multi=True)]
    if any(name not in allowed for name, _ in pairs):
        raise RequestError(Status.UNKNOWN_REQUEST_PARAMETER)
    given = dict(pairs)
    if len(given) < len(pairs):
        raise RequestError(Status.REPEATED)
    if given.get("resolve_references", "true") not in ("true", "false"):  # No answer has references, so both are met.
        raise RequestError(Status.BAD_RESOLVE)
    return given


def _selection(given: dict[str, str]) -> Selection:
    if "dataset" not in given:
        raise RequestError(Status.NO_DATASET)
    return Selection(given["dataset"], given["parameters"].split(",") if given.get("parameters") else [])


def _time(text: str, otherwise: Status) -> Instant:
    try:
        return times.parse(text)
    except ValueError:
        raise RequestError(otherwise) from None
