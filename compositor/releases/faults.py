"""What could be wrong with a run that is about to be published."""

from compositor.numerics.composite import Notice
from compositor.releases.differences import Difference
from compositor.stored import Release, Run

_DAYS_LOST = 0.01
_SCALE_JUMP = 0.05
_SCALE_JUMP_OF_A_NEW_RECIPE = 0.15  # The scale is arbitrary, and every parameter moves it.
_LASTING = ("forward pass cut short", "backward pass cut short", "flagged observer")


def faults(run: Run, last: Release | None, difference: Difference | None) -> tuple[list[Notice], list[Notice]]:
    """The faults that the last release had too, and those that are new since. A first release has only the former."""
    lasting = [notice for notice in run.notices if notice.kind.startswith(_LASTING)]
    if last is None or difference is None:
        return lasting, []
    known = {fault.kind for fault in last.faults}
    new = [fault for fault in lasting if fault.kind not in known]
    if difference.days_lost > _DAYS_LOST * difference.days_before:
        new.append(
            Notice("days lost", f"{difference.days_lost:,} days of release {last.version} have no value any more.")
        )
    limit = _SCALE_JUMP_OF_A_NEW_RECIPE if difference.recipe else _SCALE_JUMP
    if difference.scale is not None and abs(difference.scale - 1) > limit:
        new.append(
            Notice("jump in scale", f"The scale differs from release {last.version}'s by {difference.scale - 1:+.1%}.")
        )
    if run.change_id < last.run.change_id:
        new.append(Notice("older archive", f"The run read an older archive than release {last.version} did."))
    return [fault for fault in lasting if fault.kind in known], new
