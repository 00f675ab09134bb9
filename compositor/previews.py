"""Look at the next release before it is made, and then make exactly that one."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass

import pandas as pd
from sqlalchemy import Connection

from compositor import holds, snapshots
from compositor.numerics.composite import headline
from compositor.releases import catalogue, changed_drawings, citing, differences, plans, versions
from compositor.releases.differences import Difference
from compositor.releases.versions import Verdict
from compositor.runs import reading
from compositor.runs.reading import Run
from compositor.wording.verdicts import ReleaseRefusals
from store import days
from store.connections import locks
from store.errors import SunspotError


@dataclass(frozen=True)
class Preview:
    """What the next release would be, beside the last one."""

    state: str
    """The checksum from `state`. While it stays the same, so does the next release."""
    verdict: Verdict
    repeats: str | None
    """The withdrawn version that has the same numbers, if any has."""
    last_version: str | None
    quantity: str
    observed: pd.Series
    """The values of the observed days, by date."""
    observed_before: pd.Series | None
    difference: Difference | None
    drawings: dict[str, int]
    """How many drawings met each of `changed_drawings.FATES` since the last release."""

    @property
    def needs_a_reason(self) -> bool:
        return bool(self.verdict.held or self.repeats)


def state(connection: Connection, change_id: int | None = None) -> str:
    """A checksum of all that the next release depends on."""
    plan = plans.current(connection)
    parts = (
        snapshots.latest_change(connection) if change_id is None else change_id,
        plan.recipe.to_json(),
        plan.asked,
        citing.current(connection).to_json(),
        [(record.identity, record.withdrawal_reason) for record in catalogue.records(connection)],
    )
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def look(connection: Connection) -> Preview:
    """Preview the next release, by making it and rolling it back. All that stays is the record of what holds it."""
    locks.hold(connection, locks.Lock.RELEASES)
    change_id = snapshots.latest_change(connection)
    looked_at, last = state(connection, change_id), catalogue.latest(connection)
    with connection.begin_nested() as trial:
        verdict = versions.release(connection)
        same = None if verdict.created else catalogue.of_run(connection, verdict.run_id)
        repeats = same.version if same and same.withdrawal_reason else None
        if repeats:
            verdict = versions.release(connection, override="a trial")
        run = reading.run(connection, verdict.run_id)
        difference = differences.between(connection, last.run, run) if last else None
        quantity = difference.quantity if difference else headline(reading.series(connection, run.run_id))
        preview = Preview(
            state=looked_at,
            verdict=verdict,
            repeats=repeats,
            last_version=last.version if last else None,
            quantity=quantity,
            observed=_observed(connection, run, quantity),
            observed_before=_observed(connection, last.run, quantity) if last else None,
            difference=difference,
            drawings=_fates(connection, last.run, run) if last else {},
        )
        trial.rollback()
    holds.record(connection, verdict.held, change_id)
    return preview


def release(connection: Connection, looked_at: str, override: str | None = None) -> Verdict:
    """Publish exactly what a preview showed.

    `looked_at` is its `state`; if anything has changed since, this refuses.
    """
    locks.hold(connection, locks.Lock.RELEASES)
    change_id = snapshots.latest_change(connection)
    if state(connection, change_id) != looked_at:
        raise SunspotError(ReleaseRefusals.NOT_AS_LOOKED_AT())
    with connection.begin_nested():
        verdict = versions.release(connection, override=override)
        # The archive is not locked, so a change can come between the check and the reading.
        if verdict.created and reading.run(connection, verdict.run_id).change_id != change_id:
            raise SunspotError(ReleaseRefusals.NOT_AS_LOOKED_AT())
    return verdict


def _observed(connection: Connection, run: Run, quantity: str) -> pd.Series:
    series = reading.series(connection, run.run_id)
    observed = series[series.observers > 0]
    return pd.Series(observed[quantity].to_numpy(), index=[days.to_date(day) for day in observed.day])


def _fates(connection: Connection, first: Run, second: Run) -> dict[str, int]:
    fates: Counter[str] = Counter()
    for row in changed_drawings.by_observer(connection, first, second):
        fates[row.fate] += row.drawings
    return dict(fates)
