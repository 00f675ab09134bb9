"""What could be wrong with a run that is about to be published, and the way out of each fault."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind, counted
from compositor.releases import catalogue, culprits, flags, moves
from compositor.releases.catalogue import Release
from compositor.releases.culprits import Drawing
from compositor.releases.differences import Difference
from compositor.runs.reading import Run

_DAYS_LOST = 0.01
_SCALE_JUMP = 0.05
_SCALE_JUMP_OF_A_NEW_RECIPE = 0.15  # The scale is arbitrary, and every parameter moves it.
_IMPORT_OF = text("SELECT origin_id FROM core.revisions_at(:state) WHERE drawing_id = :id")


def faults(
    connection: Connection, run: Run, last: Release | None, difference: Difference | None, unattended: bool = False
) -> tuple[list[Notice], list[Notice]]:
    """The faults that only warn, since the last release had them too, and those that hold the run back.

    A first release has nothing to be compared with, and so its faults only warn.
    """
    lasting = [notice for notice in run.notices if notice.kind.is_lasting_fault]
    awaited = _after_a_withdrawal(connection) if unattended else []
    if last is None or difference is None:
        return lasting + _in_doubt(connection, run, None, None), awaited
    search = culprits.Search(connection, run, last.run)
    known, new = _known_and_new(connection, lasting, run, last)
    new = [_with_its_drawings(connection, search, run, fault) for fault in new]
    in_doubt = _in_doubt(connection, run, last.run, difference.scale)
    return known, awaited + in_doubt + new + _against_the_last(connection, search, run, last, difference)


def _after_a_withdrawal(connection: Connection) -> list[Notice]:
    newest = catalogue.newest(connection)
    if newest is None or not newest.withdrawal_reason:
        return []
    message = (
        f"Release {newest.version} was withdrawn ({newest.withdrawal_reason}), and its fault may still be in the "
        "archive. Mend that, then run `sunspotdb release`: the scheduler waits until a person has released."
    )
    return [Notice(NoticeKind.AFTER_A_WITHDRAWAL, message)]


def _known_and_new(
    connection: Connection, lasting: list[Notice], run: Run, last: Release
) -> tuple[list[Notice], list[Notice]]:
    raised = [fault for fault in lasting if fault.kind.is_per_observer]
    old_flags = flags.known(connection, raised, run, last)
    # A flag that confirmed drawings explain is not recorded as known: that would hide a real change later.
    new_flags = flags.unexplained(connection, [flag for flag in raised if flag not in old_flags], run)
    cuts = [fault for fault in lasting if not fault.kind.is_per_observer]
    seen = {fault.kind for fault in last.faults}
    old_cuts, new_cuts = [cut for cut in cuts if cut.kind in seen], [cut for cut in cuts if cut.kind not in seen]
    return old_cuts + old_flags, new_cuts + new_flags


def _in_doubt(connection: Connection, run: Run, last: Run | None, scale: float | None) -> list[Notice]:
    found = list(islice(moves.far_moves(connection, run, last, scale or 1.0), culprits.NAMED + 1))
    if not found:
        return []
    opening = "A drawing in doubt moves its day far" if len(found) == 1 else "Drawings in doubt move their days far"
    number = found[0].drawing.drawing_id
    counts = "--groups N" if found[0].drawing.spots is None else "--groups N --spots N"
    message = (
        f"{opening}: {culprits.listed([_told(move) for move in found])}. Look at the original, then run "
        f'`sunspotdb correct {number} {counts} --reason "WHY"`, or `sunspotdb confirm {number} --reason "WHY"` if it '
        "is right. `sunspotdb doubts` lists all that are in doubt."
    )
    return [Notice(NoticeKind.DRAWING_IN_DOUBT, message)]


def _told(move: moves.Move) -> str:
    drawing = move.drawing
    counts = counted(drawing.groups, "group") + ("" if drawing.spots is None else f", {counted(drawing.spots, 'spot')}")
    quantity, digits = ("the number of groups", 1) if move.quantity == "groups" else ("the sunspot number", 0)
    instead = "" if math.isnan(move.expected) else f" instead of about {move.expected:.{digits}f}"
    return f"{culprits.named(drawing)} has {counts}, which makes {quantity} {move.value:.{digits}f}{instead}"


def _with_its_drawings(connection: Connection, search: culprits.Search, run: Run, fault: Notice) -> Notice:
    if fault.kind is NoticeKind.FLAGGED_OBSERVER:
        drawings = search.new_in_the_flagged_years(fault.subject)
        advice = _advice(connection, run, "New or revised in those years", drawings, "--groups N --spots N")
        advice += " If two people were merged, run `sunspotdb observers part SPELLING`."
    else:
        drawings = search.beyond_the_pass(forward=fault.kind is NoticeKind.FORWARD_CUT_SHORT)
        advice = _advice(connection, run, "Left out", drawings, "--day YYYY-MM-DD")
    return replace(fault, message=fault.message + advice)


def _against_the_last(
    connection: Connection, search: culprits.Search, run: Run, last: Release, difference: Difference
) -> list[Notice]:
    found = []
    compare = (
        f' See what was done since: `sunspotdb sql "SELECT * FROM changes WHERE change_id > {last.run.change_id}"`.'
    )
    if difference.days_lost > _DAYS_LOST * difference.days_before:
        lost = f"{counted(difference.days_lost, 'day')} of release {last.version}"
        drawings = search.of_lost_days()
        value = "observed value" if difference.filled_after else "value"
        message = f"{lost} {'has' if difference.days_lost == 1 else 'have'} no {value} any more."
        if drawings:
            message += (
                f" That release had: {_listed(drawings)}. To bring a withdrawn drawing back, run `sunspotdb correct "
                f'{drawings[0].drawing_id} --reason "WHY"`; after an undo, import the file again.'
            )
        found.append(Notice(NoticeKind.DAYS_LOST, message + compare))
    limit = _SCALE_JUMP_OF_A_NEW_RECIPE if difference.recipe else _SCALE_JUMP
    if difference.scale is not None and abs(difference.scale - 1) > limit:
        message = f"The scale differs from release {last.version}'s by {difference.scale - 1:+.1%}."
        message += _advice(connection, run, "New or revised, the largest first", search.largest_new(), "--spots N")
        found.append(Notice(NoticeKind.JUMP_IN_SCALE, message + compare))
    if run.change_id < last.run.change_id:
        message = (
            f"The run read an older archive than release {last.version} did. "
            "Run `sunspotdb compose` again with the same options, and release that run."
        )
        found.append(Notice(NoticeKind.OLDER_ARCHIVE, message))
    return found


def _advice(connection: Connection, run: Run, heading: str, drawings: Sequence[Drawing], options: str) -> str:
    """Name the drawings, and the commands that would mend the first."""
    if not drawings:
        return ""
    number = drawings[0].drawing_id
    import_id = connection.scalar(_IMPORT_OF, {"state": run.change_id, "id": number})
    return (
        f' {heading}: {_listed(drawings)}. To mend one, run `sunspotdb correct {number} {options} --reason "WHY"` or '
        f'`sunspotdb withdraw {number} --reason "WHY"`; `sunspotdb undo {import_id}` takes its whole file back.'
    )


def _listed(drawings: Sequence[Drawing]) -> str:
    return culprits.listed([culprits.named(drawing) for drawing in drawings])
