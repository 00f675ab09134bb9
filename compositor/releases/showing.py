"""A run and its release as the public sees them, by the rules of `store.public`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import PREVIOUS, Recipe
from compositor.releases.catalogue import Release
from compositor.runs.reading import Run
from compositor.wording.methods import method_name
from compositor.wording.scales import Scales
from store import public, sayings
from store.sayings import Phrase

_NOTES = text(f"SELECT {public.NOTES} FROM releases WHERE run_id = :run")
_SAID = text("SELECT version, said FROM core.releases WHERE version = ANY (:versions)")
_IS_RENAMED_SINCE = text(f"SELECT {public.IS_RENAMED_SINCE.format(state=':state')}")


class VisitorsNotices(Phrase):
    GROUPS_ONLY = "Most drawings count groups only, and this series has only the days on which spots were counted too."
    NOT_CONVERGED = "The fit had not fully settled, so its uncertainties may be off."


# A run's own words for these advise the keeper on flags.
_FOR_VISITORS = {
    NoticeKind.MOSTLY_GROUPS_ONLY: VisitorsNotices.GROUPS_ONLY(),
    NoticeKind.NOT_CONVERGED: VisitorsNotices.NOT_CONVERGED(),
}


@dataclass(frozen=True)
class Shown:
    """What a page or a report says under "What changed"."""

    notes: list[str] | None
    """The release's notes, line by line. None for a run that is no release."""
    faults: list[str]
    override: str | None
    notices: list[str]
    parameters: dict[str, Any]
    scale: str


def for_the_public(connection: Connection, run: Run, release: Release | None) -> Shown:
    """What the public may see of a run, and of its release if it has one."""
    notices = [_FOR_VISITORS.get(each.kind, each.message) for each in _notices(run) if not each.kind.is_per_observer]
    shown = Shown(None, [], None, notices, parameters(connection, run), scale(connection, run))
    if release is None:
        return shown
    notes = connection.scalar(_NOTES, {"run": run.run_id})
    return replace(
        shown,
        notes=note_lines(connection, {release.version: notes})[release.version],
        notices=[notice for notice in notices if notice not in notes],
        faults=_found_by_the_checks(release),
        override=override(release),
    )


def note_lines(connection: Connection, notes: Mapping[str, str]) -> dict[str, list[str]]:
    """The lines of each version's `public.NOTES`: as sayings, where the release has kept them."""
    lines = {}
    for version, said in connection.execute(_SAID, {"versions": list(notes)}):
        kept = {line["text"]: line for line in said or [] if isinstance(line, dict)}
        lines[version] = [sayings.unpacked(kept.get(line, line)) for line in notes[version].split("\n")]
    return lines


def parameters(connection: Connection, run: Run) -> dict[str, Any]:
    """The run's parameters, with observers under the names that the public may see."""
    return public.parameters(connection, run.parameters, run.change_id)


def scale(connection: Connection, run: Run) -> str:
    """One sentence on what scale a run is on."""
    anchor, factor = run.parameters.get("scale_anchor"), run.parameters.get("scale_factor")
    if anchor:
        is_taken = not any(notice.kind is NoticeKind.SCALE_KEPT for notice in run.notices)
        if run.recipe.scale_to == PREVIOUS:  # The anchor is stored as "release 1.2".
            of_a_release = Scales.OF_A_RELEASE if is_taken else Scales.NOT_OF_A_RELEASE
            return of_a_release(version=anchor.split()[-1], factor=factor)
        of_a_reference = Scales.OF_A_REFERENCE if is_taken else Scales.NOT_OF_A_REFERENCE
        return of_a_reference(name=anchor, factor=factor)
    if primary := parameters(connection, run).get("primary"):
        of_an_observer = Scales.OF_AN_OBSERVER_KEPT if run.recipe.scale_to else Scales.OF_AN_OBSERVER_FREE
        return of_an_observer(name=primary)
    own = Scales.OWN_KEPT if run.recipe.scale_to else Scales.OWN_FREE
    return own(method=method_name(run.recipe.method))


def with_public_names(connection: Connection, run: Run) -> Run:
    """The run with public names in its recipe and parameters, since a study's words may repeat those names."""
    recipe = run.recipe.to_json()
    return replace(
        run,
        recipe=Recipe.from_json(recipe | public.parameters(connection, recipe, run.change_id)),
        parameters=run.parameters | parameters(connection, run),
    )


def is_renamed_since(connection: Connection, run: Run) -> bool:
    """Whether any observer was renamed after the run read the archive."""
    return bool(connection.scalar(_IS_RENAMED_SINCE, {"state": run.change_id}))


def override(release: Release) -> str | None:
    """The reason for releasing despite a fault, but only if whoever typed it was told that it would be public."""
    return release.override if release.export_format >= public.FIRST_EXPORT_FORMAT else None


def faults(release: Release) -> list[str]:
    """All of a release's faults in public words: first the run's own, and then those that the checks found."""
    raised = {(fault.kind, fault.subject) for fault in release.faults}
    own = [notice.message for notice in _notices(release.run) if (notice.kind, notice.subject) in raised]
    return own + _found_by_the_checks(release)


def _found_by_the_checks(release: Release) -> list[str]:
    return [public.FAULTS[fault.kind.value] for fault in release.faults if fault.kind.value in public.FAULTS]


def _notices(run: Run) -> list[Notice]:
    return [notice for notice in run.notices if notice.kind.value in public.RUN_NOTICES]
