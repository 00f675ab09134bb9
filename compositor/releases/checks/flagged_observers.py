"""Which flags on observers are new since the last release, and what to do about them.

A flag says that an observer's way of counting changed abruptly: see `numerics/observers/health.py`.
"""

import shlex
from datetime import date

from sqlalchemy import Connection, text

from compositor import snapshots
from compositor.numerics import selection
from compositor.numerics.drawings import QUANTITIES, Drawings
from compositor.numerics.notices import Notice
from compositor.numerics.observers import health, spells, steps
from compositor.releases.catalogue import Release
from compositor.runs.reading import Run
from compositor.wording.faults import Remedies
from store import days

_SPELLINGS = text("SELECT observer_id FROM core.observers_at(:state) WHERE observer = :observer")
_ANY_CONFIRMATION = text("SELECT EXISTS (SELECT FROM core.changes WHERE kind = 'confirmation')")


def known(connection: Connection, flags: list[Notice], run: Run, last: Release) -> list[Notice]:
    """The flags that the last release had too, under any spelling of the observer, as before a merge or rename."""

    def spellings(flag: Notice, of: Run) -> set[int]:
        return set(connection.scalars(_SPELLINGS, {"state": of.change_id, "observer": flag.subject}))

    seen = {each for fault in last.faults if fault.kind.is_per_observer for each in spellings(fault, last.run)}
    return [flag for flag in flags if spellings(flag, run) & seen]


def unexplained(connection: Connection, flags: list[Notice], run: Run) -> list[Notice]:
    """The flags that remain when confirmed drawings are set aside.

    One huge count can raise a flag, and if it is confirmed a person has seen it.
    """
    if not flags or not connection.scalar(_ANY_CONFIRMATION):
        return flags
    drawings = _usable(connection, run)
    others = drawings[~drawings.confirmed]
    changes = health.assess(others, run.recipe)
    still_flagged = {others.observers[index] for index in changes.observer[changes.flagged]}
    return [flag for flag in flags if flag.subject in still_flagged]


def ways_out(connection: Connection, flags: list[Notice], run: Run) -> dict[str, str]:
    """For each flagged observer, how to tell the archive what has happened."""
    if not flags:
        return {}
    drawings = _usable(connection, run)
    changes = health.assess(drawings, run.recipe)
    split, found = spells.apart(drawings), {}
    for change in changes[changes.flagged].drop_duplicates("observer").to_dict("records"):
        name = drawings.observers[change["observer"]]
        if name in {flag.subject for flag in flags}:
            years = change["from_year"], change["to_year"]
            day = steps.likely_day(split, change["spell"], QUANTITIES.index(change["quantity"]), years)
            found[name] = _way_out(name, days.to_date(day))
    return found


def _way_out(name: str, day: date) -> str:
    # Double quotes work in every shell, but leave these characters their meaning.
    typed = shlex.quote(name) if set(name) & set('"$`\\!') else f'"{name}"'
    return Remedies.OF_A_FLAG(day=day, typed=typed)


def _usable(connection: Connection, run: Run) -> Drawings:
    return selection.usable(snapshots.read(connection, run.change_id).drawings, run.recipe)[0]
