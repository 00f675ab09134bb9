"""The one rule for a drawing's values: what its statements add up to, taken in the order in which they were made.

A file's value counts unless it was said before, so an old file never brings back what was superseded. A person's
value always counts, and yields only to a value that nobody has said for that very cell. So a file's 2 groups and
6 spots, a correction to 9 spots, and a later file's 3 and 6 add up to 3 groups and 9 spots.

The groups that were last marked on the drawing's sheet decide its details, for as long as they are as many as its
groups. They are placed with the day and time that all statements add up to, and so follow every change of those.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from etl.archive import marking as marked
from etl.archive.marking import Marking
from etl.archive.values import (
    COUNTS,
    DESCRIBED_BY,
    DETAIL_CELLS,
    DETAILS,
    GROUP_HALVES,
    GROUP_SET,
    OBSERVER,
    SPOT_HALVES,
    UNITS,
    Line,
    Statement,
    Unit,
    Values,
)


@dataclass(slots=True)
class Outcome:
    """A drawing as its statements make it."""

    values: dict[str, Any] = field(default_factory=dict)
    withdrawn: bool = False
    line: Line | None = None
    """The line of the last row that changed any of the values."""
    given: set[str] = field(default_factory=set)
    """The cells whose present value is a person's."""
    misfits: list[Statement] = field(default_factory=list)
    """The rows whose counts were left out, because the drawing's would have become impossible."""
    marking: Marking | None = None
    """The marks on the sheet, if they give the drawing its halves and single groups."""


def add_up(statements: Sequence[Statement]) -> Outcome | None:
    """What a drawing's statements add up to, or None if no row holds the drawing.

    `statements` must be all of the drawing's, struck ones too, in order.
    """
    if any(statement.holds and not statement.is_second_hand for statement in statements):
        statements = [statement for statement in statements if not statement.is_second_hand]
    holders = [statement for statement in statements if statement.holds]
    if len(holders) == len(statements) == 1:
        [only] = holders
        return Outcome(dict(only.values), line=only.line, given=set(only.given))
    if not holders:
        return None
    tally = _Tally()
    for statement in _counting(statements, holders):
        if statement.import_id is not None:
            tally.hear_row(statement)
        if statement.import_id is None or statement.given:
            tally.hear_person(statement, [other for other in statements if other.stood_at(statement.change_id)])
    return _with_its_marks(tally.outcome, latest_marking(statements))


def latest_marking(statements: Sequence[Statement]) -> Marking | None:
    return next((each.marking for each in reversed(statements) if each.marking and each.stands), None)


def _with_its_marks(outcome: Outcome, marking: Marking | None) -> Outcome:
    """The outcome with its details taken from the sheet's marks, if those are as many as its groups."""
    values = outcome.values
    if marking is None or marking.measurement.counts["groups"] != values.get("groups"):
        return outcome
    details = marked.details(marking, values["day"], values.get("minute"))
    if marking.measurement.counts["spots"] != values.get("spots"):
        details = _part(details, GROUP_HALVES + GROUP_SET)
    values = _part(values, values.keys() - DETAIL_CELLS) | details
    return replace(outcome, values=values, given=outcome.given - DETAIL_CELLS, marking=marking)


def _counting(statements: Sequence[Statement], holders: list[Statement]) -> Iterator[Statement]:
    """The statements that count: the standing ones, and the part of a replaced row that a standing row repeats.

    That part keeps its early place in the order. Otherwise, replacing a file would make all its unchanged rows new, and
    they would overrule the files that came between. The same goes for a mend that was handed on from an undone file to
    its copy.
    """
    for statement in statements:
        if statement.stands:
            yield statement
            continue
        heirs = [row for row in holders if statement.replaced_by or (statement.is_a_mend and row.is_a_mend)]
        repeated: dict[str, Any] = {}
        for unit in UNITS if heirs else ():
            if any(_part(heir.values, unit) == _part(statement.values, unit) for heir in heirs):
                repeated |= _part(statement.values, _with_descriptions(unit))
        if repeated:
            yield replace(statement, values=repeated, given=statement.given.intersection(repeated))


class _Tally:
    """Takes a drawing's statements one by one, and keeps the outcome so far and all that has been said."""

    def __init__(self) -> None:
        self.outcome = Outcome()
        self._heard: list[Values] = []
        self._filled: set[Unit] = set()
        """The units that some row has set. The first row always counts, even if a struck one said the same."""
        self._as_left: Values = {}
        """The counts as a person last left them."""
        self._groups_in_the_set: int | None = None

    def hear_row(self, row: Statement) -> None:
        """Take those values of a file's row that have not been said before."""
        values = self.outcome.values
        counts_before = _part(values, COUNTS)
        # If the row's set of groups has never been seen, all its values count, even those that were said before.
        all_news = "group_set" in row.values and self._is_news(row, GROUP_SET)
        for unit in UNITS:
            if unit is GROUP_HALVES:  # The details begin here. New counts bring their details, even known ones.
                all_news = all_news or _part(values, COUNTS) != counts_before
            if unit[0] in row.values and (unit not in DETAILS or self._fits(unit, row.values)):
                self._take(row, unit, self._cells_that_count(row, unit, all_news))
        if "quality" not in values and "quality_written" in row.values:  # A seeing that was not understood.
            values.setdefault("quality_written", row.values["quality_written"])
        self._drop_details_that_do_not_fit()
        self._heard.append(row.values)

    def hear_person(self, person: Statement, superseded: list[Statement]) -> None:
        """Take the cells that a person gave.

        The values that they supersede count as said before from now on, even if the file that gave them is undone.
        """
        outcome = self.outcome
        if person.import_id is None:
            outcome.withdrawn = person.withdraws
        self._set(person.values, _with_descriptions(person.given))
        outcome.given |= person.given
        if not person.given.isdisjoint(COUNTS):
            self._as_left = _part(person.values, COUNTS)
            if _is_impossible(outcome.values):  # The other count came from a file that has since been undone.
                self._set(self._as_left, COUNTS)
        self._drop_details_that_do_not_fit()
        touched = [cell for unit in UNITS if not person.given.isdisjoint(unit) for cell in unit]
        self._heard += [_part(row.values, touched) for row in superseded if row.import_id is not None]
        self._heard.append(_part(person.values, touched))

    def _cells_that_count(self, row: Statement, unit: Unit, all_news: bool) -> list[str]:
        """The cells of a unit that the row may set.

        A person's cell yields only to a value that is new for that cell.
        """
        given, in_use = self.outcome.given, not self.outcome.withdrawn
        cells = [cell for cell in unit if cell in row.values]
        is_news = unit not in self._filled or (in_use and (all_news or self._is_news(row, cells)))
        if unit is COUNTS and row.values.get("assembled") and "spots" not in given:
            cells = list(COUNTS)  # Such a drawing has no count of spots as soon as one of its groups has none.

        def counts(cell: str) -> bool:
            if cell in given:
                return in_use and self._is_news(row, [cell] if unit is COUNTS else unit)
            return is_news

        return [cell for cell in cells if counts(cell)]

    def _is_news(self, row: Statement, cells: Sequence[str]) -> bool:
        """Whether no earlier statement gave these cells the row's values. Spellings of one person count as equal."""
        if tuple(cells) == OBSERVER:
            spellings = {row.values["observer_id"], *row.spellings}
            return not any(heard.get("observer_id") in spellings for heard in self._heard)
        said = _part(row.values, cells).items()
        return not any(said <= heard.items() for heard in self._heard)

    def _take(self, row: Statement, unit: Unit, cells: list[str]) -> None:
        """Set these cells from the row, unless the counts would become impossible. The row is then a misfit."""
        outcome, before = self.outcome, _part(self.outcome.values, unit)
        self._filled.add(unit)
        if unit is COUNTS:
            kept = {cell: value for cell, value in before.items() if cell not in cells}
            if _is_impossible(kept | _part(row.values, cells)):
                outcome.misfits.append(row)
                outcome.values.update({"assembled": False, **self._as_left} | outcome.values)
                return
            outcome.values.setdefault("assembled", row.values["assembled"])
        self._set(row.values, _with_descriptions(cells))
        outcome.given.difference_update(cells)
        if unit is GROUP_SET and cells:
            self._groups_in_the_set = row.values["groups"]
        if row.line and _part(outcome.values, unit) != before:
            outcome.line = row.line

    def _set(self, said: Values, cells: Collection[str]) -> None:
        for cell in cells:
            if cell in said:
                self.outcome.values[cell] = said[cell]
            else:
                self.outcome.values.pop(cell, None)

    def _fits(self, detail: Unit, said: Values) -> bool:
        """Whether a detail of `said` breaks down the drawing's present counts."""
        values = self.outcome.values
        if said.get("groups") != values.get("groups") or "groups" not in said:
            return False
        return detail is not SPOT_HALVES or ("groups_north" in values and said.get("spots") == values.get("spots"))

    def _drop_details_that_do_not_fit(self) -> None:
        values = self.outcome.values
        if COUNTS not in self._filled:
            return  # The file that a person corrected is undone, and a later one will bring the counts.
        misfits: list[str] = []
        if _sum(values, GROUP_HALVES) != values["groups"]:
            misfits += GROUP_HALVES + SPOT_HALVES
        elif _sum(values, SPOT_HALVES) != values.get("spots"):
            misfits += SPOT_HALVES
        if self._groups_in_the_set != values["groups"]:
            misfits += GROUP_SET
        self.outcome.given.difference_update(cell for cell in misfits if cell in values)
        self._set({}, misfits)


def _part(values: Values, cells: Collection[str]) -> dict[str, Any]:
    return {cell: values[cell] for cell in cells if cell in values}


def _with_descriptions(cells: Collection[str]) -> list[str]:
    return [*cells, *(DESCRIBED_BY[cell] for cell in cells if cell in DESCRIBED_BY)]


def _sum(values: Values, halves: Unit) -> int | None:
    return sum(values[half] for half in halves) if all(half in values for half in halves) else None


def _is_impossible(counts: Values) -> bool:
    groups, spots = counts.get("groups"), counts.get("spots")
    return groups is not None and spots is not None and (spots < groups or (groups == 0 and spots > 0))
