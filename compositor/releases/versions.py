"""Publish runs under version numbers, withdraw them, and prune the rest."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection, delete, insert, select

from compositor import holds, methods, snapshots
from compositor.numerics.notices import Notice
from compositor.numerics.recipe import PREVIOUS, Recipe
from compositor.releases import catalogue, citing, differences, notes, plans, showing
from compositor.releases.catalogue import Release
from compositor.releases.checks import all_checks
from compositor.releases.citing import Citation
from compositor.releases.differences import Difference
from compositor.releases.folder import index, location
from compositor.releases.folder.index import Entry
from compositor.releases.plans import Plan
from compositor.runs import anchors, reading
from compositor.runs.composing import CannotCompose
from compositor.runs.reading import Run
from compositor.wording.notes import ReleaseNotes
from compositor.wording.verdicts import ReleaseRefusals, ReleaseRemarks, Verdicts, in_a_row
from store import sayings, settings
from store.connections import locks
from store.errors import SunspotError
from store.tables import publishing, results

EXPORT_FORMAT = 3
"""The export format of a new release, which it then keeps for ever."""
_ROUNDING = 1e-9
_MISFIT_OF_AN_EARLIER_RUN = 0.001


@dataclass(frozen=True)
class Verdict:
    """How an attempt to release ended. `held` are the faults that stopped it, and `warnings` those that did not."""

    version: str | None
    """None if the run was held back."""
    created: bool
    """False if the run was held back, or if `version` has these very numbers already."""
    run_id: int
    held: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()
    remarks: tuple[str, ...] = ()
    """What was assumed or done in place of the recipe, why a number was passed over, or that a citation setting waits."""

    @property
    def said(self) -> str:
        if self.held:
            return Verdicts.HELD(reasons=in_a_row(*(fault.message for fault in self.held)), run=self.run_id)
        if self.created:
            return in_a_row(Verdicts.RELEASED(version=self.version, run=self.run_id), *self.remarks)
        return in_a_row(Verdicts.UNCHANGED(version=self.version), *self.remarks)

    def __str__(self) -> str:
        return self.said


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
    verdict = _check_and_publish(connection, run_id, override, publisher, unattended=unattended)
    if run_id is None or verdict.created:  # What holds some other run back says nothing of the next release.
        holds.record(connection, verdict.held, reading.run(connection, verdict.run_id).change_id)
    return verdict


def _check_and_publish(
    connection: Connection, run_id: int | None, override: str | None, publisher: str | None, *, unattended: bool
) -> Verdict:
    citation = citing.change(connection, publisher=publisher or None)
    published = location.published(connection)
    citation, remarks = _without_a_used_doi(connection, citation, published)
    last, newest = catalogue.latest(connection), catalogue.newest(connection)
    # A withdrawn release counts too, or the next slot would publish the same numbers again.
    recent = [each for each in (last, newest) if each]
    standing = [each for each in recent if unattended or not _is_due_again(each, citation, published, override)]
    is_named = run_id is not None
    if run_id is None:
        run_id = _fresh_run(connection, standing)
    run = reading.run(connection, run_id)
    if same := catalogue.of_run(connection, run_id) or _equal_to_run(connection, standing, run):
        if is_named and last and same.version == last.version:
            plans.adopt(connection, Plan.of(run))
        return _unchanged(same, citation, remarks)
    _refuse_if_outdated(connection, run)
    remarks += [notice.message for notice in run.notices if notice.kind.is_a_fallback]
    remarks += notes.on_assumed_days(run)

    difference = differences.between(connection, last.run, run) if last else None
    is_asked_for = not is_named and last is not None and run.asked != last.run.asked
    known, new = all_checks.faults(connection, run, last, difference, unattended=unattended, asked=is_asked_for)
    if new and not override:
        return Verdict(None, False, run_id, tuple(new), tuple(known), tuple(remarks))
    (major, minor), passed_over = _free_version(newest, run, published)
    remarks += passed_over
    lines = [*_notes(connection, run, last, newest, difference, citation), *remarks]
    connection.execute(
        insert(publishing.releases).values(
            run_id=run_id,
            major=major,
            minor=minor,
            publisher=citation.publisher,
            citation=citation.to_json(),
            export_format=EXPORT_FORMAT,
            notes="\n".join(lines),
            said=sayings.packed(lines),
            faults=[fault.to_json() for fault in known + new],
            override=override if new else None,
            author=settings.author(),
        )
    )
    return Verdict(f"{major}.{minor}", True, run_id, warnings=tuple(known + new), remarks=tuple(remarks))


def _fresh_run(connection: Connection, standing: list[Release]) -> int:
    """A run of today's archive and recipe: that of a standing release if it would be the same, and else a new one."""
    plan, snapshot = plans.current(connection), snapshots.read(connection)
    recipe = plan.recipe
    with _pointing_to_the_recipe(plan):
        if same := _equal(
            connection, standing, recipe, methods.newest_algorithm(recipe.method), snapshot.digest(recipe)
        ):
            return same.run.run_id
        with connection.begin_nested() as attempt:
            run = reading.run(connection, plans.compose(connection, plan, snapshot))
            if same := _equal_to_run(connection, standing, run):  # What the recipe left open came out as before.
                attempt.rollback()
                return same.run.run_id
    return run.run_id


@contextmanager
def _pointing_to_the_recipe(plan: Plan) -> Iterator[None]:
    """Add to a method's error that its options come from the recipe, since `release` itself takes none of them."""
    try:
        yield
    except SunspotError as error:
        if not plan.asked or type(error) not in (SunspotError, CannotCompose):
            raise
        raise SunspotError(ReleaseRefusals.OF_THE_RECIPE(cause=error.said)) from error


def _refuse_if_outdated(connection: Connection, run: Run) -> None:
    """Refuse a stored run that would publish an observer's former name, or whose anchor has changed since."""
    again = "Run `sunspotdb compose` again with the same options, and release that run."
    if showing.is_renamed_since(connection, run):
        raise SunspotError(
            f"An observer was renamed after run {run.run_id}, which would publish the former name. {again}"
        )
    if (misfit := anchors.misfit(connection, run)) > _MISFIT_OF_AN_EARLIER_RUN:
        anchor = "the latest release" if run.recipe.scale_to == PREVIOUS else run.recipe.scale_to
        raise SunspotError(
            f"Run {run.run_id} is {misfit:.1%} off the scale of {anchor}, which has changed since. {again}"
        )


def _is_due_again(release: Release, citation: Citation, published: list[Entry], override: str | None) -> bool:
    """Whether a person may publish this release's numbers anew.

    A standing release is due again if the citation has changed. A withdrawn one is if the person insists, or if the
    folder of releases has another release under its version.
    """
    if release.withdrawal_reason:
        namesakes = [entry for entry in published if entry.version == release.version]
        is_taken = any(entry.released_at is None or entry.contradicts(release.record) for entry in namesakes)
        return is_taken or bool(override)
    return not citation.is_met_by(release.citation)


def _without_a_used_doi(
    connection: Connection, citation: Citation, published: list[Entry]
) -> tuple[Citation, list[str]]:
    """Drop the reserved DOI, with a remark, if the folder has a release with it. A restored backup can cause that."""
    for entry in published:
        if entry.doi and citation.doi and entry.doi.lower() == citation.doi.lower():
            return citing.change(connection, doi=""), [ReleaseRemarks.DOI_TAKEN(doi=entry.doi, version=entry.version)]
    return citation, []


def _unchanged(since: Release, citation: Citation, remarks: list[str]) -> Verdict:
    if since.withdrawal_reason:
        remarks = [*remarks, ReleaseRemarks.SAME_AS_WITHDRAWN()]
    if not citation.is_met_by(since.citation):
        remarks = [*remarks, ReleaseRemarks.CITATION_WAITS()]
    return Verdict(since.version, False, since.run.run_id, remarks=tuple(remarks))


def _notes(
    connection: Connection,
    run: Run,
    last: Release | None,
    newest: Release | None,
    difference: Difference | None,
    citation: Citation,
) -> list[str]:
    if last and difference:
        recited = [] if citation.is_met_by(last.citation) else [ReleaseNotes.CITATION_CHANGED()]
        changes = notes.between(connection, last.run, run, difference)
        return [ReleaseNotes.SINCE(version=last.version), *changes, *recited]
    return [ReleaseNotes.ALL_EARLIER_WITHDRAWN() if newest else ReleaseNotes.FIRST()]


def _equal(
    connection: Connection, releases: list[Release], recipe: Recipe, algorithm: int, digest: str
) -> Release | None:
    """The release that was made from this recipe, algorithm and drawings, if its anchor still gives the same scale."""
    wanted = recipe, algorithm, digest
    alike = (r for r in releases if (r.run.recipe, r.run.algorithm, r.run.drawings_digest) == wanted)
    return next((release for release in alike if anchors.misfit(connection, release.run) < _ROUNDING), None)


def _equal_to_run(connection: Connection, releases: list[Release], run: Run) -> Release | None:
    return _equal(connection, releases, run.recipe, run.algorithm, run.drawings_digest)


def _free_version(newest: Release | None, run: Run, published: list[Entry]) -> tuple[tuple[int, int], list[str]]:
    """The next version that no folder has used, with a remark if it is not the usual one.

    Gaps are never filled: their releases may have been cited, and their folders removed.
    """
    usual = _next_version(newest, run)
    used = max((index.numbers(entry.version) for entry in published), default=(0, 0))
    if used < usual:
        return usual, []
    continues_the_series = usual[1] > 0 and used[0] == usual[0]
    free = (used[0], used[1] + 1) if continues_the_series else (used[0] + 1, 0)
    return free, [ReleaseRemarks.PASSED_OVER(usual=f"{usual[0]}.{usual[1]}", used=f"{used[0]}.{used[1]}")]


def _next_version(newest: Release | None, run: Run) -> tuple[int, int]:
    """The next minor version, or the next major one if the recipe or the algorithm has changed."""
    if newest and (newest.run.recipe, newest.run.algorithm) == (run.recipe, run.algorithm):
        return newest.major, newest.minor + 1
    return (newest.major if newest else 0) + 1, 0


def withdraw(connection: Connection, version: str, reason: str) -> Release:
    locks.hold(connection, locks.Lock.RELEASES)
    bad = catalogue.by_version(connection, version)
    if bad.withdrawal_reason:
        raise SunspotError(ReleaseRefusals.WITHDRAWN_ALREADY(version=bad.version, reason=bad.withdrawal_reason))
    row = {"run_id": bad.run.run_id, "reason": reason, "author": settings.author()}
    connection.execute(insert(publishing.withdrawals), row)
    holds.forget(connection)
    return bad


def prune(connection: Connection, keep: int) -> int:
    """Delete all but the newest `keep` of the runs that were never released. Returns how many went."""
    locks.hold(connection, locks.Lock.RELEASES)
    run_id = results.runs.c.run_id
    old = select(run_id).where(run_id.not_in(select(publishing.releases.c.run_id))).order_by(run_id.desc()).offset(keep)
    return connection.execute(delete(results.runs).where(run_id.in_(old.correlate(None)))).rowcount
