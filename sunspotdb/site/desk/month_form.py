"""A month's rows as the fields of a form, and back."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from flask import abort

from etl.edits.months.grid import MOST_ROWS, Month, Row, Values
from etl.findings import HALVES
from etl.notation import vocabulary
from etl.wording.archive.months import TypedMonths
from store.sayings import Phrase

_KEY = re.compile(r"was-((\d\d?)(?:-\d{1,3})?)", re.ASCII)
_PASTED_ROLES = {"date": "day", "sunspot_number": "r"} | {
    name: name for name in ("day", "time", "quality", "groups", "spots")
}
_LEAST_SURE_RANK = 1  # Leaves out "Group", which may number a group and not count them.
_UNIVERSAL_TIME = ["ut", "utc", "gmt"]
_POLISH_TIME = ["godzina", "godz"]  # The importer takes these titles for a column of hours alone.


class GridColumns(Phrase):
    """The titles of the grid's columns, each named like its field of `Values`."""

    TIME = "Time"
    QUALITY = "Seeing"
    GROUPS = "Groups"
    SPOTS = "Spots"
    GROUPS_NORTH = "Groups north"
    GROUPS_SOUTH = "Groups south"
    SPOTS_NORTH = "Spots north"
    SPOTS_SOUTH = "Spots south"


class GridRows(Phrase):
    FIRST = "day {day}"
    FURTHER = "day {day}, drawing {place}"


class GridWeekdays(Phrase):
    MONDAY = "Mon"
    TUESDAY = "Tue"
    WEDNESDAY = "Wed"
    THURSDAY = "Thu"
    FRIDAY = "Fri"
    SATURDAY = "Sat"
    SUNDAY = "Sun"


@dataclass(frozen=True)
class Line:
    """A row on the page. Its inputs are named like `groups-7`, and `groups-7-2` for a day's second drawing."""

    row: Row
    place: int

    @property
    def key(self) -> str:
        return f"{self.row.day.day}-{self.place}" if self.place > 1 else str(self.row.day.day)

    @property
    def label(self) -> str:
        day = self.row.day.day
        return GridRows.FURTHER(day=day, place=self.place) if self.place > 1 else GridRows.FIRST(day=day)

    @property
    def weekday(self) -> str:
        return list(GridWeekdays)[self.row.day.weekday()]()

    @property
    def was(self) -> str:
        """The row as it was shown, for a hidden field. It tells the sender's changes from other people's."""
        return "|".join([str(self.row.drawing_id or ""), *self.row.was])


def columns(with_halves: bool) -> dict[str, str]:
    """The title of each of the grid's columns, by the column's name."""
    return {name: GridColumns[name.upper()]() for name in Values._fields if with_halves or name not in HALVES}


def lines(rows: list[Row]) -> Iterator[Line]:
    seen: Counter[int] = Counter()
    for row in rows:
        seen[row.day.day] += 1
        yield Line(row, seen[row.day.day])


def pasting_vocabulary() -> dict[str, object]:
    """The titles that a pasted block may have, each with its column, and the words that add nothing to a title.

    A lone letter is never idle: the N of "Groups N" may be north.
    """
    roles = [
        (title, role)
        for meaning, role in _PASTED_ROLES.items()
        for title, rank in vocabulary.ranked(meaning).items()
        if rank <= _LEAST_SURE_RANK
    ]
    idle = [*_UNIVERSAL_TIME, *vocabulary.ranked("universal"), *vocabulary.ranked("filler")]
    return {
        "roles": roles + [(title, "time") for title in _UNIVERSAL_TIME + _POLISH_TIME],
        "idle": [word for word in idle if len(word) > 1],
    }


def rows(month: Month, form: Mapping[str, str]) -> list[Row]:
    keys = [found for name in form if (found := _KEY.fullmatch(name))]
    if not 0 < len(keys) <= MOST_ROWS:
        abort(400, TypedMonths.DAMAGED_FORM())
    return [_row(month, form, found[1], int(found[2])) for found in keys]


def _row(month: Month, form: Mapping[str, str], key: str, day: int) -> Row:
    number, *cells = form[f"was-{key}"].split("|")
    if not re.fullmatch("[0-9]{0,9}", number) or len(cells) != len(Values._fields) or not 0 < day <= len(month.days):
        abort(400, TypedMonths.DAMAGED_FORM())
    was = Values(*cells)
    typed = Values(*(form.get(f"{name}-{key}", shown).strip() for name, shown in was._asdict().items()))
    return Row(month.days[day - 1], int(number) if number else None, was, typed)
