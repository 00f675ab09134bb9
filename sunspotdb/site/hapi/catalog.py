"""The list of datasets, bare or with the info of each."""

from typing import Any

from sqlalchemy import Connection

from compositor.releases import catalogue
from compositor.releases.catalogue import Record
from sunspotdb.site.hapi import datasets, info
from sunspotdb.site.hapi.datasets import Series
from sunspotdb.site.hapi.requests import Depth
from sunspotdb.site.hapi.statuses import RequestError, Status

MOST_VERSIONS_IN_FULL = 20  # Each version costs queries, and a network that releases daily has thousands.


def depths(connection: Connection) -> list[Depth]:
    return list(Depth) if len(catalogue.records(connection)) <= MOST_VERSIONS_IN_FULL else [Depth.DATASET]


def entries(connection: Connection, depth: Depth) -> list[dict[str, Any]]:
    listed = _titled(catalogue.records(connection))
    if depth is Depth.DATASET:
        return listed
    if depth not in depths(connection):
        raise RequestError(Status.TOO_MANY_VERSIONS)
    return [
        entry | {"info": info.of_dataset(connection, datasets.find(connection, entry["id"], []))} for entry in listed
    ]


def _titled(records: list[Record]) -> list[dict[str, Any]]:
    """The id and title of each dataset: those that follow the latest, and then each version's from the newest down."""
    listed = []
    if any(record.withdrawal_reason is None for record in records):
        listed = [{"id": series.id(), "title": f"{series.title}, latest version"} for series in Series]
    for record in reversed(records):
        label = f"version {record.version}" + ("" if record.withdrawal_reason is None else " (withdrawn)")
        listed += [{"id": series.id(record.version), "title": f"{series.title}, {label}"} for series in Series]
    return listed
