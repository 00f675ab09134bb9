"""Rows of one file that are the same drawing: copies are united, and of a conflict the first stands.

Rows are compared by the spelling of their observer. Two spellings that stand for one person may have a drawing each
from before they were merged, which only the archive knows.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan
from operator import itemgetter
from typing import Any

import numpy as np

from etl.archive.keys import day_keys, time_keys
from etl.archive.values import COMPARED
from etl.content import Identity
from etl.errors import UnreadableError
from etl.findings import Finding, Kind, Row, fields_of, quarantined
from etl.wording.archive.loading import Rivals
from etl.wording.terms import Quoting, quoted, term
from store.arrays.rows import Array, Rows, is_repeat, is_shared
from store.sayings import Saying

MOST_CONFLICTS = 100_000
MOST_REPEATS_NAMED = 10_000

_compared = itemgetter("person_id", *(name for name in COMPARED if name != "observer_id"))
_WHOLE_DAY = -1.0


@dataclass(frozen=True)
class Distinct:
    """A file's rows with each drawing once. `copies` counts the rows that were left out as repeats."""

    rows: Rows
    findings: list[Finding]
    copies: int


@dataclass
class _Tally:
    """The findings about rows that are left out, as repeats or as conflicts."""

    notes: list[Finding] = field(default_factory=list)
    errors: list[Finding] = field(default_factory=list)
    copies: int = 0

    def repeat(self, row: Row, first: Row) -> None:
        self.copies += 1
        if self.copies <= MOST_REPEATS_NAMED:
            self.notes.append(Kind.REPEATED_ROW.at(row, Rivals.REPEAT(line=int(first["line"]))))

    def quarantine(self, row: Row, kind: Kind, message: Saying) -> None:
        if len(self.errors) == MOST_CONFLICTS:
            first = self.errors[0]
            raise UnreadableError(Rivals.TOO_MANY(n=MOST_CONFLICTS, first=first.message), first.line)
        self.errors.append(quarantined(row, kind, message))

    def findings(self) -> list[Finding]:
        unnamed = self.copies - len(self.notes)
        rest = [Kind.REPEATED_ROW.found(Rivals.MORE_REPEATS(n=unnamed))] if unnamed else []
        return self.notes + rest + self.errors


def unite(rows: Rows, identity: Identity) -> Distinct:
    """Keep the first of the `INCOMING` rows for each drawing, with its empty cells filled from its repeats."""
    by_spelling = rows.assign(person_id=rows.observer_id)
    days = day_keys(by_spelling, identity)
    contested = _contested(by_spelling, days, identity)
    if not len(contested):
        return Distinct(rows, [], 0)
    rivals = rows.assign(position=np.arange(len(rows)), day_key=days).take(contested)
    timed = _first_at_each_time(rivals) if identity is Identity.OBSERVER_AND_TIME else {}
    stands = np.ones(len(rows), dtype=bool)
    stands[contested] = False
    united = Rows({name: column.copy() for name, column in rows.columns.items()})
    tally = _Tally()
    for key, day in itertools.groupby(rivals.records(), itemgetter("day_key")):
        for row in _unite_day(day, _Times(timed.get(key, [])), identity, tally):
            stands[row["position"]] = True
            for name, column in united.columns.items():
                column[row["position"]] = row[name]
    return Distinct(united.take(stands), tally.findings(), tally.copies)


def _contested(rows: Rows, days: Array, identity: Identity) -> Array:
    """The positions of all rows on the days where two rows may be one drawing, sorted by owner and day."""
    suspect = is_shared(days)
    if suspect.any():
        suspect &= is_shared(time_keys(rows, identity)) | np.isnan(rows.minute)
    if not suspect.any():
        return np.flatnonzero(suspect)
    positions = np.flatnonzero(np.isin(days, days[suspect]))
    return positions[np.argsort(days[positions], kind="stable")]


def _first_at_each_time(rivals: Rows) -> dict[int, list[Row]]:
    """By day key, the first row at each time; but only for the days that also have a row without a time."""
    untimed = np.isnan(rivals.minute)
    timed = rivals.take(~untimed & np.isin(rivals.day_key, rivals.day_key[untimed]))
    by_day: dict[int, list[Row]] = defaultdict(list)
    keys = time_keys(timed.assign(person_id=timed.observer_id), Identity.OBSERVER_AND_TIME)
    for row in timed.take(~is_repeat(keys)).records():
        by_day[row["day_key"]].append(row)
    return by_day


class _Times:
    """The timed drawings of a day, to one of which a row without a time may belong."""

    def __init__(self, timed: list[Row]) -> None:
        self._timed = timed
        self._twins: dict[str, float | None] = {}

    def minute_for(self, row: Row) -> float | None:
        """The minute of the day's only timed drawing, or of the one whose values agree with the row.

        None if the row could be any of several, and `_WHOLE_DAY` if the day has no timed drawing.
        """
        if len(self._timed) <= 1:
            return self._timed[0]["minute"] if self._timed else _WHOLE_DAY
        values = repr(_compared(row))  # As text, since NaN does not equal itself.
        if values not in self._twins:
            self._twins[values] = next((twin["minute"] for twin in self._timed if _agree(row, twin)), None)
        return self._twins[values]


def _unite_day(rows: Iterable[dict[str, Any]], times: _Times, identity: Identity, tally: _Tally) -> Iterable[Row]:
    kept: dict[float, dict[str, Any]] = {}
    for row in rows:
        slot = times.minute_for(row) if identity is Identity.STATION_AND_DAY or isnan(row["minute"]) else row["minute"]
        if slot is None:
            tally.quarantine(row, Kind.AMBIGUOUS_DRAWING, Rivals.AMBIGUOUS())
        elif (first := kept.setdefault(slot, row)) is row:
            continue
        elif _agree(first, row):
            first.update({name: row[name] for name, value in first.items() if value is None or value != value})
            tally.repeat(row, first)
        else:
            ours, theirs = fields_of(row), fields_of(first)
            differences = [
                Quoting.AGAINST(term=term(name), ours=quoted(name, value), theirs=quoted(name, theirs[name]))
                for name, value in ours.items()
                if theirs.get(name, value) != value
            ]
            message = Rivals.LINE_DIFFERS(line=int(first["line"]), differences=differences)
            tally.quarantine(row, Kind.CONFLICTING_ROWS, message)
    return kept.values()


def _agree(one: Row, other: Row) -> bool:
    """Whether two rows are equal in every value that both know."""
    return all(a == b or isnan(a) or isnan(b) for a, b in zip(_compared(one), _compared(other), strict=True))
