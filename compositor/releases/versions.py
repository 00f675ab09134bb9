"""Publish runs under version numbers, withdraw them, verify them, and prune the rest."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection, delete, insert, select

from compositor import methods, runs, snapshots, stored
from compositor.numerics.composite import Notice
from compositor.numerics.recipe import Recipe
from compositor.releases import differences, faults
from compositor.stored import Release, Run
from store import locks, settings
from store.errors import SunspotError
from store.tables import publishing, results

_UNNAMED_PUBLISHER = "The observers of this network"
_TOLERANCE = 1e-6  # Other processors and libraries may differ in the last digits.


@dataclass(frozen=True)
class Outcome:
    version: str | None
    """None if the run was held back."""
    created: bool
    run_id: int
    held: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def __str__(self) -> str:
        if self.held:
            reasons = " ".join(fault.message for fault in self.held)
            return f'Held back: {reasons} To publish anyway: sunspotdb release --run {self.run_id} --override "WHY"'
        return (
            f"Released {self.version} (run {self.run_id})."
            if self.created
            else f"Nothing changed since {self.version}."
        )


def release(
    connection: Connection, run_id: int | None = None, override: str | None = None, publisher: str | None = None
) -> Outcome:
    """Check and publish a run, by default a fresh one from the recipe. A run that is held back stays stored."""
    locks.hold(connection, locks.Lock.RELEASES)
    last, newest = stored.latest_release(connection), stored.find_release(connection, "true")
    # A withdrawn release counts too, or the next slot would publish the same numbers again.
    recent = [each for each in (last, newest) if each]
    if run_id is None:
        recipe = recent[0].run.recipe if recent else Recipe()
        snapshot = snapshots.read(connection)
        if same := _equal(recent, recipe, methods.newest_algorithm(recipe.method), snapshot.digest(recipe)):
            return Outcome(same.version, False, same.run.run_id)
        run_id = runs.compose(connection, recipe, snapshot).run_id
    run = stored.run(connection, run_id)
    if same := stored.release_of(connection, run_id) or _equal(recent, run.recipe, run.algorithm, run.drawings_digest):
        return Outcome(same.version, False, same.run.run_id)

    difference = differences.between(connection, last.run, run) if last else None
    known, new = faults.faults(run, last, difference)
    if new and not override:
        return Outcome(None, False, run_id, tuple(new), tuple(known))
    major, minor = _next_version(newest, run)
    notes = [f"Since release {last.version}:", *difference.in_words()] if last and difference else []
    connection.execute(
        insert(publishing.releases).values(
            run_id=run_id,
            major=major,
            minor=minor,
            publisher=publisher or (newest.publisher if newest else _UNNAMED_PUBLISHER),
            notes="\n".join(notes) or ("All earlier releases are withdrawn." if newest else "The first release."),
            faults=[asdict(fault) for fault in known + new],
            override=override if new else None,
            author=settings.author(),
        )
    )
    return Outcome(f"{major}.{minor}", True, run_id, (), tuple(known + new))


def _equal(releases: list[Release], recipe: Recipe, algorithm: int, digest: str) -> Release | None:
    wanted = recipe, algorithm, digest
    return next((r for r in releases if (r.run.recipe, r.run.algorithm, r.run.drawings_digest) == wanted), None)


def _next_version(newest: Release | None, run: Run) -> tuple[int, int]:
    if newest and (newest.run.recipe, newest.run.algorithm) == (run.recipe, run.algorithm):
        return newest.major, newest.minor + 1
    return (newest.major if newest else 0) + 1, 0


def withdraw(connection: Connection, version: str, reason: str) -> Release:
    locks.hold(connection, locks.Lock.RELEASES)
    bad = stored.release(connection, version)
    if bad.withdrawal_reason:
        raise SunspotError(f"Release {bad.version} is withdrawn already: {bad.withdrawal_reason}")
    row = {"run_id": bad.run.run_id, "reason": reason, "author": settings.author()}
    connection.execute(insert(publishing.withdrawals), row)
    return bad


def prune(connection: Connection, keep: int) -> int:
    """Delete all but the newest `keep` of the runs that were never released. Returns how many went."""
    locks.hold(connection, locks.Lock.RELEASES)
    run_id = results.runs.c.run_id
    old = select(run_id).where(run_id.not_in(select(publishing.releases.c.run_id))).order_by(run_id.desc()).offset(keep)
    return connection.execute(delete(results.runs).where(run_id.in_(old.correlate(None)))).rowcount


def verify(connection: Connection, run: Run) -> list[str]:
    """Compose again from the archive as it then stood. Returns what differs."""
    snapshot = snapshots.read(connection, run.change_id)
    again = methods.compose(snapshot.drawings, run.recipe, run.algorithm)
    kept = stored.coefficients(connection, run.run_id, snapshot.observer_ids)
    return [
        *(["The drawings are not those that the run read."] * (snapshot.digest(run.recipe) != run.drawings_digest)),
        *_mismatches("series", stored.series(connection, run.run_id), again.series),
        *_mismatches("coefficients", kept, again.coefficients.sort_values(["iteration", "day", "observer"])),
    ]


def _mismatches(what: str, kept: pd.DataFrame, again: pd.DataFrame) -> list[str]:
    if len(kept) != len(again):
        return [f"The stored {what} and the recomputed have {len(kept):,} and {len(again):,} rows."]
    unequal = {
        name: (~np.isclose(kept[name].to_numpy(float), again[name].to_numpy(float), _TOLERANCE, _TOLERANCE, True)).sum()
        for name in again.columns.intersection(kept.columns)
    }
    return [f"In the {what}, {name} differs in {rows:,} rows." for name, rows in unequal.items() if rows]
