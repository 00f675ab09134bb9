"""Tell a mended copy of a file from an excerpt, an overlapping archive and next month's log.

A copy accounts for every row of the earlier file: it has the row, or a blank in its place, or a twin, which is a row
that differs in one cell.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from etl.findings import Kind
from etl.notation.moments.dates import DateStyle
from etl.wording.terms import in_brief
from store import days, names
from store.sayings import Saying

Place = tuple[str, int]
"""Sheet and line."""

_CELLS = ("observer",), ("day",), ("time",), ("groups", "spots")
_ROWS_FOR_A_MOVED_TWIN = 5  # So many shared rows make it likely that a twin elsewhere was only sorted anew.
_SHARE_DELETED = 0.25


class Likeness(IntEnum):
    """What two files have in common, apart from their rows."""

    NONE = 0
    NAME = 1
    PATH = 2
    BYTES = 3
    """The same file, at the same path or with other options."""


@dataclass(frozen=True, eq=False)
class Entry:
    """A row that only one of the two files has."""

    place: Place
    fields: Mapping[str, str]
    drawing_id: int | None = None
    fingerprint: str | None = None
    fault: Kind | None = None
    position: int | None = None
    """For a sound row of the new file, its position among that file's rows."""

    @cached_property
    def cells(self) -> tuple[str, ...]:
        """Observer, day, time and counts, spelt for comparing. Groups and spots are one cell."""
        return tuple("/".join(names.key(self.fields.get(name, "")) for name in cell) for cell in _CELLS)

    @property
    def is_anonymous(self) -> bool:
        """Whether the row lacks its observer or day, so that an equal row in another file may be another drawing."""
        return not (self.fields.get("observer") and self.fields.get("day"))

    def in_words(self) -> Saying:
        return in_brief(self.fields)


@dataclass(frozen=True)
class Overlap:
    """How a new file lies over an earlier one."""

    likeness: Likeness
    shared: int
    """Rows that both have."""
    shifts: list[int]
    """By how many lines the shared rows have moved, the commonest shift first."""
    extent: tuple[Place, Place] | None
    """The places of the first and the last shared row in the earlier file."""
    new_extent: tuple[Place, Place] | None
    """The places of the first and the last shared row in the new file."""
    filled: set[Place]
    """The places at which the new file has a row."""
    blanks: int
    """How many of the new file's rows hold no observation."""

    def surrounds(self, old: Entry) -> bool:
        return self.extent is not None and self.extent[0] < old.place < self.extent[1]

    def is_a_move(self, old: Entry, new: Entry) -> bool:
        """Whether `new` can be `old` at another line.

        It cannot where both lie beyond the shared rows, as when a rolling log loses a row at one end and gains one at
        the other.
        """
        is_between = self.new_extent is not None and self.new_extent[0] < new.place < self.new_extent[1]
        return bool(old.fault) or self.surrounds(old) or is_between


def twins(overlap: Overlap, gone: list[Entry], fresh: list[Entry]) -> dict[Entry, Entry]:
    """For each row that is gone, the fresh row that differs in one cell: at its line, or else anywhere if unique."""
    free: dict[Place, list[Entry]] = defaultdict(list)  # With months across the top, a line holds several rows.
    for new in fresh:
        free[new.place].append(new)
    found: dict[Entry, Entry] = {}
    for old in gone:
        in_its_place = (new for place in _places(old, overlap) for new in _likeliest_first(old, free.get(place, [])))
        if twin := next((new for new in in_its_place if _is_twin(old, new, overlap)), None):
            found[old] = twin
            free[twin.place].remove(twin)
    if overlap.shared >= _ROWS_FOR_A_MOVED_TWIN and len(found) < len(gone):
        elsewhere = defaultdict(list)
        for new in (new for on_a_line in free.values() for new in on_a_line):
            for pattern in _with_one_cell_open(new):
                elsewhere[pattern].append(new)
        for old in (old for old in gone if old not in found):
            alone = (elsewhere[pattern] for pattern in _with_one_cell_open(old) if len(elsewhere[pattern]) == 1)
            if twin := next((new for [new] in alone if new in free[new.place] and overlap.is_a_move(old, new)), None):
                found[old] = twin
                free[twin.place].remove(twin)
    return found


def _likeliest_first(old: Entry, on_a_line: list[Entry]) -> list[Entry]:
    """The rows of a line, those with the old row's observer and day first."""
    return sorted(on_a_line, key=lambda new: [one != other for one, other in zip(old.cells, new.cells, strict=True)])


def is_a_copy(overlap: Overlap, gone: list[Entry], mended: Mapping[Entry, Entry]) -> bool:
    """Whether the new file is a copy of the earlier one, given the rows that are `gone` and their `mended` twins."""
    if overlap.likeness is Likeness.BYTES:
        return True
    missing = [old for old in gone if old not in mended]
    if not overlap.shared:
        telling = any(old.fault or old.fields.get("groups") != "0" or "time" in old.fields for old in gone)
        return overlap.likeness is Likeness.PATH and telling and not missing
    blanked = set(_blanked(overlap, missing))
    deleted = [old for old in missing if old not in blanked]
    earlier_rows = overlap.shared + len(gone)
    if overlap.likeness is Likeness.NONE:
        mostly_the_same = 2 * overlap.shared >= earlier_rows and 2 * earlier_rows >= len(overlap.filled)
        return mostly_the_same and not deleted
    # An excerpt or a rolling log loses rows at its ends, and a file that is being mended loses a few between.
    return all(map(overlap.surrounds, deleted)) and len(deleted) <= max(1, _SHARE_DELETED * earlier_rows)


def _places(old: Entry, overlap: Overlap) -> Iterator[Place]:
    """Where an earlier row would stand in the new file, under each shift of the shared rows."""
    sheet, line = old.place
    return ((sheet, line + shift) for shift in overlap.shifts or [0])


def _is_twin(old: Entry, new: Entry, overlap: Overlap) -> bool:
    if old.fault is Kind.MISSHAPEN_ROW and overlap.shared:
        return True
    is_the_same_file = overlap.shared and overlap.likeness >= Likeness.PATH
    if is_the_same_file and old.cells[-1] == new.cells[-1] and old.fields.get("groups") != "0":
        return True  # In the same line of the same file, equal counts tell a row whose date and time were both mended.
    if sum(one != other for one, other in zip(old.cells, new.cells, strict=True)) > 1:
        return False
    was, now = old.fields.get("day", ""), new.fields.get("day", "")
    if overlap.shared or was == now:
        return True
    # Nothing else shows that the files are one, so a sound date that differs is another day's.
    return old.fault is Kind.BAD_DATE and (_is_one_slip_from(was, now) or _is_in_old_style(was, now))


def _is_one_slip_from(written: str, day: str) -> bool:
    """Whether one of year, month and day was wrong, or the month and the day were swapped."""
    was, now = ([part.lstrip("0") for part in re.findall(r"\d+", date)] for date in (written, day))
    if len(was) != len(now):
        return False
    wrong = min(sum(one != other for one, other in zip(order, now, strict=True)) for order in (was, was[::-1]))
    return wrong <= 1 or sorted(was) == sorted(now)


def _is_in_old_style(written: str, day: str) -> bool:
    """Whether `day` is the `written` date read as Julian. 29 February 1700 exists in that calendar alone."""
    try:
        moment = DateStyle(julian=True).moment(written)
    except ValueError:
        return False
    return moment is not None and days.to_date(moment.day).isoformat() == day


def _with_one_cell_open(entry: Entry) -> Iterator[tuple[str | None, ...]]:
    """The row's cells with each in turn set to None. Twins share one of these patterns."""
    for at, cell in enumerate(_CELLS):
        if cell != ("day",) or entry.fields.get("groups") != "0":  # Spotless days are all alike.
            yield (*entry.cells[:at], None, *entry.cells[at + 1 :])


def _blanked(overlap: Overlap, missing: list[Entry]) -> list[Entry]:
    """The rows in whose place the new file may have one with no observation."""
    if not (overlap.blanks and missing):
        return []
    spans: dict[str, tuple[int, int]] = {}
    for sheet, line in overlap.filled:
        first, last = spans.get(sheet, (line, line))
        spans[sheet] = min(first, line), max(last, line)
    gaps = sum(last - first + 1 for first, last in spans.values()) - len(overlap.filled)
    at_the_ends = max(0, overlap.blanks - gaps)

    def is_blank(place: Place) -> bool:
        first, last = spans.get(place[0], (0, -1))
        return place not in overlap.filled and first - at_the_ends <= place[1] <= last + at_the_ends

    return [old for old in missing if any(map(is_blank, _places(old, overlap)))][: overlap.blanks]
