"""The commands that list what needs a person, and the one that dismisses it."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from store.errors import SunspotError
from store.querying import archive_listings
from sunspotdb.cli.common import (
    LARGEST_ID,
    Json,
    Reason,
    group,
    open_database,
    print_query,
    print_records,
    say,
)

if TYPE_CHECKING:
    from etl.edits.attention import Item

app = group()


@app.command()
def quarantine(as_json: Json = False) -> None:
    """List the rows that wait to be mended."""
    print_query(archive_listings.QUARANTINE, as_json=as_json)


@app.command()
def doubts(as_json: Json = False) -> None:
    """List the drawings whose counts may be a slip. A month in doubt is listed once, by its first drawing."""
    print_query(archive_listings.DOUBTS, as_json=as_json)


@app.command()
def slips(as_json: Json = False) -> None:
    """List the drawings that only the last run doubts."""
    header = "drawing_id", "observer", "day", "source", "line", "message"
    rows = [
        (item.number, item.fields.get("observer"), item.fields.get("day"), _source(item), item.line, item.message)
        for item in _waiting("slip")
    ]
    print_records(header, rows, as_json=as_json)


@app.command()
def warnings(
    import_id: Annotated[
        int | None, Option("--import", metavar="N", min=1, max=LARGEST_ID, help="Only those of this import.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the warnings that wait for a person."""
    header = "finding_id", "import_id", "source", "line", "drawing_id", "message"
    rows = [
        (item.number, item.import_id, _source(item), item.line, item.drawing and item.drawing.drawing_id, item.message)
        for item in _waiting("warning", import_id)
    ]
    print_records(header, rows, as_json=as_json)


@app.command()
def findings(
    import_id: Annotated[int, Argument(min=1, max=LARGEST_ID, help="As `sunspotdb imports` lists it.")],
    as_json: Json = False,
) -> None:
    """List all that the checks found in an import."""
    from etl.edits import attention

    with open_database().transaction() as connection:
        if not attention.is_an_import(connection, import_id):
            raise SunspotError(f"There is no import {import_id}. `sunspotdb imports` lists them.")
    print_query(archive_listings.FINDINGS_OF_AN_IMPORT, [import_id], as_json=as_json)


@app.command()
def dismiss(
    finding_ids: Annotated[
        list[int],
        Argument(metavar="FINDING...", min=1, max=LARGEST_ID, help="As `warnings` or `quarantine` lists it."),
    ],
    reason: Reason,
) -> None:
    """Dismiss warnings, or rows that are no drawings.

    No drawing changes. If one of the numbers does not wait, none is dismissed.
    """
    from etl.edits import mending

    with open_database().transaction() as connection:
        dismissed = mending.dismiss(connection, finding_ids, reason)
    for number, kind in dismissed.items():
        say(f"Dismissed the {kind} of finding {number}.")


def _waiting(need: str, import_id: int | None = None) -> "list[Item]":
    from etl.edits import attention

    with open_database().transaction() as connection:
        return attention.listed(connection, attention.Selection(attention.Need(need), import_id=import_id), LARGEST_ID)


def _source(item: "Item") -> str:
    return f"{item.source}, sheet {item.sheet}" if item.sheet else item.source
