"""Has the scale jumped since the last release, or drifted over many? And did drawings do it, or the method?"""

import math
from dataclasses import dataclass

import pandas as pd
from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind
from compositor.releases.catalogue import Release
from compositor.releases.checks import common_days, culprits, remedies
from compositor.releases.checks.common_days import Comparison
from compositor.releases.checks.lineage import Forerunner
from compositor.runs.reading import Run
from compositor.wording.faults import Culprits, ReleaseFaults, Remedies
from compositor.wording.verdicts import in_a_row
from store import days

_LIMIT = 0.05
_WIDE_LIMIT = 0.15  # A new recipe has a scale of its own, and a reference may revise its.
_FEWEST_GROUPS = 10
_SELECTION = "first_day", "last_day", "stations", "observers", "exclude", "min_drawings"
_AMPLE_GROUPS = 1 / _LIMIT**2
_FIRST_AMPLE = text("""
    SELECT run_id FROM unnest(CAST(:runs AS integer[])) run_id
    WHERE (SELECT sum(groups) FROM core.series s WHERE s.run_id = run_id.run_id AND observers > 0) >= :ample LIMIT 1
""")


@dataclass(frozen=True)
class Shift:
    """The factor by which the values of common days have moved."""

    factor: float
    noise: float
    """The relative shift that chance alone could make: one over the root of the groups on the days compared."""

    @classmethod
    def of(cls, common: pd.DataFrame) -> "Shift":
        """The sum after over the sum before. Days with next to no spots can show no shift, and give 1."""
        groups = common.groups.sum()
        if groups < _FEWEST_GROUPS:
            return cls(1.0, math.inf)
        return cls(common.after.sum() / common.before.sum(), 1 / math.sqrt(groups))

    def exceeds(self, limit: float) -> bool:
        return abs(self.factor - 1) > max(limit, self.noise)


def may_be_new(run: Run, last: Release, comparison: Comparison) -> bool:
    """Whether the recipe, or the use of observers, has changed in a way that can move the scale."""
    before, after = last.run.recipe.to_json(), run.recipe.to_json()
    changed = {name for name in after if after[name] != before[name]}
    if _reference(run):  # It sets the scale, whatever the method and the selection.
        return bool(changed & {"scale_to", "groups_only"})
    return bool(changed.difference(_SELECTION) or comparison.changed.treated_anew)


def moved_by_drawings(
    connection: Connection, run: Run, last: Release, comparison: Comparison, *, expected: bool
) -> Notice | None:
    """A fault if new, revised or removed drawings made the scale jump. Their days then move apart from the others.

    On a fixed scale the sum cannot jump, and it is the other days that give way. Where a new scale is `expected`, only
    the moving apart counts.
    """
    whole, others = Shift.of(comparison.common), Shift.of(comparison.unedited)
    limit = _jump_limit(run, last)
    if math.isinf(others.noise):  # No day is left to compare with.
        pull, is_cause = whole, not expected and whole.exceeds(limit)
    else:
        pull = Shift(whole.factor / others.factor if others.factor else math.inf, others.noise)
        is_most_of_a_jump = whole.exceeds(limit) and abs(pull.factor - 1) > abs(others.factor - 1)
        is_cause = pull.exceeds(_LIMIT) or (is_most_of_a_jump and not expected)
    if not is_cause:
        return None
    edited = comparison.common.drop(comparison.unedited.index)
    pulled = (edited.after - others.factor * edited.before) * (1 if pull.factor > 1 else -1)
    worst_days = [days.to_date(day) for day in pulled[pulled > 0].sort_values(ascending=False).index]
    drawings = culprits.Search(connection, run, last.run).new_on(worst_days)
    message = in_a_row(
        ReleaseFaults.MOVED_BY_DRAWINGS(shift=pull.factor - 1, version=last.version),
        remedies.mend(connection, run, Culprits.ON_THE_MOVED_DAYS, drawings, "--spots N"),
        remedies.see_the_log(last.run),
    )
    return Notice(NoticeKind.JUMP_IN_SCALE, message, drawings=culprits.ids(drawings))


def jump(run: Run, last: Release, comparison: Comparison) -> Notice | None:
    """A fault if the scale has moved too far since the last release."""
    shift = Shift.of(comparison.common)
    if not shift.exceeds(_jump_limit(run, last)):
        return None
    return Notice(NoticeKind.JUMP_IN_SCALE, ReleaseFaults.JUMP(shift=shift.factor - 1, version=last.version))


def drift(connection: Connection, run: Run, forerunners: list[Forerunner]) -> Notice | None:
    """A fault if small moves have added up, since the recipe's first release or the last whose move was accepted.

    A scale that `--scale-to` fixes cannot drift.
    """
    if run.recipe.scale_to or not forerunners:
        return None
    accepted = [
        at for at, each in enumerate(forerunners) if each.had(NoticeKind.JUMP_IN_SCALE, NoticeKind.DRIFT_IN_SCALE)
    ]
    since = {each.run_id: each for each in forerunners[max(accepted, default=0) :]}
    # A network's first releases may be too small ever to show a drift, so the first that is large enough counts too.
    ample = connection.scalar(_FIRST_AMPLE, {"runs": list(since), "ample": _AMPLE_GROUPS})
    for run_id in dict.fromkeys(filter(None, (next(iter(since)), ample))):
        shift = Shift.of(common_days.side_by_side(connection, run_id, run.run_id)[1])
        if shift.exceeds(_LIMIT):
            message = ReleaseFaults.DRIFT(shift=shift.factor - 1, version=since[run_id].version)
            return Notice(NoticeKind.DRIFT_IN_SCALE, message)
    return None


def way_out(run: Run, last: Release) -> str:
    """What to do about a jump or a drift that no drawing is to blame for."""
    has_the_same_reference = _reference(run) and _reference(run) == _reference(last.run)
    if run.recipe != last.run.recipe and not has_the_same_reference:
        return Remedies.ANOTHER_RECIPE()
    if reference := _reference(run):
        return Remedies.FOLLOWS_A_REFERENCE(reference=reference)
    if run.recipe.scale_to:  # The sum is the same, but for days that are filled or smoothed.
        return ""
    return Remedies.SCALE_FOUND_ANEW()


def _jump_limit(run: Run, last: Release) -> float:
    is_new = (run.recipe, run.algorithm) != (last.run.recipe, last.run.algorithm)
    return _WIDE_LIMIT if is_new or _reference(run) else _LIMIT


def _reference(run: Run) -> str | None:
    """The name of the reference series whose scale the run takes, or None."""
    return None if run.recipe.scale_to == "previous" else run.recipe.scale_to
