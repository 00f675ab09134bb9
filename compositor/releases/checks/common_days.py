"""A run's values beside the last release's, on the days that both observed. The checks and the notes use them."""

from dataclasses import dataclass

import pandas as pd
from sqlalchemy import Connection

from compositor.numerics import assumed
from compositor.numerics.composite import headline
from compositor.releases import changed_drawings
from compositor.releases.checks import doubtful_drawings
from compositor.runs import reading
from compositor.runs.reading import Run
from compositor.wording.faults import ReleaseFaults
from store import days


@dataclass(frozen=True)
class Comparison:
    quantity: str
    common: pd.DataFrame
    """By day: the values `before` and `after`, and the number of `groups` before. See `side_by_side`."""
    changed: changed_drawings.Days

    @property
    def unedited(self) -> pd.DataFrame:
        """The common days on which no drawing was added, revised or removed."""
        return self.common.drop(self.changed.edited, errors="ignore")

    def unsettled_in_words(self) -> str | None:
        """A sentence on the days whose value moved far though their drawings are the same, or None without any."""
        same = self.unedited.drop(self.changed.treated_anew, errors="ignore")
        far = same[doubtful_drawings.is_far(same.after, same.before, self.quantity)]
        if far.empty:
            return None
        day = int((far.after - far.before).abs().idxmax())
        moved = ReleaseFaults.UNSETTLED_GROUPS if self.quantity == "groups" else ReleaseFaults.UNSETTLED_NUMBER
        return moved(n=len(far), day=days.to_date(day), before=far.before[day], after=far.after[day])


def between(connection: Connection, first: Run, second: Run) -> Comparison:
    return Comparison(
        *side_by_side(connection, first.run_id, second.run_id), changed_drawings.by_day(connection, first, second)
    )


def side_by_side(connection: Connection, first_id: int, second_id: int) -> tuple[str, pd.DataFrame]:
    """The quantity that two runs share, and its values on the days that both observed, before any smoothing.

    Days on which the first run had to assume a k that the second has found are bound to move, and so are left out.
    """
    before, after = (
        doubtful_drawings.own_values(reading.series(connection, run_id)) for run_id in (first_id, second_id)
    )
    quantity = headline(before) if headline(before) == headline(after) else "groups"
    both = pd.DataFrame({"before": before[quantity], "after": after[quantity], "groups": before.groups})
    was_assumed, is_assumed = (assumed.days(reading.run(connection, each).parameters) for each in (first_id, second_id))
    return quantity, both.dropna().drop(list(set(was_assumed) - set(is_assumed)), errors="ignore")
