"""The `accounts` commands."""

import os
from typing import Annotated, Literal

import typer

from sunspotdb.cli.common import Json, group, open_database, print_json, print_table, say

app = group("Who can sign in to the site.")
_LISTED = "name", "role", "has_password", "invited_until"


@app.command()
def invite(
    name: str,
    role: Annotated[
        Literal["keeper", "digitiser", "researcher"] | None,
        typer.Option(help="Runs the network; adds and mends; or only queries."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Make an account, or reset its password. Prints a link that works once, for a week."""
    from store import accounts

    with open_database().transaction() as connection:
        account, token = accounts.invite(connection, name, accounts.Role(role) if role else None)
    path = f"/invitation/{token}"
    if as_json:
        print_json({"name": account.name, "role": account.role, "path": path})
    else:
        site = os.environ.get("SUNSPOTDB_SITE_URL", "").rstrip("/")
        say(f"{account.name} is a {account.role}, and chooses a password here. The link works once, for a week.")
        say(site + path if site else f"Put your site's address before it: {path}")


@app.command("list")
def listing(as_json: Json = False) -> None:
    """Show the accounts."""
    from store import accounts

    with open_database().transaction() as connection:
        rows = accounts.listing(connection)
    if as_json:
        print_json([{key: getattr(row, key) for key in _LISTED} for row in rows])
        return
    table = []
    for row in rows:
        waiting = f"invited until {row.invited_until:%Y-%m-%d %H:%M} UTC" if row.is_invited else "invite again"
        table.append([row.name, row.role, "active" if row.has_password else waiting])
    print_table(["name", "role", "state"], table)


@app.command("role")
def change_role(name: str, role: Literal["keeper", "digitiser", "researcher"]) -> None:
    """Give an account another role. Its password stays."""
    from store import accounts

    with open_database().transaction() as connection:
        accounts.change_role(connection, name, accounts.Role(role))
    say(f"{name} is a {role}.")


@app.command()
def remove(name: str) -> None:
    """Remove an account, and end its sign-ins. Its work stays in the archive."""
    from store import accounts

    with open_database().transaction() as connection:
        accounts.remove(connection, name)
    say(f"Removed the account {name}.")
