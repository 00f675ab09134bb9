"""The `sql` command."""

import sys
from typing import Annotated

import typer

from store.files.spreadsheet import write_csv
from sunspotdb.cli.common import Csv, Json, group, open_database, print_query

app = group()


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="One SELECT statement, or - to read it from standard input.")],
    as_csv: Csv = False,
    as_json: Json = False,
    raw: Annotated[bool, typer.Option("--raw", help="In CSV, put no ' before text that looks like a formula.")] = False,
) -> None:
    """Run a read-only query."""
    from store.querying.query import as_text

    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig", errors="replace")
    if as_csv:
        with open_database().transaction() as connection:
            result = as_text(connection, query)
        unguarded = {at for at, numeric in enumerate(result.numeric) if raw or numeric}
        write_csv(sys.stdout, result.columns, result.rows, unguarded)
    else:
        print_query(query, as_json=as_json)
