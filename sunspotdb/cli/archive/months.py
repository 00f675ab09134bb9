"""The `month` command: the desk's grid, at a terminal."""

import re
from dataclasses import astuple
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from store.errors import SunspotError
from sunspotdb.cli.common import Json, Remark, group, notify, open_database, print_json, print_records, say

if TYPE_CHECKING:
    from etl.edits.months.doubted import DoubtedMonth
    from etl.edits.months.entries import Entry
    from etl.edits.months.grid import Row

app = group()
_ENTRY = re.compile(r"(?P<day>\d\d?)(?:@(?P<time>\d\d?:\d\d))?=(?P<cells>.*)", re.ASCII)
_CELLS = "groups", "spots", "quality", "groups_north", "groups_south", "spots_north", "spots_south"


@app.command("month")
def type_month(
    observer: str,
    written: Annotated[str, Argument(metavar="MONTH", help="Like 2018-02.")],
    typed: Annotated[
        list[str] | None, Argument(metavar="DAY=GROUPS,SPOTS", help="Like 27=3,12 or 27@10:15=3,12.")
    ] = None,
    move_to: Annotated[
        str | None, Option("--move-to", metavar="MONTH", help="Move all its drawings to this month. Needs --reason.")
    ] = None,
    confirm: Annotated[bool, Option("--confirm", help="Say that a month in doubt is right. Needs --reason.")] = False,
    reason: Remark = None,
    as_json: Json = False,
) -> None:
    """Show an observer's month, type days into it, or move or confirm it.

    After the spots can follow the seeing, the groups north and south, and the spots north and south. Values that
    are left off at the end stay as they are. `27=` withdraws that day's drawing. All days are saved, or none.
    """
    from etl.edits.months import doubted, grid, saving
    from etl.edits.months.entries import typed_over

    first, entries = _first_day(written), [_entry(each) for each in typed or []]
    if (move_to is not None) + confirm + bool(entries) > 1:
        raise typer.BadParameter("Give only one of: days to type, --move-to and --confirm.")
    if move_to is not None or confirm:
        _move_or_confirm(
            observer, first, None if move_to is None else _first_day(move_to), (reason or "").strip(), as_json
        )
        return
    with open_database().transaction() as connection:
        month = grid.find(connection, observer, first)
        stored = grid.stored(connection, month)
        if not entries:
            _print_month(stored, as_json)
            if doubt := doubted.find(connection, month):
                _print_doubt(doubt, as_json)
            return
        known = grid.observers(connection)
        try:
            saved = saving.save(connection, month, typed_over(month, stored, entries), reason or "")
        except saving.RowsRefusedError as error:
            problems = [f"  {row.day}: {row.problem}" for row in error.rows if row.problem]
            raise SunspotError("\n".join([f"{error} Nothing was saved.", *problems])) from None
        doubts = grid.doubts(connection, grid.stored(connection, month))
        of_the_month = doubted.find(connection, month)
    if of_the_month:
        notify(f"Warning: {of_the_month.message}")
    if month.observer not in known and (alike := grid.alike(month.observer, known)):
        notify(f"Warning: {month.observer} is a new observer. The archive also has {', '.join(alike)}.")
    for drawing_id, why in doubts.items():
        notify(f"Warning: drawing {drawing_id} is in doubt. {why}")
    if as_json:
        print_json(saved)
    else:
        as_import = f" as import {saved.import_id}" if saved.import_id else ""
        say(f"{saved.added} added{as_import}, {saved.revised} revised, {saved.withdrawn} withdrawn.")


def _move_or_confirm(observer: str, first: date, to: date | None, reason: str, as_json: bool) -> None:
    """Move the month or, with nowhere to move it to, confirm it."""
    from etl.edits.months import doubted, grid, moving
    from etl.wording.archive.months import MovedMonths

    if not reason:
        raise typer.BadParameter("Give --reason, for the history.")
    with open_database().transaction() as connection:
        month = grid.find(connection, observer, first)
        if to is None:
            count = doubted.confirm(connection, month, reason)
            outcome: object = {"confirmed": count}
            told: list[str] = [MovedMonths.CONFIRMED(n=count, observer=month.observer, month=first)]
        else:
            outcome = moved = moving.move(connection, month, to, reason)
            told = [*moved.told(month, to), f"`sunspotdb undo {moved.change_id}` takes the move back."]
        doubt = doubted.find(connection, grid.find(connection, observer, to)) if to else None
    if doubt:
        notify(f"Warning: {doubt.message}")
    if as_json:
        print_json(outcome)
    else:
        say("\n".join(told))


def _print_doubt(doubt: "DoubtedMonth", as_json: bool) -> None:
    notify(f"Warning: {doubt.message}")
    if not as_json:
        say("\nThe counts, beside the others' sunspot numbers in both months:")
        header = "day", "groups", "spots", "10g + f", f"{doubt.month.first:%Y-%m}", f"{doubt.better:%Y-%m}"
        print_records(header, [astuple(day) for day in doubt.days], as_json=False)


def _first_day(written: str) -> date:
    from etl.edits.months import grid

    try:
        return grid.first_day(written)
    except SunspotError as error:
        raise typer.BadParameter(str(error)) from None


def _entry(written: str) -> "Entry":
    from etl.edits.months.entries import Entry

    found = _ENTRY.fullmatch(written)
    cells = [cell.strip() for cell in found["cells"].split(",")] if found and found["cells"] else []
    if not found or len(cells) > len(_CELLS):
        raise typer.BadParameter(f"{written!r} is not a day with its counts. Write it like 27=3,12 or 27@10:15=3,12.")
    time = found["time"].zfill(5) if found["time"] else ""
    return Entry(int(found["day"]), time, dict(zip(_CELLS, cells, strict=False)))


def _print_month(stored: "list[Row]", as_json: bool) -> None:
    def number(cell: str) -> float | None:
        return None if not cell else int(cell) if cell.isdecimal() else float(cell)

    rows = [
        (row.drawing_id, row.day, row.was.time or None, *(number(getattr(row.was, name)) for name in _CELLS))
        for row in stored
    ]
    print_records(("drawing_id", "day", "time", *_CELLS), rows, as_json=as_json)
