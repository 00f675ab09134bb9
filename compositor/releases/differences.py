"""The difference between two runs, as `sunspotdb diff` shows it: in days, values, recipe and the log.

The log names people and their reasons, so a difference is only for the keeper and digitisers.
"""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from sqlalchemy import Connection, text

from compositor.numerics.composite import headline
from compositor.numerics.drawings import ratio
from compositor.runs import reading
from compositor.runs.reading import Run
from store import days

MATTERS = {"sunspot_number": 5.0, "groups": 0.5}
"""The least move of a day that matters, by quantity: half a group. Less is within the noise of counting."""
_LARGEST, _CHANGES_TOLD = 5, 40
# A picture changes no count, and a few hundred of them would crowd out all that does.
_CHANGES = text("""
    SELECT c.change_id, c.kind, c.subject, c.reason, c.author, c.changed_at, i.added, i.revised
    FROM changes c LEFT JOIN core.imports i USING (change_id)
    WHERE c.change_id > least(:a, :b) AND c.change_id <= greatest(:a, :b)
      AND c.change_id NOT IN (SELECT change_id FROM core.scans
                              UNION SELECT u.change_id FROM core.changes u JOIN core.scans s ON s.change_id = u.undoes)
    ORDER BY c.change_id
""")


@dataclass(frozen=True)
class Revision:
    day: date
    before: float
    after: float


@dataclass(frozen=True)
class Difference:
    quantity: str
    days_before: int
    """The observed days of the first run. `days_added` and `days_lost` count observed days too."""
    days_added: int
    days_lost: int
    """A day whose drawings are now taken for slips is revised, not lost."""
    days_revised: int
    scale: float | None
    """The second run's sum on the common days, over the first's."""
    largest_revisions: list[Revision]
    recipe: dict[str, tuple[Any, Any]]
    changes: list[dict[str, Any]]
    filled_before: int
    filled_after: int
    days_moved: int
    """How many of `days_revised` moved by at least `MATTERS`."""

    def in_words(self) -> list[str]:
        lines = [f"Days: {self.days_added:,} added, {self.days_lost:,} lost, {self.days_revised:,} revised."]
        if self.filled_before or self.filled_after:
            lines.append(f"Filled days: {self.filled_before:,} before, {self.filled_after:,} now.")
        if self.scale is not None:
            lines.append(f"Scale on common days: {self.scale - 1:+.2%}.")
        if visible := [each for each in self.largest_revisions if f"{each.before:.4g}" != f"{each.after:.4g}"]:
            lines.append(f"Largest revisions of {self.quantity}:")
            lines += [f"  {each.day}: {each.before:.4g} to {each.after:.4g}" for each in visible]
        if self.recipe:
            lines.append("Recipe:")
            lines += [f"  {name}: {before} to {after}" for name, (before, after) in self.recipe.items()]
        if self.changes:
            lines.append("Changes to the archive in between:")
            lines += [f"  {_as_a_line(change)}" for change in self.changes[:_CHANGES_TOLD]]
        if len(self.changes) > _CHANGES_TOLD:
            lines.append(f"  and {len(self.changes) - _CHANGES_TOLD:,} more, in the view `changes`")
        return lines


def between(connection: Connection, first: Run, second: Run) -> Difference:
    before, after = (reading.series(connection, run.run_id).set_index("day") for run in (first, second))
    quantity = headline(before) if headline(before) == headline(after) else "groups"
    observed_before, observed_after = (set(series.index[series.observers > 0]) for series in (before, after))
    slipped = {days.to_number(drawing.day) for drawing in reading.slipped_drawings(connection, second)}
    old, new = before[quantity].dropna().align(after[quantity].dropna(), join="inner")
    shift = (new - old).abs()
    shift = shift[shift > 1e-9]
    scale = float(ratio(new.sum(), old.sum()))
    recipes = [run.recipe.to_json() | {"algorithm": run.algorithm} for run in (first, second)]
    return Difference(
        quantity=quantity,
        days_before=len(observed_before),
        days_added=len(observed_after - observed_before),
        days_lost=len(observed_before - observed_after - slipped.intersection(after.index)),
        days_revised=len(shift),
        scale=None if np.isnan(scale) else scale,
        largest_revisions=[Revision(days.to_date(day), old[day], new[day]) for day in shift.nlargest(_LARGEST).index],
        recipe={name: (value, recipes[1][name]) for name, value in recipes[0].items() if value != recipes[1][name]},
        changes=log(connection, first.change_id, second.change_id),
        filled_before=len(before) - len(observed_before),
        filled_after=len(after) - len(observed_after),
        days_moved=int((shift >= MATTERS[quantity]).sum()),
    )


def log(connection: Connection, one_state: int, other_state: int) -> list[dict[str, Any]]:
    """The changes between two states of the archive, the oldest first."""
    return [dict(change) for change in connection.execute(_CHANGES, {"a": one_state, "b": other_state}).mappings()]


def _as_a_line(change: dict[str, Any]) -> str:
    """A change of the log as one line: when, what, by whom and why."""
    detail = (
        f"{change['added']:,} added, {change['revised']:,} revised" if change["kind"] == "import" else change["reason"]
    )
    what = f"{change['changed_at']:%Y-%m-%d} {change['kind']} of {change['subject']} by {change['author']}"
    return " ".join(f"{what}: {detail}".split()) if detail else what
