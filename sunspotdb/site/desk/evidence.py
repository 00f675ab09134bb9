"""What a person judges a drawing by: its sheet, its line as written, and what the others saw."""

import time
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Row

from etl.edits import days_around
from etl.edits.attention import Item
from etl.edits.excerpts import Excerpt, StoredFile
from etl.edits.months import doubted, grid
from etl.scans import of_items
from sunspotdb.site import context, formats
from sunspotdb.site.pages import scan_pages

_SECONDS_FOR_FILES = 1.5


@dataclass(frozen=True)
class Beside:
    """The texts of the table that shows everybody's counts on three days."""

    days: list[date]
    own: list[str]
    """For each day, the observer's groups / spots."""
    others: dict[str, list[str]]
    """Those who observed on the middle day come first."""
    mean: list[str]


def beside(fields: dict[str, str]) -> Beside | None:
    """The table of the three days around a drawing or a row, or None if its day cannot be read."""
    around = days_around.find(context.connection(), fields.get("observer", ""), fields.get("day", ""))
    if around is None:
        return None
    return Beside(
        around.days,
        _counts(around.own, around.days),
        {observer: _counts(theirs, around.days) for observer, theirs in around.others.items()},
        [" / ".join(map(formats.cell, around.others_means(day))) for day in around.days],
    )


def of_a_month(fields: dict[str, str]) -> doubted.DoubtedMonth | None:
    return doubted.find(context.connection(), grid.Month(fields["observer"], grid.first_day(fields["month"])))


def sheets_of(item: Item) -> list[scan_pages.Marked]:
    return scan_pages.marked(of_items.scans_of(context.connection(), item))


def _counts(rows: list[Row[Any]], days: list[date]) -> list[str]:
    def written(row: Row[Any]) -> str:
        return str(row.groups) if row.spots is None else f"{row.groups} / {row.spots}"

    return [", ".join(written(row) for row in rows if row.day == day) for day in days]


class Files:
    """The stored files that one page quotes. Each is read once, and none is opened after the page's time is spent."""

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
