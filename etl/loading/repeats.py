"""Rows of one file that are the same drawing: copies are united, and of a conflict the first stands."""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from etl.content import (
    Identity,
)
from etl.findings import Finding, Kind, Row, Severity, fields_of, quarantined

_COMPARED = ("person_id", "minute", "groups", "spots", "quality", "second_quality", "station_id", "instrument_id")
AMBIGUOUS = "The row has no time, and the observer has several drawings that day. Add the time."


@dataclass(frozen=True)
class Distinct:
    rows: pd.DataFrame
    findings: list[Finding]
    copies: int


def owner_column(identity: Identity) -> str:
    return "station_id" if identity is Identity.STATION_AND_DAY else "person_id"


def settle(rows: pd.DataFrame, identity: Identity) -> Distinct:
    key = [owner_column(identity), "day"]
    days: dict[tuple[Any, ...], list[dict[str, Any]]] = defaultdict(list)
    contested = _contested(rows, key, identity)
    for row in rows[contested].reset_index().to_dict("records"):
        days[tuple(row[name] for name in key)].append(row)
    kept: list[dict[str, Any]] = []
    findings: list[Finding] = []
    for day in days.values():
        kept += _settle_day(day, identity, findings)
    if kept:
        united = pd.DataFrame(kept).set_index("index").astype(rows.dtypes.to_dict())
        rows = pd.concat([rows[~contested], united]).sort_index()
    return Distinct(rows, findings, sum(finding.severity == Severity.NOTE for finding in findings))


def _contested(rows: pd.DataFrame, key: list[str], identity: Identity) -> pd.Series:
    shared = rows.duplicated(key, keep=False)
    if identity is Identity.STATION_AND_DAY or not shared.any():
        return shared
    suspect = rows.duplicated([*key, "minute"], keep=False) | rows.minute.isna()
    return shared & suspect.groupby([rows[name] for name in key]).transform("any")


def _settle_day(rows: list[dict[str, Any]], identity: Identity, findings: list[Finding]) -> list[dict[str, Any]]:
    timed = [row for row in rows if pd.notna(row["minute"])]
    kept: dict[float, dict[str, Any]] = {}
    for row in rows:
        slots = {-1 if identity is Identity.STATION_AND_DAY or pd.isna(row["minute"]) else row["minute"]}
        if identity is Identity.OBSERVER_AND_TIME and pd.isna(row["minute"]) and timed:
            slots = {twin["minute"] for twin in itertools.islice((t for t in timed if _agree(row, t)), 1)}
            slots = slots or {other["minute"] for other in timed}
        if len(slots) > 1:
            findings.append(quarantined(row, Kind.AMBIGUOUS_DRAWING, AMBIGUOUS))
        elif (first := kept.setdefault(slots.pop(), row)) is row:
            continue
        elif _agree(first, row):
            first.update({name: value for name, value in row.items() if pd.isna(first[name])})
            findings.append(Kind.REPEATED_ROW.at(row, f"The row repeats line {first['line']}."))
        else:
            ours, theirs = fields_of(row), fields_of(first)
            differences = [f"{k} {v} against {theirs[k]}" for k, v in ours.items() if theirs.get(k, v) != v]
            message = f"Line {first['line']} is the same drawing, and its values stand: {', '.join(differences)}."
            findings.append(quarantined(row, Kind.CONFLICTING_ROWS, message))
    return list(kept.values())


def _agree(one: Row, other: Row) -> bool:
    return all(pd.isna(one[name]) or pd.isna(other[name]) or one[name] == other[name] for name in _COMPARED)
