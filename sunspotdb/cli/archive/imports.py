"""The commands that list the imports, and take one or a whole delivery back."""

from typing import Annotated

import typer
from typer import Argument, Option

from store.querying import archive_listings
from sunspotdb.cli.common import LARGEST_ID, Json, Remark, group, open_database, print_json, print_query, say

app = group()
_VERSIONS_TOLD = 10


@app.command()
def imports(as_json: Json = False) -> None:
    """List the imported files, each with its delivery."""
    print_query(archive_listings.IMPORTS, as_json=as_json)


@app.command()
def undo(
    import_id: Annotated[
        int | None, Argument(help="As `sunspotdb imports` or `observers facts` lists it, or a reread's number.")
    ] = None,
    delivery_id: Annotated[
        int | None,
        Option("--delivery", metavar="N", min=1, max=LARGEST_ID, help="Take back all the files of this delivery."),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    reason: Remark = None,
    as_json: Json = False,
) -> None:
    """Take a whole import, delivery or reread back, work on a scan, or an observer's leave-out or recalibration.

    What it replaced stands again, and its files can be imported again.
    """
    from etl.archive import ledger
    from etl.deliveries import replaced
    from etl.edits import undo as undoing
    from etl.scans import records

    number, is_delivery = import_id if delivery_id is None else delivery_id, delivery_id is not None
    if number is None or (is_delivery and import_id is not None):
        raise typer.BadParameter("Give either an import's number, or --delivery N. `sunspotdb imports` lists both.")
    with open_database().transaction() as connection:
        ledger.begin(connection)
        earlier = replaced.coming_back(connection, number, delivery=is_delivery)
        left_out = replaced.since_replaced(connection, number) if is_delivery else []
        scans = records.count_brought_by(connection, number, delivery=is_delivery)
        if dry_run:
            undone = undoing.foresee(connection, number, delivery=is_delivery).undone
        else:
            undone = (undoing.undo_delivery if is_delivery else undoing.undo)(connection, number, reason)
    if as_json:
        unusual = {"brought_back": [each.import_id for each in earlier], "scans_removed": scans, "dry_run": dry_run}
        print_json(vars(undone) | {key: value for key, value in unusual.items() if value})
        return
    did, is_back = ("Would undo", "would be back") if dry_run else ("Undid", "is back")
    what = f"delivery {number} ({undone.source})" if is_delivery else undone.source
    tally = f": {undone.removed:,} drawings removed, {undone.restored:,} back at earlier values"
    say(f"{did} {what}{'' if isinstance(undone, undoing.UndoneFact) else tally}.")
    if scans:
        say(f"Scans taken back: {scans:,}. Counts and marks that were made from them stay with their drawings.")
    for each in earlier[:_VERSIONS_TOLD]:
        say(f"The earlier version of {each.source} {is_back}: import {each.import_id}.")
    if len(earlier) > _VERSIONS_TOLD:
        say(f"The same holds for {len(earlier) - _VERSIONS_TOLD:,} more files.")
    for source, later in left_out[:_VERSIONS_TOLD]:
        say(
            f"Import {later} has since replaced {source}, and stays. Undoing it would bring this delivery's version back."
        )
    if undone.kept:
        say(f"{undone.kept:,} stay, because another file holds them too or a later change revised them.")
    if dry_run:
        say("This was a dry run: nothing was stored.")
