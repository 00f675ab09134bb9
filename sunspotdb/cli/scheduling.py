"""The `schedule` and `status` commands."""

import logging
import time
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from sunspotdb.cli.common import Json, checking_options, group, open_database, print_json, say

app = group()


@app.command()
def schedule(
    cron: Annotated[str, Option(metavar="EXPR", help="When to publish, like '0 6 * * *' or @daily.")],
    inbox: Annotated[Path | None, Option(metavar="DIR", help="Import the files that are left here.")] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where releases go. Default: SUNSPOTDB_HOME/releases.")
    ] = None,
    keep: Annotated[int | None, Option(min=1, metavar="N", help="Keep only the newest N releases' folders.")] = None,
    timezone: Annotated[str, Option(metavar="ZONE", help="The time zone of --cron.")] = "UTC",
    once: Annotated[bool, Option("--once", help="Do what is due, then exit.")] = False,
    settle: Annotated[float, Option(min=0, metavar="SECONDS", help="Take a file once it is this long unchanged.")] = 5,
    poll: Annotated[float, Option(min=0.1, metavar="SECONDS", help="How often to look for work.")] = 5,
) -> None:
    """Import from an inbox, and publish on a schedule."""
    from scheduler.cron import Cron
    from scheduler.inbox import Inbox
    from scheduler.service import Service
    from sunspotdb.publishing import publish_latest

    with checking_options():
        trigger = Cron(cron, timezone)
    database = open_database()
    folder = out or database.settings.home / "releases"
    if inbox and folder.resolve().is_relative_to(inbox.resolve()):
        raise typer.BadParameter("--out must lie outside --inbox, or the releases would be imported.")
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ", level=logging.ERROR, force=True)
    logging.getLogger("scheduler").setLevel(logging.INFO)
    service = Service(
        database, trigger, lambda: publish_latest(database, folder, keep), Inbox(inbox, settle) if inbox else None, poll
    )
    if not once:
        service.run()
    elif not service.run_once():
        raise typer.Exit(1)


@app.command()
def status(as_json: Json = False) -> None:
    """Show the archive, the last release and the schedule. Exits with 1 on a failure."""
    from scheduler.status import read

    with open_database().transaction() as connection:
        now = read(connection)
    if as_json:
        print_json(now)
    else:
        span = f" by {now.observers:,} observers, {now.first_day} to {now.last_day}" if now.drawings else ""
        say(f"Archive:  {now.drawings:,} drawings{span}; {now.quarantined:,} rows in quarantine")
        say(f"Release:  {f'{now.version}, of {now.released_at:%Y-%m-%d %H:%M} UTC' if now.version else 'none'}")
        say(f"Next run: {f'{now.next_run:%Y-%m-%d %H:%M} UTC, by {now.cron}' if now.cron else 'no scheduler has run'}")
        if now.files_refused_this_week:
            say(f"Inbox:    {now.files_refused_this_week:,} file(s) refused in the last 7 days")
        for failure in now.failures:
            say(f"FAILURE:  {failure}")
    raise typer.Exit(1 if now.failures else 0)
