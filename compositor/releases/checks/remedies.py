"""The sentences that tell the keeper how to mend a fault."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from compositor.numerics.recipe import Recipe
from compositor.releases.checks import culprits
from compositor.releases.checks.culprits import Drawing
from compositor.runs.reading import Run
from compositor.wording.faults import Remedies
from compositor.wording.verdicts import in_a_row
from store.sayings import Phrase

STEADY_METHODS = "joint", "continuous"
_IMPORT_OF = text("SELECT origin_id FROM core.revisions_at(:state) WHERE drawing_id = :id")
_BETTER_MONTH = text("SELECT better_month FROM core.month_doubts_at(:state) WHERE drawing_id = :id")


def mend(connection: Connection, run: Run, heading: Phrase, drawings: Sequence[Drawing], options: str) -> str:
    """Name the drawings, and say how to mend the first."""
    if not drawings:
        return ""
    number = drawings[0].drawing_id
    import_id = connection.scalar(_IMPORT_OF, {"state": run.change_id, "id": number})
    return in_a_row(heading(drawings=listed(drawings)), Remedies.MEND(id=number, options=options, import_id=import_id))


def for_doubts(connection: Connection, run: Run, drawings: Sequence[Drawing]) -> str:
    """How to confirm or correct doubtful drawings: the first that is in doubt by itself, and the first whose month is."""
    of_a_drawing = of_a_month = ""
    for drawing in reversed(drawings):
        number = drawing.drawing_id
        if better := connection.scalar(_BETTER_MONTH, {"state": run.change_id, "id": number}):
            of_a_month = Remedies.SETTLE_A_MONTH(id=number, observer=drawing.observer, month=drawing.day, better=better)
        else:
            options = "--groups N" if drawing.spots is None else "--groups N --spots N"
            of_a_drawing = Remedies.SETTLE_A_DRAWING(id=number, options=options)
    return in_a_row(of_a_drawing, of_a_month)


def listed(drawings: Sequence[Drawing]) -> str:
    return culprits.listed([culprits.named(drawing) for drawing in drawings])


def see_the_log(since: Run) -> str:
    return Remedies.SEE_THE_LOG(change_id=since.change_id)


def steadier_recipe(recipe: Recipe) -> str | None:
    """Words for a recipe under which old days keep their values, or None if this recipe is such a one."""
    if recipe.method in STEADY_METHODS:
        return None if recipe.scale_to else Remedies.FIXED_SCALE()
    return Remedies.JOINT() if recipe.scale_to else Remedies.JOINT_ON_A_FIXED_SCALE()
