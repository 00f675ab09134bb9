"""Which of a run's flags are news."""

import numpy as np
from sqlalchemy import Connection, text

from compositor import snapshots
from compositor.numerics import health, selection
from compositor.numerics.notices import Notice
from compositor.releases.catalogue import Release
from compositor.runs.reading import Run

_SPELLINGS = text("SELECT observer_id FROM core.observers_at(:state) WHERE observer = :observer")
_CONFIRMED = text("""
    SELECT drawing_id
    FROM core.drawing_revisions r JOIN core.changes c USING (change_id) JOIN core.revisions_at(:state) d USING (drawing_id)
    WHERE r.revision > 1 AND c.kind = 'confirmation'
      AND (d.day, d.groups, d.spots) IS NOT DISTINCT FROM (r.day, r.groups, r.spots)
""")


def known(connection: Connection, flags: list[Notice], run: Run, last: Release) -> list[Notice]:
    """Those that any of the observer's spellings had. So a flag follows her through a merge, part or rename."""

    def spellings(flag: Notice, of: Run) -> set[int]:
        return set(connection.scalars(_SPELLINGS, {"state": of.change_id, "observer": flag.subject}))

    seen = {each for fault in last.faults if fault.kind.is_per_observer for each in spellings(fault, last.run)}
    return [flag for flag in flags if spellings(flag, run) & seen]


def unexplained(connection: Connection, flags: list[Notice], run: Run) -> list[Notice]:
    """Those that remain without the confirmed drawings. One huge count can raise a flag, and a person has seen it."""
    confirmed = connection.scalars(_CONFIRMED, {"state": run.change_id}).all() if flags else []
    if not confirmed:
        return flags
    drawings, _ = selection.usable(snapshots.read(connection, run.change_id).drawings, run.recipe)
    others = drawings[~np.isin(drawings.ids, confirmed)]
    changes = health.assess(others, run.recipe)
    still_flagged = {others.observers[index] for index in changes.observer[changes.flagged]}
    return [flag for flag in flags if flag.subject in still_flagged]
