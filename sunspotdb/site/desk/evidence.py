"""What a person judges a drawing by: its sheet, its line as written, and what the others saw."""

import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean
from typing import Any

from sqlalchemy import Row, text

from etl.edits.attention import Item, Need
from etl.edits.excerpts import Excerpt, StoredFile
from etl.edits.months import doubted, grid
from etl.scans import records
from store import names
from sunspotdb.site import context, formats
from sunspotdb.site.pages import scan_pages
from sunspotdb.site.tables import Table

_SECONDS_FOR_FILES = 1.5
_ON_THE_DAYS = """
    SELECT o.observer, r.day, r.groups, r.spots,
           o.person_id IN (SELECT person_id FROM core.observers_at(core.latest()) JOIN core.observers USING (observer_id)
                           WHERE key = :key) AS own
    FROM core.revisions_at(core.latest()) r JOIN core.observers_at(core.latest()) o USING (observer_id)
    WHERE r.day BETWEEN :first AND :last ORDER BY r.minute
"""
_PERSON = text("""
    SELECT person_id FROM core.observers_at(core.latest()) JOIN core.observers USING (observer_id) WHERE key = :key
""")


@dataclass(frozen=True)
class Beside:
    days: list[date]
    own: list[str]
    """For each day, the observer's groups / spots."""
    others: dict[str, list[str]]
    """Those who observed on the middle day come first."""
    mean: list[str]


def beside(fields: dict[str, str]) -> Beside | None:
    """None if the day cannot be read."""
    try:
        days = [date.fromisoformat(fields.get("day", "")) + timedelta(step) for step in (-1, 0, 1)]
    except (ValueError, OverflowError):
        return None
    rows = Table(_ON_THE_DAYS, first=days[0], last=days[-1], key=names.key(fields.get("observer", ""))).rows
    others = [row for row in rows if not row.own]
    by_observer = defaultdict(list)
    for row in sorted(others, key=lambda row: (row.day != days[1], row.observer)):
        by_observer[row.observer].append(row)
    return Beside(
        days,
        _counts([row for row in rows if row.own], days),
        {observer: _counts(theirs, days) for observer, theirs in by_observer.items()},
        [_mean([row for row in others if row.day == day]) for day in days],
    )


def of_a_month(fields: dict[str, str]) -> doubted.DoubtedMonth | None:
    return doubted.find(context.connection(), grid.Month(fields["observer"], grid.first_day(fields["month"])))


def sheets_of(item: Item) -> list[scan_pages.Marked]:
    """Those of its drawing or its month. A row that is set aside has those of its observer and day."""
    if item.drawing:
        return scan_pages.marked(scan_pages.of_drawings([item.drawing.drawing_id]))
    connection = context.connection()
    if item.need is Need.MONTH:
        rows = grid.stored(connection, grid.Month(item.fields["observer"], grid.first_day(item.fields["month"])))
        return scan_pages.marked(scan_pages.of_drawings([row.drawing_id for row in rows if row.drawing_id]))
    try:
        day = date.fromisoformat(item.fields.get("day", ""))
    except ValueError:
        return []
    scans = records.of_day(connection, day)
    person_id = connection.scalar(_PERSON, {"key": names.key(item.fields.get("observer", ""))}) if scans else None
    return scan_pages.marked(scan for scan in scans if scan.person_id == person_id)


def _counts(rows: list[Row[Any]], days: list[date]) -> list[str]:
    def written(row: Row[Any]) -> str:
        return str(row.groups) if row.spots is None else f"{row.groups} / {row.spots}"

    return [", ".join(written(row) for row in rows if row.day == day) for day in days]


def _mean(rows: list[Row[Any]]) -> str:
    counts = [row.groups for row in rows], [row.spots for row in rows if row.spots is not None]
    return " / ".join(formats.cell(fmean(values)) for values in counts if values)


class Files:
    """One page's stored files. Each is read once, and none is begun after the page has had its time."""

    def __init__(self) -> None:
        self._opened: dict[int, StoredFile] = {}
        self._spent = 0.0

    def put_off(self, import_id: int) -> bool:
        return import_id not in self._opened and self._spent > _SECONDS_FOR_FILES

    def excerpt(self, import_id: int, sheet: str | None, line: int | None) -> Excerpt | None:
        if not line or self.put_off(import_id):
            return None
        if import_id not in self._opened:
            start = time.monotonic()
            self._opened[import_id] = StoredFile(context.connection(), import_id)
            self._spent += time.monotonic() - start
        return self._opened[import_id].around(sheet, line)
