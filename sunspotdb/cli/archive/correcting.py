"""The commands for single drawings and rows (`history`, `correct`, `confirm`, `withdraw`, `mend`), `template` and `reread`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from store.errors import SunspotError
from store.querying import archive_listings
from sunspotdb.cli.archive import waiting
from sunspotdb.cli.common import (
    Json,
    Reason,
    Remark,
    group,
    notify,
    open_database,
    print_json,
    print_query,
    progress,
    say,
)

if TYPE_CHECKING:
    from etl.edits.rereading.outcomes import Reread
    from etl.loading.doubts.slips import Slip

app = group()

Drawing = Annotated[list[str], Argument(metavar="DRAWING", help="Its number, or: OBSERVER DAY [TIME].")]
Value = Annotated[str | None, Option(metavar="VALUE", help="The right value.")]
_FILES_TOLD, _EXAMPLES_TOLD = 30, 3


def _given(**values: str | None) -> dict[str, str]:
    return {name: value.strip() for name, value in values.items() if value is not None}


def _warn_of(slips: "list[Slip]") -> None:
    for slip in slips:
        notify(f'Warning: {slip.message} If it is right: sunspotdb confirm {slip.drawing_id} --reason "WHY"')


@app.command()
def template(file: Annotated[Path, Argument(help="The CSV file to make.")] = Path("drawings.csv")) -> None:
    """Write a blank table to fill in with a spreadsheet."""
    from etl.template import CSV
    from store.files import atomic

    if file.suffix.lower() != ".csv":
        raise SunspotError(
            "The template is a CSV file: give a name that ends in .csv. Save it as xlsx later if you like."
        )
    with atomic.writing(file, overwrite=False) as built:
        built.write_bytes(CSV)
    say(f"Wrote {file}. A row needs the observer, the date (2018-02-27) and groups. Time is UT; quality is 1 to 5.")


@app.command()
def history(drawing: Drawing, as_json: Json = False) -> None:
    """Trace a drawing back to its file and line."""
    from etl.edits import naming

    with open_database().transaction() as connection:
        drawing_id = naming.drawing_named(connection, drawing)
    print_query(
        archive_listings.HISTORY_OF_A_DRAWING,
        [drawing_id],
        as_json=as_json,
        if_empty=f"There is no drawing {drawing_id}.",
    )


@app.command()
def correct(
    drawing: Drawing, reason: Reason, observer: Value = None, day: Value = None, time: Value = None,
    quality: Value = None, groups: Value = None, spots: Value = None, station: Value = None, instrument: Value = None,
    groups_north: Value = None, groups_south: Value = None, spots_north: Value = None, spots_south: Value = None,
) -> None:  # fmt: skip
    """Change a drawing, or bring a withdrawn one back.

    An empty value, or ?, makes it unknown. The old values stay in the history.
    """
    from etl.edits import corrections, naming

    changes = _given(observer=observer, day=day, time=time, quality=quality, groups=groups, spots=spots)
    changes |= _given(groups_north=groups_north, groups_south=groups_south)
    changes |= _given(spots_north=spots_north, spots_south=spots_south)
    with open_database().transaction() as connection:
        drawing_id = naming.drawing_named(connection, drawing)
        corrected = corrections.correct(
            connection, drawing_id, changes | _given(station=station, instrument=instrument), reason
        )
    say(" ".join([f"Corrected drawing {drawing_id}.", *corrected.consequences]))
    _warn_of(corrected.slips)


@app.command()
def confirm(drawing: Drawing, reason: Reason) -> None:
    """Say that a drawing in doubt, or taken for a slip, is right. It is then used, and holds no release back."""
    from etl.edits import corrections, naming

    with open_database().transaction() as connection:
        drawing_id = naming.drawing_named(connection, drawing)
        corrections.confirm(connection, drawing_id, reason)
    say(f"Confirmed drawing {drawing_id}.")


@app.command()
def withdraw(drawing: Drawing, reason: Reason) -> None:
    """Take a drawing out of use. It stays in the history."""
    from etl.edits import corrections, naming

    with open_database().transaction() as connection:
        drawing_id = naming.drawing_named(connection, drawing)
        corrections.withdraw(connection, drawing_id, reason)
    say(f"Withdrew drawing {drawing_id}.")


@app.command()
def mend(
    finding: Annotated[int, Argument(help="Its finding_id, as `sunspotdb quarantine` lists it.")], reason: Reason,
    observer: Value = None, day: Value = None, time: Value = None, quality: Value = None, groups: Value = None,
    spots: Value = None, dismiss: Annotated[bool, Option("--dismiss", help="The row is no drawing.")] = False,
    groups_north: Value = None, groups_south: Value = None, spots_north: Value = None, spots_south: Value = None,
) -> None:  # fmt: skip
    """Give a quarantined row its right values, and let it in."""
    from etl.edits import mending

    changes = _given(observer=observer, day=day, time=time, quality=quality, groups=groups, spots=spots)
    changes |= _given(groups_north=groups_north, groups_south=groups_south)
    changes |= _given(spots_north=spots_north, spots_south=spots_south)
    if dismiss and changes:
        raise typer.BadParameter("Give new values or --dismiss, not both.")
    if dismiss:
        waiting.dismiss([finding], reason)
        return
    with open_database().transaction() as connection:
        slips = mending.mend(connection, finding, changes, reason)
    say(f"Mended the row of finding {finding}.")
    _warn_of(slips)


@app.command()
def reread(
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    reason: Remark = None,
    as_json: Json = False,
) -> None:
    """Read the stored files again with today's readers.

    The differences are stored as one change, which can be undone. Corrections and withdrawals are kept.
    """
    from etl.edits import rereading

    with progress() as on_step:
        done = rereading.reread(open_database(), dry_run=dry_run, reason=reason, on_step=on_step)
    if as_json:
        print_json(done.totals() | vars(done) | {"dry_run": dry_run})
    else:
        _print_reread(done, dry_run)
    raise typer.Exit(1 if done.could_read_nothing else 0)


def _print_reread(done: "Reread", dry_run: bool) -> None:
    def counted(numbers: Mapping[str, int]) -> str:
        return ", ".join(f"{numbers[name]:,} {name}" for name in done.totals() if numbers[name])

    for file in done.files[:_FILES_TOLD]:
        say(f"{file.source} (import {file.import_id}): {counted(vars(file))}")
        for example in file.examples[: _EXAMPLES_TOLD if len(done.files) > 1 else None]:
            say(f"  {example}")
    for left in done.left[:_FILES_TOLD]:
        say(f"{left.source} (import {left.import_id}) is left as it is: {left.refused}\n  {left.way_out}")
    if max(len(done.files), len(done.left)) > _FILES_TOLD:
        say("There are more; --json lists every file.")
    as_before = done.files_read - len(done.files) - len(done.left)
    say(
        f"Of {done.files_read:,} files, {as_before:,} read as before, {len(done.files):,} differ, {len(done.left):,} left."
    )
    if not done.files:
        say("Nothing was changed.")
    elif dry_run:
        say(f"In all: {counted(done.totals())}. This was a dry run: nothing was stored.")
    else:
        say(f"In all: {counted(done.totals())}. `sunspotdb undo {done.change_id}` takes this back.")
