"""Make a scan's drawing from the values that a person reads off the sheet, or correct the one that it has.

A new drawing is an import of a small file, as a day of the month's grid is. So the counts stay if the scan is undone.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, text

from etl.archive import ledger
from etl.edits import attention, corrections, typed_values
from etl.edits.months import adding, comparing, grid
from etl.edits.months.grid import BLANK, Month, Row, Values
from etl.notation.moments.times import clock_time
from etl.scans import records, second_looks
from etl.scans.records import Scan
from etl.wording.archive.counts_and_marks import Marks, TypedSheets
from etl.wording.refusals import bare_fault
from store.errors import SunspotError
from store.sayings import Phrase, Saying

_REASON = "Typed from the sheet"
_SPELLING = text("SELECT name FROM core.observers WHERE observer_id = :id")
_DAY_AND_MINUTE = text(
    "SELECT day, minute FROM core.drawing_revisions WHERE drawing_id = :id ORDER BY revision DESC LIMIT 1"
)
_ANY_WITHDRAWN = text("""
    SELECT true FROM core.drawing_revisions
    WHERE withdrawn AND drawing_id = ANY (ARRAY(SELECT drawing_id FROM core.drawing_revisions WHERE day = :day)) LIMIT 1
""")


class Typed(NamedTuple):
    """The fields beside a sheet, as text."""

    day: str = ""
    time: str = ""
    quality: str = ""
    groups: str = ""
    spots: str = ""


@dataclass(frozen=True)
class Counted:
    """The drawing that a sheet's values went to."""

    drawing_id: int
    change_id: int | None
    """The change that `undo` takes back, or None if the drawing had these values already."""
    is_new: bool
    notices: list[str]
    """What else has changed, such as halves that no longer fit."""


class CellsRefusedError(SunspotError):
    """Some cells are faulty, and nothing was stored. `problems` has a message for each, by its name in `Typed`."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(next(iter(problems.values())))
        self.problems = dict(problems)


class UnconfirmedError(SunspotError):
    """The values raise doubts, and nothing was stored. Saving them again with `confirmed` stores them."""

    def __init__(self, doubts: list[str]) -> None:
        super().__init__(doubts[0])
        self.doubts = doubts


class MayBeTheSameError(SunspotError):
    """The observer has a drawing of that day at another `time`, which may be this sheet's. Nothing was stored.

    To go on, give the sheet that time, or say that it `is_second`.
    """

    def __init__(self, question: Saying) -> None:
        super().__init__(question)
        self.time: str = question.values["time"]


def stored_cells(connection: Connection, scan: Scan) -> Typed:
    """What the cells hold before anybody types: the drawing's values, or else the date and time of the scan."""
    drawing = attention.drawings(connection, [scan.drawing_id])[scan.drawing_id].fields if scan.drawing_id else {}
    when = {
        "day": scan.day.isoformat() if scan.day else "",
        "time": "" if scan.minute is None else clock_time(scan.minute),
    }
    return Typed(**{name: drawing.get(name, "") for name in Typed._fields} | when)


def save(
    connection: Connection, scan_id: int, typed: Typed, confirmed: bool = False, *, was: Typed | None = None
) -> Counted:
    """Store the typed values as the scan's drawing. `was` is what the cells held when the person opened the sheet.

    Unless `confirmed`, raises `UnconfirmedError` if somebody has changed the counts since, if they look like a slip, or
    if they would overwrite a drawing that was not the scan's.
    """
    with connection.begin_nested():
        ledger.begin(connection)
        scan = records.get(connection, scan_id)
        now = stored_cells(connection, scan)
        counted, doubts = _store_and_look_again(connection, scan, typed, now)
        if was is not None and scan.drawing_id and counted.change_id and now != was:
            doubts.append(TypedSheets.CHANGED_MEANWHILE(stored=Values(*now[1:]).told()))
        slip = attention.doubts_of(connection, [counted.drawing_id]).get(counted.drawing_id)
        slips = [slip.message] if slip and not slip.is_of_its_month else []
        if (doubts or slips) and not confirmed:
            raise UnconfirmedError(doubts + slips)
        if slips:
            corrections.confirm(connection, counted.drawing_id, _REASON)
        return counted


def _store_and_look_again(connection: Connection, scan: Scan, typed: Typed, now: Typed) -> tuple[Counted, list[str]]:
    """Store the values, and return with the outcome every question that they raise, except whether the counts are a slip."""
    is_redated = typed.day != now.day or not scan.day
    day = _read(connection, scan, typed)[1] if is_redated else date.fromisoformat(now.day)
    doubts = list(second_looks.of_the_date(connection, scan, day))
    counted, overwritten = _store(connection, scan, typed)
    if not any(map(str.isdigit, typed.spots)):
        stored = attention.drawings(connection, [counted.drawing_id])[counted.drawing_id].fields
        if stored["groups"] != "0" and not stored.get("spots"):
            doubts += second_looks.of_blank_spots(connection, scan, counted.drawing_id, day, erased=now.spots)
    idle_marks, notices = second_looks.of_the_marks(counted.notices)
    if scan.drawing_id and day != scan.day:
        notices = [TypedSheets.MOVED(before=scan.day, day=day), *notices]
    return replace(counted, notices=notices), overwritten + doubts + idle_marks


def drawing_for(connection: Connection, scan: Scan, typed: Typed, *, is_second: bool = False) -> Counted:
    """Tie the scan to the drawing in use at the typed date and time, whatever its counts; or else make one with the typed
    counts.

    Refuses to make a drawing beside one of that day that has no sheet, unless the person says that it `is_second`.
    """
    month, day, wanted = _read(connection, scan, typed)
    others = _others_of_the_day(connection, scan, month, day)
    if occupant := _in_its_place(scan, others, wanted):
        typed = typed._replace(quality=occupant.was.quality, groups=occupant.was.groups, spots=occupant.was.spots)
    elif not is_second and (question := _question_of_a_twin(connection, scan, others, Marks.MAY_BE_THE_SAME)):
        raise MayBeTheSameError(question)
    return _store(connection, scan, typed)[0]


def _store(connection: Connection, scan: Scan, typed: Typed) -> tuple[Counted, list[str]]:
    """Make or correct the drawing, and tie the scan to it.

    Also returns the question whether another drawing was meant, if one was overwritten or may now have a twin.
    """
    month, day, wanted = _read(connection, scan, typed)
    others = _others_of_the_day(connection, scan, month, day)
    occupant = _in_its_place(scan, others, wanted)
    twin = None if occupant else _question_of_a_twin(connection, scan, others, TypedSheets.MAY_BE_THE_SAME)
    questions: list[str] = [twin] if twin else []
    drawing_id = occupant.drawing_id if occupant else scan.drawing_id
    drawing_id = drawing_id or _withdrawn_at(connection, month, day, wanted.time)
    if drawing_id is None:
        drawing_id = ledger.next_drawing(connection)
        import_id = adding.add(connection, month, [(day, wanted)], scan.scan_id)
        _pin(connection, import_id, scan, drawing_id)
        return Counted(drawing_id, import_id, is_new=True, notices=[]), questions

    drawing = attention.drawings(connection, [drawing_id])[drawing_id]
    cells = Typed(day.isoformat(), wanted.time, wanted.quality, wanted.groups, wanted.spots)._asdict()
    # A cell that was left blank takes nothing from a drawing whose values the person has not seen.
    changes = {
        name: cell for name, cell in cells.items() if cell != drawing.fields.get(name, "") and (cell or not occupant)
    }
    if occupant and changes.keys() & drawing.fields.keys():
        questions = [
            TypedSheets.TAKEN(observer=month.observer, drawing=drawing_id, day=day, stored=occupant.was.told())
        ]
    if changes or drawing.withdrawn:
        change_id = ledger.next_change(connection)
        corrected = corrections.correct(connection, drawing_id, _with_both_counts(changes, cells), _REASON)
        notices: list[str] = list(corrected.consequences)
    elif scan.drawing_id is None:
        change_id, notices = records.open_change(connection, _REASON), []
    else:
        return Counted(drawing_id, None, is_new=False, notices=[]), []
    _pin(connection, change_id, scan, drawing_id)
    return Counted(drawing_id, change_id, is_new=False, notices=notices), questions


def _others_of_the_day(connection: Connection, scan: Scan, month: Month, day: date) -> list[Row]:
    """The observer's drawings in use of that day, of which the sheet may be one. Empty if the scan has its drawing."""
    return [] if scan.drawing_id else [row for row in grid.stored(connection, month) if row.day == day]


def _in_its_place(scan: Scan, others: list[Row], wanted: Values) -> Row | None:
    """The drawing that cannot be told from the typed one, since it has the same time or either has none."""
    exact = [row for row in others if wanted.time and row.was.time == wanted.time]
    fitting = exact or [row for row in others if "" in (row.was.time, wanted.time)]
    if len(fitting) > 1:
        raise CellsRefusedError({"time": TypedSheets.SEVERAL(observer=scan.observer, day=fitting[0].day)})
    return fitting[0] if fitting else None


def _question_of_a_twin(connection: Connection, scan: Scan, others: list[Row], question: Phrase) -> Saying | None:
    """The question whether a drawing of that day at another time is this sheet's, as from a table in summer time.

    A drawing that has a sheet of its own is plainly another, and is not asked about.
    """
    drawing_ids = [row.drawing_id for row in others if row.drawing_id]
    with_sheets = records.of_drawings(connection, drawing_ids) if drawing_ids else {}
    for row in others:
        if row.drawing_id not in with_sheets:
            return question(observer=scan.observer, drawing=row.drawing_id, day=row.day, time=row.was.time)
    return None


def _withdrawn_at(connection: Connection, month: Month, day: date, time: str) -> int | None:
    """The withdrawn drawing that the typed one would bring back. Most days have none, which one quick query shows."""
    if not connection.scalar(_ANY_WITHDRAWN, {"day": day}):
        return None
    return corrections.withdrawn_at(connection, {"observer": month.observer, "day": day.isoformat(), "time": time})


def _with_both_counts(changes: dict[str, str], cells: dict[str, str]) -> dict[str, str]:
    """A person who corrects the groups or the spots has read both on the sheet, so both count as that person's."""
    counts = {name: cells[name] for name in ("groups", "spots") if cells[name]}
    return counts | changes if {"groups", "spots"} & changes.keys() else changes


def _pin(connection: Connection, change_id: int, scan: Scan, drawing_id: int) -> None:
    """Tie the scan to the drawing, and give it the drawing's date and time, which it keeps even if an undo drops the drawing."""
    day, minute = connection.execute(_DAY_AND_MINUTE, {"id": drawing_id}).one()
    records.revise(connection, change_id, scan, drawing_id=drawing_id, day=day, minute=minute, set_aside=False)


def _read(connection: Connection, scan: Scan, typed: Typed) -> tuple[Month, date, Values]:
    """Check the cells as the month's grid checks a row. The error names all faulty cells at once."""
    typed = Typed(*(cell.strip() for cell in typed))
    problems: dict[str, str] = {}
    try:
        day = _day(typed.day)
    except SunspotError as error:
        day, problems["day"] = date(2000, 1, 1), bare_fault(error.said)
    spelling = connection.execute(_SPELLING, {"id": scan.observer_id}).scalar_one()
    month = grid.find(connection, spelling, day.replace(day=1))
    cells = Values(typed.time, typed.quality, typed.groups, typed.spots)
    try:
        wanted = comparing.read(month, Row(day, typed=cells))
    except SunspotError:
        wanted = BLANK
    if wanted == BLANK:
        problems |= _problems(month, day, cells)
    if problems:
        raise CellsRefusedError(problems)
    return month, day, wanted


def _day(typed: str) -> date:
    if not typed:
        raise SunspotError(TypedSheets.NO_DATE())
    return typed_values.checked_day(typed)


def _problems(month: Month, day: date, cells: Values) -> dict[str, str]:
    """Find the faulty cells by trying each alone, beside sound ones.

    Spots that do not go with the groups are the spots' fault.
    """

    def problem(trial: Values) -> str | None:
        try:
            return TypedSheets.NO_GROUPS() if comparing.read(month, Row(day, typed=trial)) == BLANK else None
        except SunspotError as error:
            return error.said

    found = {
        "time": problem(Values(time=cells.time, groups="0")),
        "quality": problem(Values(quality=cells.quality, groups="0")),
        "groups": problem(Values(groups=cells.groups)),
    }
    if not any(found.values()):
        found["spots"] = problem(cells)
    elif not found["groups"]:
        found["spots"] = problem(Values(groups=cells.groups, spots=cells.spots))
    return {name: message for name, message in found.items() if message}
