"""Check what was typed, and set it against what the archive has by now."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

from etl.checks import drawing_rows
from etl.content import WrittenDrawings, written_rows
from etl.edits.months import clock
from etl.edits.months.grid import BLANK, Month, Row, Values
from etl.findings import Finding, Kind, Severity
from etl.frames import WRITTEN_DRAWINGS
from etl.options import ImportOptions
from etl.wording.archive.months import TypedMonths
from etl.wording.refusals import bare_fault
from store import days
from store.errors import SunspotError

_LONGEST_CELL = 40
_SEVERAL_VALUES = re.compile(r"\d[\s;]+\d")
_NOTHING = {"", "-", "–", "—"}


@dataclass(frozen=True)
class Edit:
    """A row whose `was` is what the archive has now, and the values that it is to have."""

    row: Row
    wanted: Values

    @property
    def changes(self) -> bool:
        return self.wanted != self.row.was

    @property
    def withdraws(self) -> bool:
        return self.changes and self.wanted == BLANK

    def refused(self, problem: str) -> "Edit":
        return replace(self, row=replace(self.row, problem=self.row.problem or problem))


def compare(month: Month, rows: list[Row], stored: list[Row]) -> list[Edit]:
    """An edit for each row that was typed, and for each of the `stored` drawings."""
    edits = []
    decimal_hours = clock.decimal_hours_among(row.typed.time for row in rows)
    for day in month.days:
        typed = [_checked(month, row, decimal_hours) for row in rows if row.day == day]
        edits += _refuse_ambiguous_times(list(_merged(typed, [row for row in stored if row.day == day])))
    return edits


def _checked(month: Month, row: Row, decimal_hours: str | None) -> Edit:
    if row.typed == row.was:
        return Edit(row, row.was)
    try:
        return Edit(row, read(month, row, decimal_hours))
    except SunspotError as error:
        return Edit(row, row.typed).refused(error.said)


def read(month: Month, row: Row, decimal_hours: str | None = None) -> Values:
    """Check a typed row as a file's, and return its values in standard spelling.

    A cell that a file would lose with a warning is refused, since its typist is at hand.
    """
    if set(row.typed) <= _NOTHING:
        return BLANK
    if max(map(len, row.typed)) > _LONGEST_CELL:
        raise SunspotError(TypedMonths.LONG_CELL(n=_LONGEST_CELL))
    if crowded := next(filter(_SEVERAL_VALUES.search, row.typed._replace(time="")), None):
        raise SunspotError(TypedMonths.SEVERAL_VALUES(written=crowded))
    typed = row.typed._replace(time=clock.with_a_colon(row.typed.time, decimal_hours))
    cells = {"observer": month.observer, "day": row.day.isoformat(), **typed._asdict()}
    checked = drawing_rows.check(WrittenDrawings(written_rows(WRITTEN_DRAWINGS, [0], cells)), ImportOptions())
    faults = [finding for finding in checked.findings if finding.severity is not Severity.NOTE]
    if not len(checked.rows) and not any(fault.fields for fault in faults):
        raise SunspotError(TypedMonths.NO_GROUPS())
    if any(fault.kind is Kind.BAD_HEMISPHERES for fault in faults):
        raise SunspotError(TypedMonths.BAD_HALVES())
    if faults:
        raise SunspotError(reduce(_both, (_problem(fault, row.typed) for fault in faults)))
    [drawing] = checked.rows.records()
    if drawing["day"] != days.to_number(row.day):
        raise SunspotError(TypedMonths.ANOTHER_DAY(day=days.to_date(drawing["day"])))
    values = Values.of(drawing)
    if row.typed.spots_north not in _NOTHING and not values.spots_north and values.groups != "0":
        raise SunspotError(TypedMonths.HALVES_WITHOUT_GROUPS())
    return values


def _problem(fault: Finding, typed: Values) -> str:
    """The message of a fault in the grid's words: what a file calls "quality" is "seeing" here."""
    return (
        TypedMonths.BAD_SEEING(written=typed.quality) if fault.kind is Kind.BAD_QUALITY else bare_fault(fault.message)
    )


def _both(first: str | None, second: str) -> str:
    return TypedMonths.BOTH(first=first, second=second) if first else second


def _merged(edits: list[Edit], stored: list[Row]) -> Iterator[Edit]:
    """Set one day's edits against the drawings that the archive has by now.

    A row that the person left alone follows the archive. A row that both have changed must agree, or it is a clash.
    """
    by_id = {row.drawing_id: row for row in stored}
    shown = {edit.row.drawing_id for edit in edits}
    arrivals = [row for row in stored if row.drawing_id not in shown]
    partners = [by_id.pop(edit.row.drawing_id, None) for edit in edits]
    # A drawing that has arrived is first of all the row with its values, which was saved before; else any row's rival.
    for must_agree in (True, False):
        for at, edit in enumerate(edits):
            fitting = [row for row in arrivals if row.was == edit.wanted or not must_agree]
            if partners[at] is None and edit.changes and edit.wanted != BLANK and fitting:
                partners[at] = fitting[0]
                arrivals.remove(fitting[0])
    for edit, partner in zip(edits, partners, strict=True):
        if edit.changes:
            yield _laid_over(edit, partner or Row(edit.row.day))
        elif partner:
            yield Edit(partner, partner.was)
    yield from (Edit(row, row.was) for row in arrivals)


def _laid_over(edit: Edit, now: Row) -> Edit:
    """The edit as made to the drawing as it is `now`, with a clash as its problem if somebody else has changed that."""
    if now.was in (edit.row.was, edit.wanted):
        return Edit(replace(now, typed=edit.row.typed, problem=edit.row.problem), edit.wanted)
    clash = TypedMonths.CLASH(now=now.was.told(), typed=edit.row.typed.told())
    return Edit(replace(now, typed=edit.row.typed, problem=_both(edit.row.problem, clash)), edit.wanted)


def _refuse_ambiguous_times(edits: list[Edit]) -> list[Edit]:
    """Refuse a new or retimed drawing that its time does not tell from the others of its day."""
    times = [edit.wanted.time for edit in edits if edit.wanted != BLANK]

    def is_ambiguous(edit: Edit) -> bool:
        is_placed = edit.wanted != BLANK and (edit.row.was == BLANK or edit.wanted.time != edit.row.was.time)
        return is_placed and len(times) > 1 and ("" in times or times.count(edit.wanted.time) > 1)

    return [edit.refused(TypedMonths.NEEDS_A_TIME()) if is_ambiguous(edit) else edit for edit in edits]
