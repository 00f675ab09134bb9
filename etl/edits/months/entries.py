"""Lay single days, as the `month` command takes them, over a month's stored rows."""

from dataclasses import dataclass, replace

from etl.edits.months.grid import BLANK, Month, Row
from store.errors import SunspotError


@dataclass(frozen=True)
class Entry:
    """One day as it was typed, such as `27@10:15=3,12`."""

    day: int
    time: str
    cells: dict[str, str]
    """The typed values by name. With none, the day is cleared."""


def typed_over(month: Month, stored: list[Row], entries: list[Entry]) -> list[Row]:
    """The grid's rows as a person would leave them who typed these entries."""
    typed: dict[tuple[int, int | str], Row] = {}
    for entry in entries:
        row = _row_of(month, stored, entry)
        place = entry.day, row.drawing_id or entry.time
        if place in typed:
            raise SunspotError(f"Day {entry.day} is given twice. Two drawings of one day each need their time.")
        values = row.was._replace(time=entry.time or row.was.time, **entry.cells) if entry.cells else BLANK
        typed[place] = replace(row, typed=values)
    typed_ids = {row.drawing_id for row in typed.values()}
    return [*(row for row in stored if row.drawing_id not in typed_ids), *typed.values()]


def _row_of(month: Month, stored: list[Row], entry: Entry) -> Row:
    """The drawing that an entry is about, or a blank row if it is about a new one."""
    if not 0 < entry.day <= len(month.days):
        raise SunspotError(f"This month has the days 1 to {len(month.days)}, and no day {entry.day}.")
    day = month.days[entry.day - 1]
    fitting = [row for row in stored if row.day == day and (not entry.time or row.was.time in ("", entry.time))]
    if len(fitting) > 1:
        raise SunspotError(f"{day} has several drawings. Give one's time, like {entry.day}@{fitting[0].was.time}=3,12.")
    return fitting[0] if fitting else Row(day)
