"""Let rows out of quarantine when a mended copy arrives."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import pandas as pd
from sqlalchemy import Connection, insert, text

from etl.findings import Finding, Kind, Severity, fields_of
from store import days, names
from store.tables import archive

_WAITING = text("""
    SELECT q.fingerprint, q.fields, q.line, q.kind, i.source
    FROM core.quarantine_at(core.latest()) q JOIN core.imports i USING (change_id) ORDER BY q.finding_id
""")
_RESOLVED = text("SELECT fingerprint FROM core.resolutions JOIN core.standing_changes USING (change_id)")
_TELLING = "observer", "day", "time", "groups", "spots"
_NEARBY_LINES = 20


Fields = Mapping[str, str]


@dataclass(frozen=True)
class _Waiting:
    fingerprint: str
    fields: Fields
    line: int
    kind: Kind
    same_name: bool
    """Whether its file is named as the one at hand."""


def mended_by(
    connection: Connection, rows: pd.DataFrame, changed: pd.Index, source: str, findings: list[Finding]
) -> list[str]:
    """The fingerprints of waiting rows that a file's `rows` mend, unless it has the same fault again."""
    raised_again = {finding.fingerprint for finding in findings}
    waiting = [held for held in _waiting(connection, source) if held.fingerprint not in raised_again]
    if not waiting or rows.empty:
        return []
    by_day, by_line = _on_their_days(rows, waiting), _near_their_lines(rows.loc[changed], waiting)
    mended = []
    for held in waiting:
        if any(_is_the_same_drawing(held, fields) for fields in by_day[_day_and_observer(held.fields)]):
            mended.append(held.fingerprint)
        elif (line := _line_of_its_twin(held, by_line)) is not None:
            mended.append(held.fingerprint)
            del by_line[line]
    return mended


def _waiting(connection: Connection, source: str) -> list[_Waiting]:
    stem = PurePosixPath(source).stem
    return [
        _Waiting(
            row.fingerprint, row.fields, row.line, Kind.stored_as(row.kind), PurePosixPath(row.source).stem == stem
        )
        for row in connection.execute(_WAITING)
    ]


def _day_and_observer(fields: Fields) -> tuple[str, str]:
    return fields.get("day", ""), names.key(fields.get("observer", ""))


def _on_their_days(rows: pd.DataFrame, waiting: list[_Waiting]) -> dict[tuple[str, str], list[Fields]]:
    dates = pd.to_datetime([held.fields.get("day") for held in waiting], format="%Y-%m-%d", errors="coerce")
    wanted = [days.to_number(day.date()) for day in dates.dropna()]
    by_day: dict[tuple[str, str], list[Fields]] = defaultdict(list)
    for fields in map(fields_of, rows[rows.day.isin(wanted)].to_dict("records")):
        by_day[_day_and_observer(fields)].append(fields)
    return by_day


def _near_their_lines(rows: pd.DataFrame, waiting: list[_Waiting]) -> dict[int, Fields]:
    near = {held.line + offset for held in waiting for offset in range(-_NEARBY_LINES, _NEARBY_LINES + 1)}
    return {row["line"]: fields_of(row) for row in rows[rows.line.isin(near)].to_dict("records")}


def _is_the_same_drawing(held: _Waiting, fields: Fields) -> bool:
    """Given that observer and day agree."""
    # Any copy of the archive has the rival that stood; only the waiting row's own counts settle the matter.
    needs_its_counts = held.kind.has_a_rival and not held.same_name
    if needs_its_counts and _differences({**held.fields, "time": ""}, {**fields, "time": ""}):
        return False
    return _same_time(held.fields, fields)


def _line_of_its_twin(held: _Waiting, by_line: Mapping[int, Fields]) -> int | None:
    """A new row that agrees in all but one cell, on the same line, or nearby in a file of the same name."""
    if not (held.same_name or held.kind.doubts_who_or_when):
        return None
    reach = _NEARBY_LINES if held.same_name else 0
    nearest_first = sorted(range(held.line - reach, held.line + reach + 1), key=lambda line: abs(line - held.line))
    twins = (line for line in nearest_first if line in by_line and _differences(held.fields, by_line[line]) <= 1)
    return next(twins, None)


def _differences(one: Mapping[str, str], other: Mapping[str, str]) -> int:
    return sum(names.key(one.get(name, "")) != names.key(other.get(name, "")) for name in _TELLING)


def _same_time(one: Mapping[str, str], other: Mapping[str, str]) -> bool:
    return "time" not in one or "time" not in other or one["time"] == other["time"]


def resolve(connection: Connection, change_id: int, fingerprints: Collection[str]) -> None:
    if fingerprints:
        rows = [{"fingerprint": fingerprint, "change_id": change_id} for fingerprint in fingerprints]
        connection.execute(insert(archive.resolutions), rows)


def without_resolved(connection: Connection, findings: list[Finding]) -> list[Finding]:
    """An old file does not put a mended row back into quarantine."""
    resolved = set(connection.scalars(_RESOLVED))
    return [
        replace(
            f,
            severity=Severity.NOTE,
            kind=Kind.MENDED_BEFORE,
            message=f"{f.message} This was mended before.",
            fields=None,
        )
        if f.fingerprint in resolved
        else f
        for f in findings
    ]
