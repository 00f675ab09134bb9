"""A run and its release as the public sees them, by the rules of `store.public`."""

from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import Recipe
from compositor.releases.catalogue import Release
from compositor.runs.reading import Run
from store import public
from store.sayings import Phrase

_NOTES = text(f"SELECT {public.NOTES} FROM releases WHERE run_id = :run")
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

    notes: str | None
    """None for a run that is no release."""
    faults: list[str]
    override: str | None
    notices: list[str]
    parameters: dict[str, Any]
    scale: str


def of(connection: Connection, run: Run, release: Release | None) -> Shown:
    notices = [_FOR_VISITORS.get(each.kind, each.message) for each in _notices(run) if not each.kind.is_per_observer]
    shown = Shown(None, [], None, notices, parameters(connection, run), scale(connection, run))
    if release is None:
        return shown
    notes = connection.scalar(_NOTES, {"run": run.run_id})
    not_in_the_notes = [notice for notice in notices if notice not in (notes or "")]
    return replace(
        shown, notes=notes, notices=not_in_the_notes, faults=_found_by_the_checks(release), override=override(release)
    )


def parameters(connection: Connection, run: Run) -> dict[str, Any]:
    return public.parameters(connection, run.parameters, run.change_id)


def scale(connection: Connection, run: Run) -> str:
    """One sentence on what scale a run is on."""
    anchor, factor = run.parameters.get("scale_anchor"), run.parameters.get("scale_factor")
    if anchor and any(notice.kind is NoticeKind.SCALE_KEPT for notice in run.notices):
        return f"The series has too few spots in common with {anchor} to take its scale, and keeps the factor {factor:.4g}."
    if anchor:
        return f"The series is on the scale of {anchor}: the method's values are multiplied by {factor:.4g}."
    primary = parameters(connection, run).get("primary")
    own = f"the scale of the observer {primary}" if primary else f"the {run.recipe.method} method's own scale"
    if run.recipe.scale_to:
        return f"The series is on {own}, which later releases keep."
    return f"The series is on {own}, which is tied to no other series and can move from release to release."


def with_public_names(connection: Connection, run: Run) -> Run:
    """The same run for the studies, whose words may repeat a name of its recipe."""
    recipe = run.recipe.to_json()
    return replace(
        run,
        recipe=Recipe.from_json(recipe | public.parameters(connection, recipe, run.change_id)),
        parameters=run.parameters | parameters(connection, run),
    )


def is_renamed_since(connection: Connection, run: Run) -> bool:
    return bool(connection.scalar(_IS_RENAMED_SINCE, {"state": run.change_id}))


def override(release: Release) -> str | None:
    """Only if the person who typed it was told that it would be public."""
    return release.override if release.export_format >= public.FIRST_EXPORT_FORMAT else None


def faults(release: Release) -> list[str]:
    """All of them: the run's own in the run's words, and then those that the checks found."""
    raised = {(fault.kind, fault.subject) for fault in release.faults}
    own = [notice.message for notice in _notices(release.run) if (notice.kind, notice.subject) in raised]
    return own + _found_by_the_checks(release)


def _found_by_the_checks(release: Release) -> list[str]:
    return [public.FAULTS[fault.kind.value] for fault in release.faults if fault.kind.value in public.FAULTS]


def _notices(run: Run) -> list[Notice]:
    return [notice for notice in run.notices if notice.kind.value in public.RUN_NOTICES]
