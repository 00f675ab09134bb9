"""What the checks say about a row or a file."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import pandas as pd

from etl.notation.moments.times import clock_time
from store import days, names
from store.sayings import Saying

HALVES = "groups_north", "groups_south", "spots_north", "spots_south"
COLUMN_OF = {"observer": "observer_id", "station": "station_id", "instrument": "instrument_id", "time": "minute"}
"""The fields of a row whose columns in the archive have another name."""
Row = Mapping[str, Any]


class Severity(StrEnum):
    """How much a finding matters, the worst first."""

    ERROR = "error"
    """The row is quarantined."""
    WARNING = "warning"
    NOTE = "note"


class Kind(StrEnum):
    """The kinds of findings. A kind's value is the name under which it is stored and printed, and so never changes."""

    severity: Severity

    def __new__(cls, name: str, severity: Severity) -> "Kind":
        kind = str.__new__(cls, name)
        kind._value_, kind.severity = name, severity
        return kind

    FILE_REFUSED = "file refused", Severity.ERROR
    MISSHAPEN_ROW = "misshapen row", Severity.ERROR
    NO_DATE = "no date", Severity.ERROR
    NO_OBSERVER = "no observer", Severity.ERROR
    BAD_DATE = "bad date", Severity.ERROR
    BAD_OBSERVER = "bad observer", Severity.ERROR
    BAD_GROUPS = "bad number of groups", Severity.ERROR
    BAD_SPOTS = "bad number of spots", Severity.ERROR
    FEWER_SPOTS_THAN_GROUPS = "fewer spots than groups", Severity.ERROR
    SPOTS_WITHOUT_GROUPS = "spots without groups", Severity.ERROR
    ZERO_UNSEEN = "zero on a day not seen", Severity.ERROR
    CONFLICTING_ROWS = "conflicting rows", Severity.ERROR
    AMBIGUOUS_DRAWING = "ambiguous drawing", Severity.ERROR
    UNREAD_SHEET = "unread sheet", Severity.WARNING
    ABOVE_THE_HEADER = "above the header", Severity.WARNING
    SHORT_ROW = "short row", Severity.WARNING
    NO_HOUR = "no hour", Severity.WARNING
    BAD_TIME = "bad time", Severity.WARNING
    BAD_QUALITY = "bad quality", Severity.WARNING
    BAD_STATION = "bad station", Severity.WARNING
    BAD_INSTRUMENT = "bad instrument", Severity.WARNING
    WRONG_SUNSPOT_NUMBER = "R is not 10g + f", Severity.WARNING
    GROUP_WITHOUT_SPOTS = "group without spots", Severity.WARNING
    SPOTS_PARTLY_MISSING = "spots partly missing", Severity.WARNING
    MIXED_QUALITY = "mixed quality", Severity.WARNING
    GROUP_TWICE = "group twice", Severity.WARNING
    SUPERSEDED_VALUES = "superseded values", Severity.WARNING
    FAR_FROM_OTHER_OBSERVERS = "far from other observers", Severity.WARNING
    CODE_WITHOUT_A_NETWORK = "code without a network", Severity.WARNING
    BAD_REFERENCE_ROW = "bad reference row", Severity.WARNING
    BAD_ROW_OF_NAMES = "bad row of names", Severity.WARNING
    HIDDEN_SHEET = "hidden sheet", Severity.WARNING
    DOUBTFUL_READING = "doubtful reading", Severity.WARNING
    UNREAD_ROW = "unread row", Severity.WARNING
    FILL_VALUE = "fill value", Severity.WARNING
    BEFORE_MIDNIGHT = "before midnight", Severity.WARNING
    FAR_FROM_THE_DAYS_AROUND = "far from the days around", Severity.WARNING
    FAR_FROM_THE_REFERENCE = "far from the reference", Severity.WARNING
    FITS_ANOTHER_MONTH = "fits another month", Severity.WARNING
    NO_LONGER_IN_THE_FILE = "no longer in the file", Severity.WARNING
    BAD_HEMISPHERES = "bad hemispheres", Severity.WARNING
    CORRECTION_OVERRULED = "correction overruled", Severity.WARNING
    HEMISPHERES_DROPPED = "hemispheres dropped", Severity.WARNING
    EDIT_LEFT_BEHIND = "edit left behind", Severity.WARNING
    MAY_COUNT_TWICE = "may count twice", Severity.WARNING
    NOTHING_REPLACED = "nothing replaced", Severity.WARNING
    BAD_POSITION = "bad position", Severity.WARNING
    DOUBTFUL_ORIENTATION = "doubtful orientation", Severity.WARNING
    MARKS_DO_NOT_FIT = "marks do not fit", Severity.WARNING
    SHEET_OF_ANOTHER = "scan of another observer", Severity.WARNING
    TWIN_OF_A_SHEET = "may be a sheet's drawing", Severity.WARNING
    LEFT_QUARANTINE = "left the quarantine", Severity.NOTE
    ENCODING = "encoding", Severity.NOTE
    NOT_A_DRAWING = "not a drawing", Severity.NOTE
    UNREAD_COLUMNS = "unread columns", Severity.NOTE
    NOT_A_GROUP = "not a group", Severity.NOTE
    SPOTS_FROM_R = "spots from R", Severity.NOTE
    NO_OBSERVATION = "no observation", Severity.NOTE
    REPEATED_ROW = "repeated row", Severity.NOTE
    SIMILAR_NAMES = "similar names", Severity.NOTE
    MENDED_BEFORE = "mended before", Severity.NOTE
    SHEET_WITHOUT_A_DATE = "waits for a date", Severity.NOTE
    DISC_IN_DOUBT = "disc in doubt", Severity.NOTE

    @classmethod
    def stored_as(cls, name: str) -> "Kind":
        return next(kind for kind in cls if kind.value == name)

    @property
    def has_a_rival(self) -> bool:
        """Whether the row is sound in itself, and waits only because of another drawing."""
        return self in (Kind.CONFLICTING_ROWS, Kind.AMBIGUOUS_DRAWING)

    @property
    def doubts_the_counts(self) -> bool:
        """Whether the drawing is in use, but may be a slip."""
        return self in (Kind.FAR_FROM_OTHER_OBSERVERS, Kind.FAR_FROM_THE_DAYS_AROUND, Kind.FAR_FROM_THE_REFERENCE)

    def found(self, message: Saying, line: float | None = None, sheet: str | None = None) -> "Finding":
        """A finding of this kind, about a line or about the whole file."""
        return Finding(self.severity, self, message, None if line is None else int(line), sheet or None)

    def at(self, row: Row, message: Saying) -> "Finding":
        """A finding of this kind at a row's line and sheet."""
        sheet = row.get("sheet")
        return self.found(message, row["line"], sheet if isinstance(sheet, str) else None)


@dataclass(frozen=True)
class Finding:
    severity: Severity
    kind: Kind
    message: Saying
    line: int | None = None
    sheet: str | None = None
    fields: dict[str, str] | None = None
    """The cells of a quarantined row: in standard spelling where they could be read, else as written."""
    fingerprint: str | None = None
    """Names a quarantined row by its content, so that a copy in another file is the same waiting row."""


def quarantined(row: Row, kind: Kind, message: Saying, unreadable: Mapping[str, str] | None = None) -> Finding:
    """The finding that puts a row into quarantine. `unreadable` has the cells that are kept as written."""
    return replace(kind.at(row, message), fields=fields_of(row) | dict(unreadable or {}))


def fields_of(row: Row) -> dict[str, str]:
    """A checked row as text that reads back the same."""
    spellings: dict[str, Any] = {
        "observer": ("observer", str),
        "day": ("day", lambda number: days.to_date(number).isoformat()),
        "time": ("minute", clock_time),
        **{name: (name, "{:g}".format) for name in ("quality", "second_quality", "groups", "spots")},
        **{name: (name, "{:g}".format) for name in HALVES},
        **{name: (name, str) for name in ("station", "instrument")},
    }
    return {name: spell(row[column]) for name, (column, spell) in spellings.items() if pd.notna(row.get(column))}


def with_fingerprints(findings: Iterable[Finding]) -> list[Finding]:
    """Sort findings into the file's order, and give each quarantined row its fingerprint."""
    seen: Counter[str] = Counter()
    result = []
    for finding in sorted(findings, key=lambda finding: (finding.sheet or "", finding.line or 0)):
        if finding.fields is not None:
            telling = ["observer", "day", "time", "groups", "spots", *({"zone"} & set(finding.fields))]
            content = json.dumps([names.key(finding.fields.get(name, "")) for name in telling])
            seen[content] += 1
            finding = replace(
                finding, fingerprint=hashlib.sha256(f"{content}{seen[content]}".encode()).hexdigest()[:32]
            )
        result.append(finding)
    return result
