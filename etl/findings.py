"""What the checks say about a row or a file."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from etl.notation.values import clock_time
from store import days, names

ERROR, WARNING, NOTE = "error", "warning", "note"
Row = Mapping[str, Any]


@dataclass(frozen=True)
class Finding:
    severity: str
    kind: str
    message: str
    line: int | None = None
    sheet: str | None = None
    fields: dict[str, str] | None = None
    """An error's row: in standard spelling where it could be read, else as written."""
    fingerprint: str | None = None

    @classmethod
    def at(cls, row: Row, severity: str, kind: str, message: str) -> "Finding":
        sheet = row.get("sheet")
        return cls(severity, kind, message, int(row["line"]), sheet if isinstance(sheet, str) and sheet else None)


def quarantine(row: Row, kind: str, message: str, unreadable: Mapping[str, str] | None = None) -> Finding:
    return replace(Finding.at(row, ERROR, kind, message), fields=fields_of(row) | dict(unreadable or {}))


def fields_of(row: Row) -> dict[str, str]:
    """A checked row as text that reads back the same."""
    spellings: dict[str, Any] = {
        "observer": ("observer", str),
        "day": ("day", lambda number: days.to_date(number).isoformat()),
        "time": ("minute", clock_time),
        **{name: (name, "{:g}".format) for name in ("quality", "second_quality", "groups", "spots")},
        **{name: (name, str) for name in ("station", "instrument")},
    }
    return {name: spell(row[column]) for name, (column, spell) in spellings.items() if pd.notna(row[column])}


def with_fingerprints(findings: Iterable[Finding]) -> list[Finding]:
    """In the file's order, and with each quarantined row named by its content, wherever a copy of it stands."""
    seen: Counter[str] = Counter()
    result = []
    for finding in sorted(findings, key=lambda finding: (finding.sheet or "", finding.line or 0)):
        if finding.fields is not None:
            content = json.dumps(
                [names.key(finding.fields.get(name, "")) for name in ("observer", "day", "time", "groups", "spots")]
            )
            seen[content] += 1
            finding = replace(
                finding, fingerprint=hashlib.sha256(f"{content}{seen[content]}".encode()).hexdigest()[:32]
            )
        result.append(finding)
    return result
