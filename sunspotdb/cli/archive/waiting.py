"""The commands that list what needs a person, and the one that dismisses it."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from store.errors import SunspotError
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
_IS_A_ROW = "SELECT 1 FROM findings WHERE finding_id = %s AND severity = 'error'"


@app.command()
def quarantine(as_json: Json = False) -> None:
    """List the rows that wait to be mended."""
    query = """
        SELECT finding_id, concat_ws(', sheet ', source, sheet) AS source, line, fields ->> 'observer' AS observer,
               fields ->> 'day' AS day, message FROM quarantine ORDER BY finding_id
    """
    print_query(query, as_json=as_json)


@app.command()
def doubts(as_json: Json = False) -> None:
    """List the drawings whose counts may be a slip. A month in doubt is listed once, by its first drawing."""
    query = """
        SELECT drawing_id, observer, day, groups, spots, concat_ws(', sheet ', source, sheet) AS source, line, message
        FROM (SELECT *, row_number() OVER (PARTITION BY kind, message ORDER BY day, drawing_id) AS place FROM doubts) d
        WHERE kind <> 'fits another month' OR place = 1 ORDER BY day, drawing_id
    """
    print_query(query, as_json=as_json)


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
    with open_database().transaction() as connection:
        if not connection.exec_driver_sql("SELECT 1 FROM imports WHERE import_id = %s", (import_id,)).first():
            raise SunspotError(f"There is no import {import_id}. `sunspotdb imports` lists them.")
    query = "SELECT finding_id, sheet, line, severity, kind, message FROM findings WHERE import_id = %s ORDER BY 1"
    print_query(query, [import_id], as_json=as_json)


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
    from etl.edits import attention, corrections

    told = []
    with open_database().transaction() as connection:
        for number in dict.fromkeys(finding_ids):
            if attention.listed(connection, attention.Selection(attention.Need.WARNING, number), 1):
                corrections.dismiss_warning(connection, number, reason)
                told.append(f"Dismissed the warning of finding {number}.")
            elif connection.exec_driver_sql(_IS_A_ROW, (number,)).first():
                corrections.mend(connection, number, None, reason)
                told.append(f"Dismissed the row of finding {number}.")
            else:
                raise SunspotError(
                    f"Finding {number} is neither a warning that waits nor a row in quarantine. "
                    "`sunspotdb warnings` and `sunspotdb quarantine` list them."
                )
    say("\n".join(told))


def _waiting(need: str, import_id: int | None = None) -> "list[Item]":
    from etl.edits import attention

    with open_database().transaction() as connection:
        return attention.listed(connection, attention.Selection(attention.Need(need), import_id=import_id), LARGEST_ID)


def _source(item: "Item") -> str:
    return f"{item.source}, sheet {item.sheet}" if item.sheet else item.source
