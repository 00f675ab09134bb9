"""What puts a drawing into quarantine."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from etl.checks.drawing_values import DrawingValues
from etl.errors import UnreadableError
from etl.findings import Finding, Kind, quarantined
from etl.notation import remarks
from etl.notation.moments import dates
from etl.notation.parsing import Mask, parse
from etl.wording.checks import Checks
from store import days
from store.sayings import Saying

_REQUIRED = {
    "day": (Kind.BAD_DATE, Checks.BAD_DATE),
    "observer": (Kind.BAD_OBSERVER, Checks.BAD_OBSERVER),
    "groups": (Kind.BAD_GROUPS, Checks.BAD_GROUPS),
    "spots": (Kind.BAD_SPOTS, Checks.BAD_SPOTS),
}
_QUOTED = 200


@dataclass(frozen=True)
class Fault:
    """One check, with the rows that fail it."""

    kind: Kind
    rows: Mask
    message: Callable[[int, dict[str, Any]], Saying]
    """Makes the message from a failing row's position and its cells as written."""


def refuse_a_file_without_dates(rows: DrawingValues, empty: Mask) -> None:
    no_dates = rows.cells["day"].failed_with(dates.NotADateError)
    if (no_dates | empty).all() and not empty.all():
        first = rows.text.row(int((~empty).argmax()))
        raise UnreadableError(Checks.NO_DATES(written=first["day"][:_QUOTED]), first["line"])


def faults(rows: DrawingValues) -> list[Fault]:
    """All checks that quarantine a row. A row that fails several is listed under the kind of the first."""
    groups, spots = rows.values["groups"], rows.values["spots"]
    hidden = parse(rows.text["remark"], lambda remark: remarks.within(remark) in remarks.HIDDEN).numbers() == 1
    return [
        Fault(Kind.MISSHAPEN_ROW, rows.misshapen, lambda _, row: Checks.MISSHAPEN(fault=row["fault"])),
        Fault(Kind.NO_DATE, rows.cells["day"].blank, lambda *_: Checks.NO_DATE()),
        Fault(Kind.NO_OBSERVER, rows.cells["observer"].blank, lambda *_: Checks.NO_OBSERVER()),
        Fault(Kind.BAD_DATE, rows.values["day"] > days.today(), lambda _, row: Checks.FUTURE(written=row["day"])),
        *(_unreadable(rows, name) for name in _REQUIRED),
        Fault(
            Kind.FEWER_SPOTS_THAN_GROUPS,
            spots < groups,
            lambda _, row: Checks.FEWER_SPOTS(spots=row["spots"], groups=row["groups"]),
        ),
        Fault(
            Kind.SPOTS_WITHOUT_GROUPS,
            (spots > 0) & ((groups == 0) | rows.no_groups),
            lambda _, row: Checks.SPOTS_WITHOUT_GROUPS(spots=row["spots"], groups=row["groups"]),
        ),
        Fault(
            Kind.ZERO_UNSEEN, hidden & (groups == 0), lambda _, row: Checks.ZERO_UNSEEN(remark=row["remark"][:_QUOTED])
        ),
    ]


def _unreadable(rows: DrawingValues, name: str) -> Fault:
    """The rows whose required cell `name` cannot be read.

    A fill value is no fault, nor are spots that are known for one hemisphere only: the drawing then keeps its groups.
    """
    kind, phrase = _REQUIRED[name]
    cells = rows.cells[name]
    faulty = cells.faulty & ~rows.filled[name] if name in rows.filled else cells.faulty
    if name == "spots":
        faulty = faulty & ~rows.half_counted
    return Fault(kind, faulty, lambda at, row: phrase(written=row[name][:_QUOTED], problem=cells.problem(at)))


def error(rows: DrawingValues, at: int, possible: list[Fault]) -> Finding:
    """The finding for the faulty row at position `at`, which names every check that the row fails."""
    written = rows.text.row(at)
    found = [fault for fault in possible if fault.rows[at]]
    messages = [fault.message(at, written) for fault in found]
    message = reduce(lambda first, second: Checks.BOTH(first=first, second=second), messages)
    unreadable = {name: written[name] for name in _REQUIRED if rows.cells[name].faulty[at]}
    if rows.values["day"][at] > days.today():
        unreadable["day"] = written["day"]
    if np.isnan(rows.values["day"][at]) and (zone := rows.zones[at]):
        # Without its date a time cannot be brought to UT. So it keeps its zone until the date is mended.
        unreadable["zone"] = zone
    return quarantined(rows.row(at), found[0].kind, message, unreadable)
