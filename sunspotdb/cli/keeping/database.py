"""The `db` commands."""

import os
import sys
from pathlib import Path
from typing import Annotated, Literal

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


@app.command()
def backup(
    target: Annotated[
        str, typer.Argument(metavar="FILE|FOLDER/", help="The file to make, or a folder for a dated one.")
    ],
) -> None:
    """Write the whole database to one file, while others go on working."""
    from scheduler import backups, folders
    from scheduler.status import require_database
    from scheduler.troubles import Subject
    from store import migrate
    from store.backups import holds_accounts

    database = open_database()
    require_database(database)
    is_folder = target.endswith(("/", os.sep)) or Path(target).is_dir()
    file = backups.dated_name(Path(target)) if is_folder else Path(target)
    rows = backups.write(database, file)
    say(f"Wrote {rows:,} rows to {file}.")
    with database.connection() as connection:
        if not holds_accounts(connection):
            notify("It holds no accounts of the site, which only the database's owner can read.")
        is_current = migrate.current(connection) == migrate.head()  # A backup never migrates.
        if is_current and (loss := folders.loss(connection, Subject.BACKUPS, file.parent)):
            notify(f"Warning: it may be on the wrong disk. {loss}")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file from `db backup`, or one of the service's.")],
    without_lost_sheets: Annotated[
        bool, typer.Option("--without-lost-sheets", help="Go on where pictures of scans are missing or damaged.")
    ] = False,
) -> None:
    """Fill an empty database from a backup, on any supported PostgreSQL."""
    from store import backups

    with open_database().connection() as connection:
        rows, lost = backups.restore(connection, file, without_lost_sheets=without_lost_sheets)
    say(f"Restored {rows:,} rows. Logins are not part of a backup: make them again with `db add-user`.")
    if lost:
        notify(f"Warning: of the pictures of scans, {lost:,} could not be restored. Their counts and marks are kept.")


@app.command()
def add_user(
    name: str,
    role: Annotated[Literal["researcher", "digitiser"], typer.Option(help="Reads; or also imports and corrects.")],
    timeout: Annotated[int, typer.Option(min=0, metavar="SECONDS", help="A researcher's longest query.")] = 60,
) -> None:
    """Create a login, or change its role and password.

    The password is asked for, or read from standard input.
    """
    from store import roles

    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    database = open_database()
    with database.transaction() as connection:
        roles.add_login(connection, name, role, password, timeout)
    notify(f"{name} is a {role}, and logs in with the password and this SUNSPOTDB_URL:")
    say(database.url(tcp=True, password=False, login={"user": name}))


@app.command()
def remove_user(name: str) -> None:
    """Remove a login that `db add-user` made. What it imported stays."""
    from store import roles

    with open_database().transaction() as connection:
        roles.remove_login(connection, name)
    say(f"Removed the login {name}.")


@app.command()
def dictionary() -> None:
    """Print what each view, column and function means, as Markdown."""
    from store.querying.dictionary import as_markdown

    with open_database().transaction() as connection:
        say(as_markdown(connection))
