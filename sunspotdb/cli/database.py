"""The `db` commands."""

from typing import Annotated

import typer

from sunspotdb.cli.common import group, notify, open_database, say

app = group("The database's upkeep.")


@app.command()
def url(
    tcp: Annotated[
        bool,
        typer.Option("--tcp", help="For DBeaver: let the embedded server listen on loopback, and show its password."),
    ] = False,
    show_password: Annotated[bool, typer.Option("--show-password", help="Keep SUNSPOTDB_URL's password in.")] = False,
) -> None:
    """Print a URL for psql, pandas and other clients. The embedded server runs until `db stop`."""
    database = open_database()
    with database.connection() as connection:
        database.upgrade(connection)
    shown = database.url(tcp=tcp, password=show_password or database.server is not None)
    if shown != database.url(tcp=tcp):
        notify("The password is left out. Put it in PGPASSWORD or ~/.pgpass, or give --show-password.")
    say(shown)


@app.command()
def stop() -> None:
    """Stop the embedded server. The next command starts it again."""
    server = open_database().server
    if server is None:
        notify("SUNSPOTDB_URL names an external server, which is left running.")
    else:
        notify("Stopped the embedded server." if server.stop() else "The embedded server was not running.")


@app.command()
def upgrade() -> None:
    """Create or migrate the schema. Every other command does so too, when needed."""
    from store import migrate

    with open_database().transaction() as connection:
        say(f"The schema is at version {migrate.current(connection)}.")
