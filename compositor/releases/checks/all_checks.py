"""Run every check on a run that is about to be published, and add the way out to each fault."""

import math
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection

from compositor.numerics.notices import Notice, NoticeKind
from compositor.releases import catalogue, changed_drawings
from compositor.releases.catalogue import Release
from compositor.releases.checks import (
    common_days,
    culprits,
    doubtful_drawings,
    flagged_observers,
    lineage,
    lost_days,
    remedies,
    scale_shifts,
)
from compositor.releases.checks.common_days import Comparison
from compositor.releases.differences import Difference
from compositor.runs.reading import Run
from compositor.wording.faults import Culprits, ReleaseFaults, Remedies
from compositor.wording.verdicts import in_a_row


def faults(
    connection: Connection,
    run: Run,
    last: Release | None,
    difference: Difference | None,
    unattended: bool = False,
    asked: bool = False,
) -> tuple[list[Notice], list[Notice]]:
    """The faults that only warn, and those that hold the run back. `asked` says that a person set the run's recipe.

    A fault only warns if the last release had it too, if a person asked for its cause, or if there is no last release.
    """
    lasting = [notice for notice in run.notices if notice.kind.is_lasting_fault]
    awaited = _after_a_withdrawal(connection) if unattended else []
    if last is None or difference is None:
        return lasting + _in_doubt(connection, run, None, None), awaited
    known, new = _known_and_new(connection, lasting, run, last)
    new = _with_ways_out(connection, run, last.run, new)
    in_doubt = _in_doubt(connection, run, last.run, difference.scale)
    warning, moved = _against_the_last(connection, run, last, difference, asked)
    return known + warning, awaited + in_doubt + new + moved + _of_an_older_archive(run, last)


def _after_a_withdrawal(connection: Connection) -> list[Notice]:
    """A fault if the newest release is withdrawn. The service then waits for a person to make the next one."""
    newest = catalogue.newest(connection)
    if newest is None or not newest.withdrawal_reason:
        return []
    message = ReleaseFaults.AFTER_A_WITHDRAWAL(version=newest.version, reason=newest.withdrawal_reason)
    return [Notice(NoticeKind.AFTER_A_WITHDRAWAL, message)]


def _known_and_new(
    connection: Connection, lasting: list[Notice], run: Run, last: Release
) -> tuple[list[Notice], list[Notice]]:
    """Split the lasting faults into those that the last release had too, and those that are new."""
    raised = [fault for fault in lasting if fault.kind.is_per_observer]
    old_flags = flagged_observers.known(connection, raised, run, last)
    # A flag that confirmed drawings explain is not recorded as known: that would hide a real change later.
    new_flags = flagged_observers.unexplained(connection, [flag for flag in raised if flag not in old_flags], run)
    # The other lasting faults say that a pass of the iterative method stopped before the drawings end.
    short_passes = [fault for fault in lasting if not fault.kind.is_per_observer]
    seen = {fault.kind for fault in last.faults}
    known_short = [fault for fault in short_passes if fault.kind in seen]
    newly_short = [fault for fault in short_passes if fault.kind not in seen]
    return known_short + old_flags, newly_short + new_flags


def _in_doubt(connection: Connection, run: Run, last: Run | None, scale: float | None) -> list[Notice]:
    """One fault for all the doubtful drawings that move their day far, if there are any."""
    found = list(islice(doubtful_drawings.far_moves(connection, run, last, scale or 1.0), culprits.NAMED + 1))
    if not found:
        return []
    cause = ReleaseFaults.DRAWING_IN_DOUBT if len(found) == 1 else ReleaseFaults.DRAWINGS_IN_DOUBT
    drawings = [move.drawing for move in found]
    message = in_a_row(
        cause(moves=culprits.listed([_move_in_words(move) for move in found])),
        remedies.for_doubts(connection, run, drawings),
        Remedies.ALL_DOUBTS(),
    )
    return [Notice(NoticeKind.DRAWING_IN_DOUBT, message, drawings=culprits.ids(drawings))]


def _move_in_words(move: doubtful_drawings.Move) -> str:
    drawing, stands_alone = move.drawing, math.isnan(move.expected)
    counted = Culprits.GROUPS if drawing.spots is None else Culprits.GROUPS_AND_SPOTS
    if move.quantity == "groups":
        makes = Culprits.MAKES_GROUPS if stands_alone else Culprits.MAKES_GROUPS_INSTEAD
    else:
        makes = Culprits.MAKES_NUMBER if stands_alone else Culprits.MAKES_NUMBER_INSTEAD
    counts = counted(groups=drawing.groups, spots=drawing.spots)
    return makes(drawing=culprits.named(drawing), counts=counts, value=move.value, expected=move.expected)


def _with_ways_out(connection: Connection, run: Run, last: Run, lasting: list[Notice]) -> list[Notice]:
    """The faults, each with the drawings that may have caused it and with what to do."""
    search = culprits.Search(connection, run, last)
    of_flags = flagged_observers.ways_out(connection, [fault for fault in lasting if fault.kind.is_per_observer], run)

    def with_its_way_out(fault: Notice) -> Notice:
        if fault.subject:
            drawings = search.suspect_in_the_flagged_years(fault.subject)
            mend = remedies.mend(connection, run, Culprits.IN_THE_FLAGGED_YEARS, drawings, "--groups N --spots N")
            otherwise = of_flags.get(fault.subject, "")
        else:
            drawings = search.beyond_the_pass(forward=fault.kind is NoticeKind.FORWARD_CUT_SHORT)
            mend = remedies.mend(connection, run, Culprits.LEFT_OUT, drawings, "--day YYYY-MM-DD")
            otherwise = Remedies.NO_PASSES(recipe=remedies.steadier_recipe(run.recipe))
        return replace(fault, message=in_a_row(fault.message, mend, otherwise), drawings=culprits.ids(drawings))

    return [with_its_way_out(fault) for fault in lasting]


def _against_the_last(
    connection: Connection, run: Run, last: Release, difference: Difference, recipe_is_asked: bool
) -> tuple[list[Notice], list[Notice]]:
    """Check for lost days and a moved scale. Returns the faults that only warn, and those that hold the run back."""
    comparison, forerunners = common_days.between(connection, last.run, run), lineage.forerunners(connection, run)
    has_new_facts = bool(changed_drawings.facts(connection, last.run, run))
    is_a_fallback = any(notice.kind.is_a_fallback for notice in run.notices)
    is_as_before = run.recipe == last.run.recipe
    asked = (recipe_is_asked and not is_as_before) or (has_new_facts and (is_as_before or is_a_fallback))
    has_a_new_scale = (asked or is_a_fallback) and scale_shifts.may_be_new(run, last, comparison)
    lost = lost_days.fault(connection, run, last, difference, comparison.changed, asked=asked)
    warning = None if asked else _unsettled(run, forerunners, comparison)
    moved = scale_shifts.moved_by_drawings(connection, run, last, comparison, expected=has_a_new_scale)
    if not moved and (
        shift := scale_shifts.jump(run, last, comparison) or scale_shifts.drift(connection, run, forerunners)
    ):
        if has_a_new_scale:  # It is stored with the release, and drift is measured from there on.
            warning = replace(shift, message=in_a_row(shift.message, ReleaseFaults.SCALE_ASKED_FOR()))
        else:
            moved = replace(shift, message=in_a_row(shift.message, scale_shifts.way_out(run, last)))
    return [warning] if warning else [], [fault for fault in (lost, moved) if fault]


def _unsettled(run: Run, forerunners: list[lineage.Forerunner], comparison: Comparison) -> Notice | None:
    """A warning that days moved without a change in their drawings.

    It is given once for a recipe, and only if a steadier recipe exists.
    """
    steadier = remedies.steadier_recipe(run.recipe)
    if not forerunners or not steadier or any(release.had(NoticeKind.UNSETTLED_DAYS) for release in forerunners):
        return None
    if not (moved := comparison.unsettled_in_words()):
        return None
    return Notice(NoticeKind.UNSETTLED_DAYS, in_a_row(moved, Remedies.STOP_REVISIONS(recipe=steadier)))


def _of_an_older_archive(run: Run, last: Release) -> list[Notice]:
    if run.change_id >= last.run.change_id:
        return []
    return [Notice(NoticeKind.OLDER_ARCHIVE, ReleaseFaults.OLDER_ARCHIVE(version=last.version))]
