"""The service, and the commands with which the keeper looks after it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from store.errors import SunspotError
from sunspotdb.cli.common import Json, checking_options, group, log_with_times, notify, open_database, print_json, say

if TYPE_CHECKING:
    from scheduler.cron import Cron
    from scheduler.service import Service
    from store.database import Database

app = group()
Out = Annotated[Path | None, Option(metavar="DIR", help="Where releases go. Default: SUNSPOTDB_HOME/releases.")]
Keep = Annotated[int | None, Option(min=1, metavar="N", help="Keep only the newest N releases' folders.")]
Settle = Annotated[float, Option(min=0, metavar="SECONDS", help="Take a file once it is this long unchanged.")]
Poll = Annotated[float, Option(min=0.1, metavar="SECONDS", help="How often to look for work.")]


@dataclass(frozen=True)
class Folders:
    inbox: Path | None
    out: Path
    backups: Path | None

    def __post_init__(self) -> None:
        for option, written in (("--out", self.out), ("--backups", self.backups)):
            if self.inbox and written and written.resolve().is_relative_to(self.inbox.resolve()):
                raise typer.BadParameter(f"{option} must lie outside --inbox, or its files would be imported.")


@app.command()
def schedule(
    cron: Annotated[str, Option(metavar="EXPR", help="When to publish, like '0 6 * * *' or @daily.")],
    inbox: Annotated[Path | None, Option(metavar="DIR", help="Import the files that are left here.")] = None,
    out: Out = None,
    keep: Keep = None,
    backups: Annotated[
        Path | None, Option(metavar="DIR", help="Write a dated backup here after changes, and thin out old ones.")
    ] = None,
    timezone: Annotated[str, Option(metavar="ZONE", help="The time zone of --cron.")] = "UTC",
    once: Annotated[bool, Option("--once", help="Do what is due, then exit.")] = False,
    settle: Settle = 5,
    poll: Poll = 5,
) -> None:
    """Import from an inbox, publish on a schedule, and back up. Messages go to the URLs in SUNSPOTDB_NOTIFY."""
    from scheduler.cron import Cron

    with checking_options():
        trigger = Cron(cron, timezone)
    database = open_database()
    folders = Folders(inbox, out or database.settings.home / "releases", backups)
    log_with_times()
    service = service_of(database, trigger, folders, keep=keep, settle=settle, poll=poll)
    if not once:
        service.run()
    elif not service.run_once():
        raise typer.Exit(1)


def service_of(
    database: "Database",
    cron: "Cron",
    folders: Folders,
    *,
    keep: int | None,
    settle: float,
    poll: float,
    follows_keeper: bool = False,
) -> "Service":
    from compositor.releases.folder import state as folder_state
    from scheduler.inbox import Inbox
    from scheduler.messages import addresses
    from scheduler.messages.messenger import Messenger
    from scheduler.output import Output
    from scheduler.service import Service
    from scheduler.troubles import Subject
    from scheduler.work import Worker
    from sunspotdb import publishing

    output = Output(
        folder=folders.out,
        publish=lambda: publishing.publish(database, folders.out, keep),
    )
    inbox = Inbox(folders.inbox, settle) if folders.inbox else None
    optional = {Subject.INBOX: folders.inbox, Subject.BACKUPS: folders.backups}
    return Service(
        Worker(database, cron, output, inbox, folders.backups, poll, follows_keeper),
        Messenger(
            database,
            addresses.from_environment(),
            unpublished=lambda connection: folder_state.unpublished(connection, folders.out),
            switched_off=[subject for subject, given in optional.items() if not given],
        ),
    )


@app.command()
def notify_test() -> None:
    """Send a test message to each of the Apprise URLs in SUNSPOTDB_NOTIFY."""
    from scheduler.messages import addresses

    listed = addresses.from_environment()
    if not listed:
        raise SunspotError("SUNSPOTDB_NOTIFY is not set. Put one or more Apprise URLs in it, with spaces between.")
    all_sent = True
    for address in listed:
        if error := address.send("sunspotdb: a test", "This is a test. Messages to the keeper arrive here."):
            notify(f"Error: {error}")
            all_sent = False
        else:
            say(f"{address} took the message.")
    raise typer.Exit(0 if all_sent else 1)


@app.command()
def lost_messages() -> None:
    """Show the messages that the service gave up sending. `status` fails until they have been read here."""
    from scheduler.messages import outbox

    with open_database().transaction() as connection:
        lost = outbox.read_lost(connection)
        for noted_at, message in lost:
            say(f"{noted_at:%Y-%m-%d %H:%M} UTC, {message.title}\n{message.body}\n")
    if not lost:
        say("No lost message is unread.")


@app.command()
def accept_folder(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The inbox, or the folder of releases or of backups.")],
) -> None:
    """Let the service start afresh in a folder that vanished, as after a change of disk."""
    from scheduler import folders

    with open_database().transaction() as connection:
        folders.accept(connection, folder)
    say(f"The service takes {folder} as it is, and fills it at its next look.")


@app.command()
def status(as_json: Json = False) -> None:
    """Show the archive, the last release and the schedule. Exits with 1 on a failure."""
    from scheduler.status import read

    now = read(open_database())
    if as_json:
        print_json(now)
    else:
        span = f" by {now.observers:,} observers, {now.first_day} to {now.last_day}" if now.drawings else ""
        say(f"Archive:  {now.drawings:,} drawings{span}; {now.quarantined:,} rows in quarantine")
        say(f"Release:  {f'{now.version}, of {now.released_at:%Y-%m-%d %H:%M} UTC' if now.version else 'none'}")
        say(f"Next run: {f'{now.next_run:%Y-%m-%d %H:%M} UTC, by {now.cron}' if now.cron else 'no scheduler has run'}")
        say(f"Backups:  {now.backups_warning or now.backups}")
        if now.files_refused_this_week:
            say(f"Inbox:    {now.files_refused_this_week:,} file(s) refused in the last 7 days")
        for failure in now.failures:
            say(f"FAILURE:  {failure}")
    raise typer.Exit(1 if now.failures else 0)
