"""What could be wrong with a run that is about to be published."""

from sqlalchemy import Connection

from compositor.numerics.notices import Notice, NoticeKind
from compositor.releases.catalogue import Release
from compositor.releases.differences import Difference
from compositor.runs.reading import Run

_DAYS_LOST = 0.01
_SCALE_JUMP = 0.05
_SCALE_JUMP_OF_A_NEW_RECIPE = 0.15  # The scale is arbitrary, and every parameter moves it.


def faults(
    connection: Connection, run: Run, last: Release | None, difference: Difference | None, *, unattended: bool = False
) -> tuple[list[Notice], list[Notice]]:
    """The faults that the last release had too, and those that are new since. A first release has only the former."""
    lasting = [notice for notice in run.notices if notice.kind.is_lasting_fault]
    if last is None or difference is None:
        return lasting, []
    seen = {(fault.kind, fault.subject) for fault in last.faults}
    known = [fault for fault in lasting if (fault.kind, fault.subject) in seen]
    new = [fault for fault in lasting if (fault.kind, fault.subject) not in seen]
    return known, new + _against_the_last(run, last, difference)


def _against_the_last(run: Run, last: Release, difference: Difference) -> list[Notice]:
    found = []
    if difference.days_lost > _DAYS_LOST * difference.days_before:
        message = f"{difference.days_lost:,} days of release {last.version} have no value any more."
        found.append(Notice(NoticeKind.DAYS_LOST, message))
    limit = _SCALE_JUMP_OF_A_NEW_RECIPE if difference.recipe else _SCALE_JUMP
    if difference.scale is not None and abs(difference.scale - 1) > limit:
        message = f"The scale differs from release {last.version}'s by {difference.scale - 1:+.1%}."
        found.append(Notice(NoticeKind.JUMP_IN_SCALE, message))
    if run.change_id < last.run.change_id:
        message = f"The run read an older archive than release {last.version} did."
        found.append(Notice(NoticeKind.OLDER_ARCHIVE, message))
    return found
