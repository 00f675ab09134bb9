"""A header with months or observers across the top: whose each column is, and what it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from etl.files.grids import cell_at, column_key, is_a_summary, numbers_in
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import labels
from etl.reading import Role

_SHARED = *DAYS, Role.YEAR, Role.MONTH, Role.TIME, Role.OBSERVER, Role.STATION, Role.INSTRUMENT
# `Jan g`, `Ann_spots` or `Ann (groups)`.
_LABEL_AND_TITLE = re.compile(r"(?P<label>.+?)[ _:(\-]+(?P<title>[^ _:()\-]+)\)?")
# `g Jan`, `spots_Ann` or `groups (Ann)`.
_TITLE_AND_LABEL = re.compile(r"(?P<title>[^ _:()\-]+)[ _:(\-]+(?P<label>.+?)\)?")

Owned = dict[int, tuple[str, str]]
"""By position, a column's month or observer, and its title if it has one."""


@dataclass(frozen=True)
class Head:
    """A header of one row or two, with months or observers across it."""

    height: int
    cells: list[str]
    """One title for each column, whichever row it stands in."""
    parts: dict[str, dict[int, str]]
    """For each month or observer as written, the titles of its columns by position."""
    of_months: bool
    corner: str = ""
    """What stands over the first column besides its title, such as the year."""

    @property
    def first(self) -> int:
        """The position of the first column that belongs to a month or an observer. Those before it are shared."""
        return min(position for part in self.parts.values() for position in part)

    @property
    def is_titled(self) -> bool:
        return any(title for part in self.parts.values() for title in part.values())


def find(upper: list[str], lower: list[str], spaced: bool = False) -> Head | None:
    """The header that these two rows are, or that the upper one is alone."""
    if spaced and labels.month_in(upper[0]) and numbers_in(lower):
        upper = ["", *upper]
    if spaced and not numbers_in(lower):
        upper = _over_its_runs(upper, lower)
    if labels.role_of(upper[0] or (lower[0] if lower else "")) in (Role.DAY, Role.YEAR):
        upper = [upper[0], *labels.with_months_named(upper[1:])]
    for height, owned in _readings(upper, lower):
        rows = [upper, lower][:height]
        if head := _head(rows, owned):
            return head
    return None


def _readings(upper: list[str], lower: list[str]) -> Iterator[tuple[int, Owned]]:
    """Each way to read two rows as a header: how many of them it takes, and whose each column then is."""
    yield 2, _labels_over_titles(upper, lower)
    yield 2, _titles_over_labels(upper, lower)
    for pattern in (_LABEL_AND_TITLE, _TITLE_AND_LABEL):
        yield 1, _in_one_cell(upper, pattern)
    if numbers_in(lower[:1]):
        yield 1, _labels_alone(upper)


def _runs(titles: list[str]) -> list[range]:
    """The stretches in which the same titles come again: g f, g f."""
    keys = [column_key(title) if labels.role_of(title) else "" for title in titles]
    repeated = next((key for key in keys if key and keys.count(key) > 1), None)
    starts = [at for at, key in enumerate(keys) if key == repeated]
    runs = [range(start, end) for start, end in pairwise(starts)]
    return [*runs, range(starts[-1], min(starts[-1] + max(map(len, runs)), len(titles)))] if runs else []


def _over_its_runs(upper: list[str], lower: list[str]) -> list[str]:
    """The upper row with each label at the start of its run of titles.

    In text that spaces part, only a label's turn shows where it belongs.
    """
    runs = _runs(lower)
    if runs and len(upper) >= 2 * len(runs) and labels.YEAR.fullmatch(upper[-1]):
        upper = [" ".join(upper[at : at + 2]) for at in range(len(upper) % 2, len(upper), 2)]
    if not runs or len(upper) - len(runs) not in (0, 1):
        return upper
    placed = dict(zip((run.start for run in runs), upper[-len(runs) :], strict=True))
    corner = upper[0] if len(upper) > len(runs) else ""
    return [placed.get(at, "" if at else corner) for at in range(len(lower))]


def _labels_over_titles(upper: list[str], lower: list[str]) -> Owned:
    owned: Owned = {}
    for run in _runs(lower):
        above = set(filter(None, upper[run.start : run.stop]))
        if len(above) != 1 or any(labels.role_of(lower[at]) in DAYS for at in run):
            return {}
        owned |= {at: (min(above), lower[at]) for at in run if lower[at]}
    return owned


def _titles_over_labels(upper: list[str], lower: list[str]) -> Owned:
    owned, title = {}, ""
    for at, label in enumerate(lower):
        title = cell_at(upper, at) or title
        if label and labels.role_of(title) in labels.COUNTS:
            owned[at] = label, title
    return {} if any(label[0].isdigit() and not labels.month_in(label) for label, _ in owned.values()) else owned


def _in_one_cell(cells: list[str], pattern: re.Pattern[str]) -> Owned:
    """The columns whose label and title share a cell, as in `Jan g` or `groups (Ann)`."""
    found = {at: pattern.fullmatch(cell[:80]) for at, cell in enumerate(cells) if at}
    return {at: (two["label"], two["title"]) for at, two in found.items() if two and labels.role_of(two["title"])}


def _labels_alone(cells: list[str]) -> Owned:
    """The columns under labels without titles.

    Blank cells between labels are theirs too: `Jan,,Feb,` has two columns for each.
    """
    starts = [at for at, cell in enumerate(cells) if at and labels.month_in(cell)]
    if len(starts) < 2:
        starts = [at for at, cell in enumerate(cells) if at and labels.may_be_a_name(cell)]
        others = [cell for at, cell in enumerate(cells) if at not in starts and cell and not is_a_summary(cell)]
        if numbers_in(cells[1:]) or any(labels.role_of(cell) not in (*_SHARED, None) for cell in others):
            return {}
    if len(starts) < 2:
        return {}
    width = 1 if any(cells[starts[0] + 1 : starts[1]]) else starts[1] - starts[0]
    return {at: (cells[start], "") for start in starts for at in range(start, start + width)}


def _head(rows: list[list[str]], owned: Owned) -> Head | None:
    """The header that these columns make, if at least two months or two observers have columns that can hold counts."""
    parts: dict[str, dict[int, str]] = {}
    for position, (label, title) in owned.items():
        if not is_a_summary(label):
            parts.setdefault(label, {})[position] = title
    if len(parts) < 2 or 0 in owned:
        return None
    of_months = all(map(labels.month_in, parts))
    if not (of_months or all(map(labels.may_be_a_name, parts))):
        return None
    for part in parts.values():
        titled = list(filter(None, part.values()))
        if titled and (len(set(titled)) < len(titled) or not set(map(labels.role_of, titled)) & set(labels.COUNTS)):
            return None
    width = max(*map(len, rows), max(owned) + 1)
    stacks = [[row[at] for row in rows if at < len(row) and row[at]] for at in range(width)]
    cells = [next(filter(labels.role_of, reversed(stack)), " ".join(stack)) for stack in stacks]
    if any(labels.role_of(cell) in labels.COUNTS for cell in cells[1 : min(owned)]):
        return None
    corner = next((cell for cell in stacks[0] if not labels.role_of(cell)), "")
    return Head(len(rows), cells, parts, of_months, corner)
