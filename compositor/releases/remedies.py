"""The ways out of a fault, as commands."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from compositor.numerics.recipe import Recipe
from compositor.releases import culprits
from compositor.releases.culprits import Drawing
from compositor.runs.reading import Run

FIX_THE_SCALE = "`sunspotdb recipe --scale-to previous`"
STEADY_METHODS = "joint", "continuous"
_IMPORT_OF = text("SELECT origin_id FROM core.revisions_at(:state) WHERE drawing_id = :id")
_BETTER_MONTH = text("SELECT better_month FROM core.month_doubts_at(:state) WHERE drawing_id = :id")


def mend(connection: Connection, run: Run, heading: str, drawings: Sequence[Drawing], options: str) -> str:
    """Name the drawings, and the commands that would mend the first."""
    if not drawings:
        return ""
    number = drawings[0].drawing_id
    import_id = connection.scalar(_IMPORT_OF, {"state": run.change_id, "id": number})
    return (
        f" {heading}: {listed(drawings)}. To mend one, run `sunspotdb correct {number} {options} "
        f'--reason "WHY"` or `sunspotdb withdraw {number} --reason "WHY"`; `sunspotdb undo {import_id}` takes its '
        "whole file back."
    )


def settle_doubts(connection: Connection, run: Run, drawings: Sequence[Drawing]) -> str:
    """The commands for the first drawing that is in doubt by itself, and for the first whose whole month is."""
    of_a_drawing = of_a_month = ""
    for drawing in reversed(drawings):
        number = drawing.drawing_id
        if better := connection.scalar(_BETTER_MONTH, {"state": run.change_id, "id": number}):
            month = f'sunspotdb month "{drawing.observer}" {drawing.day:%Y-%m}'
            of_a_month = (
                f"The whole month of drawing {number} fits {better:%Y-%m} better. Look at the original, then run "
                f'`{month} --move-to {better:%Y-%m} --reason "WHY"`, or `{month} --confirm --reason "WHY"` if it is right.'
            )
        else:
            counts = "--groups N" if drawing.spots is None else "--groups N --spots N"
            of_a_drawing = (
                f'Look at the original, then run `sunspotdb correct {number} {counts} --reason "WHY"`, '
                f'or `sunspotdb confirm {number} --reason "WHY"` if it is right.'
            )
    return f"{of_a_drawing} {of_a_month}".strip()


def listed(drawings: Sequence[Drawing]) -> str:
    return culprits.listed([culprits.named(drawing) for drawing in drawings])


def see_the_log(since: Run) -> str:
    return f' See what was done since: `sunspotdb sql "SELECT * FROM changes WHERE change_id > {since.change_id}"`.'


def steadier_recipe(recipe: Recipe) -> str | None:
    """The command for a recipe under which old days stay put, or None if this is one."""
    method = [] if recipe.method in STEADY_METHODS else ["--method joint"]
    scale = [] if recipe.scale_to else ["--scale-to previous"]
    return f"`sunspotdb recipe {' '.join(method + scale)}`" if method or scale else None
