"""Publish runs under version numbers, withdraw them, and prune the rest."""

from dataclasses import dataclass

from sqlalchemy import Connection, delete, insert, select

from compositor import methods, snapshots
from compositor.numerics.notices import Notice
from compositor.numerics.recipe import Recipe
from compositor.releases import catalogue, differences, faults
from compositor.releases.catalogue import Release
from compositor.releases.differences import Difference
from compositor.runs import composing, reading
from compositor.runs.reading import Run
from store import locks, settings
from store.errors import SunspotError
from store.tables import publishing, results

_UNNAMED_PUBLISHER = "The observers of this network"


@dataclass(frozen=True)
class Verdict:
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
    connection: Connection,
    run_id: int | None = None,
    override: str | None = None,
    publisher: str | None = None,
    *,
    unattended: bool = False,
) -> Verdict:
    """Check and publish a run, by default a fresh one from the recipe. A run that is held back stays stored."""
    locks.hold(connection, locks.Lock.RELEASES)
    last, newest = catalogue.latest(connection), catalogue.newest(connection)
    # A withdrawn release counts too, or the next slot would publish the same numbers again.
    recent = [each for each in (last, newest) if each]
    if run_id is None:
        recipe = recent[0].run.recipe if recent else Recipe()
        snapshot = snapshots.read(connection)
        if same := _equal(recent, recipe, methods.newest_algorithm(recipe.method), snapshot.digest(recipe)):
            return _unchanged(same)
        run_id = composing.compose(connection, recipe, snapshot).run_id
    run = reading.run(connection, run_id)
    if same := catalogue.of_run(connection, run_id) or _equal(recent, run.recipe, run.algorithm, run.drawings_digest):
        return _unchanged(same)

    difference = differences.between(connection, last.run, run) if last else None
    known, new = faults.faults(connection, run, last, difference, unattended=unattended)
    if new and not override:
        return Verdict(None, False, run_id, tuple(new), tuple(known))
    version = _publish(
        connection,
        run,
        newest,
        notes=_notes(last, newest, difference),
        publisher=publisher,
        found=known + new,
        override=override if new else None,
    )
    return Verdict(version, True, run_id, warnings=tuple(known + new))


def _unchanged(since: Release) -> Verdict:
    return Verdict(since.version, False, since.run.run_id)


def _notes(last: Release | None, newest: Release | None, difference: Difference | None) -> str:
    if last and difference:
        return "\n".join([f"Since release {last.version}:", *difference.in_words()])
    return "All earlier releases are withdrawn." if newest else "The first release."


def _publish(
    connection: Connection,
    run: Run,
    newest: Release | None,
    *,
    notes: str,
    publisher: str | None,
    found: list[Notice],
    override: str | None,
) -> str:
    """Give the run the version after `newest`, and return that."""
    major, minor = _next_version(newest, run)
    connection.execute(
        insert(publishing.releases).values(
            run_id=run.run_id,
            major=major,
            minor=minor,
            publisher=publisher or (newest.publisher if newest else _UNNAMED_PUBLISHER),
            notes=notes,
            faults=[fault.to_json() for fault in found],
            override=override,
            author=settings.author(),
        )
    )
    return f"{major}.{minor}"


def _equal(releases: list[Release], recipe: Recipe, algorithm: int, digest: str) -> Release | None:
    wanted = recipe, algorithm, digest
    return next((r for r in releases if (r.run.recipe, r.run.algorithm, r.run.drawings_digest) == wanted), None)


def _next_version(newest: Release | None, run: Run) -> tuple[int, int]:
    if newest and (newest.run.recipe, newest.run.algorithm) == (run.recipe, run.algorithm):
        return newest.major, newest.minor + 1
    return (newest.major if newest else 0) + 1, 0


def withdraw(connection: Connection, version: str, reason: str) -> Release:
    locks.hold(connection, locks.Lock.RELEASES)
    bad = catalogue.by_version(connection, version)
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
