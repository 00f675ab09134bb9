"""Let rows out of quarantine when a mended copy arrives."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import pandas as pd
from sqlalchemy import Connection, insert, text

from etl.findings import NOTE, Finding, fields_of
from store import days, names
from store.tables import archive

_WAITING = text("""
    SELECT q.fingerprint, q.fields, q.line, q.kind, i.source
    FROM core.quarantine_at(core.latest()) q JOIN core.imports i USING (change_id) ORDER BY q.finding_id
""")
_RESOLVED = text("SELECT fingerprint FROM core.resolutions JOIN core.standing_changes USING (change_id)")
_TELLING = "observer", "day", "time", "groups", "spots"
_NEARBY_LINES = 20


def mended_by(
    connection: Connection, rows: pd.DataFrame, changed: pd.Index, source: str, findings: list[Finding]
) -> list[str]:
    """The fingerprints of waiting rows that a file's `rows` mend, unless it has the same fault again.

    A row mends one of the same observer, day and time. Where one of those was the fault, a new row must
    agree in all else, and stand on the same line, or nearby in a file of the same name.
    """
    raised_again = {finding.fingerprint for finding in findings}
    waiting = [row for row in connection.execute(_WAITING) if row.fingerprint not in raised_again]
    if not waiting or rows.empty:
        return []
    waiting_days = pd.to_datetime([row.fields.get("day") for row in waiting], format="%Y-%m-%d", errors="coerce")
    by_day = defaultdict(list)
    for row in rows[rows.day.isin([days.to_number(day.date()) for day in waiting_days.dropna()])].to_dict("records"):
        fields = fields_of(row)
        by_day[fields["day"], names.key(fields["observer"])].append(fields)
    near = {row.line + offset for row in waiting for offset in range(-_NEARBY_LINES, _NEARBY_LINES + 1)}
    new = rows.loc[changed]
    by_line = {row["line"]: fields_of(row) for row in new[new.line.isin(near)].to_dict("records")}

    mended = []
    for held in waiting:
        same_name = PurePosixPath(held.source).stem == PurePosixPath(source).stem
        reach = _NEARBY_LINES if same_name else 0
        lines = sorted(range(held.line - reach, held.line + reach + 1), key=lambda line: abs(line - held.line))
        twin = next((line for line in lines if line in by_line and _differences(held.fields, by_line[line]) <= 1), None)
        same_day = by_day[held.fields.get("day", ""), names.key(held.fields.get("observer", ""))]
        if held.kind in ("conflicting rows", "ambiguous drawing") and not same_name:
            # Any copy of the archive has the row that stood; only these very counts settle the matter.
            same_day = [
                fields for fields in same_day if not _differences(held.fields | {"time": ""}, fields | {"time": ""})
            ]
        if any(_same_time(held.fields, fields) for fields in same_day):
            mended.append(held.fingerprint)
        elif twin is not None and (same_name or held.kind.endswith(("date", "observer", "rows", "drawing"))):
            mended.append(held.fingerprint)
            del by_line[twin]
    return mended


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
        replace(f, severity=NOTE, kind="mended before", message=f"{f.message} This was mended before.", fields=None)
        if f.fingerprint in resolved
        else f
        for f in findings
    ]
