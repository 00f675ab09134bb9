"""The commands that serve the site: `start` with the service, and `serve` without."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from store.errors import SunspotError
from sunspotdb.cli.common import checking_options, group, log_with_times, open_database, say
from sunspotdb.cli.keeping.scheduling import Folders, Keep, Out, Poll, Settle, service_of

if TYPE_CHECKING:
    from socket import socket

    from sunspotdb.site.context import Options

app = group()
_HOST, _PORT = "127.0.0.1", 8000
Host = Annotated[str, Option(metavar="ADDRESS", help="Where to listen; 0.0.0.0 is everywhere.")]
Port = Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes any free port.")]
PublicSql = Annotated[bool, Option("--public-sql", help="Let every visitor run read-only SQL.")]
Url = Annotated[
    str | None,
    Option(
        "--url",
        metavar="URL",
        envvar="SUNSPOTDB_SITE_URL",
        help="The public address behind a proxy, like https://example.org/sunspots.",
    ),
]
BehindProxy = Annotated[
    bool,
    Option(
        "--behind-proxy",
        envvar="SUNSPOTDB_BEHIND_PROXY",
        help="Believe the headers X-Forwarded-For, -Proto, -Host and -Prefix.",
    ),
]


@app.command()
def start(
    host: Host = _HOST,
    port: Port = _PORT,
    public_sql: PublicSql = False,
    url: Url = None,
    behind_proxy: BehindProxy = False,
    backups: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            envvar="SUNSPOTDB_BACKUPS",
            help="Where backups go; best on another disk. Default: SUNSPOTDB_HOME/backups.",
        ),
    ] = None,
    inbox: Annotated[
        Path | None, Option(metavar="DIR", help="Import the files that are left here. Default: SUNSPOTDB_HOME/inbox.")
    ] = None,
    out: Out = None,
    keep: Keep = None,
    settle: Settle = 5,
    poll: Poll = 5,
) -> None:
    """Run a network: the site, and the service that imports, publishes and backs up. The rest is set in a browser."""
    from scheduler import timetable
    from store.accounts import first_keeper
    from sunspotdb.site.serving import server

    database = open_database()
    home = database.settings.home
    folders = Folders(inbox or home / "inbox", out or home / "releases", backups or home / "backups")
    with _alone_in(home), _listening(host, port, public_sql, url, behind_proxy) as (listener, options):
        with database.transaction() as connection:
            cron, is_set_up = timetable.chosen(connection), timetable.is_set_up(connection)
            invited = first_keeper.invite(connection)
        service = service_of(database, cron, folders, keep=keep, settle=settle, poll=poll, follows_keeper=True)
        visit = server.address_to_visit(listener, options)
        lines = [
            _serving_on(server.address(listener, options), options),
            f"Inbox:    {folders.inbox}\nReleases: {folders.out}\nBackups:  {folders.backups}",
        ]
        if not is_set_up:
            lines.append("Nothing is released by the schedule until the keeper has set the network up.")
        if invited:
            account, token = invited
            lines.append(f"Choose a password for the account {account.name} here. The link works once, for a week.")
            lines.append(f"{visit}invitation/{token}")
        else:
            lines.append(f"The keeper's pages are at {visit}keeper")
        with server.serving(database, options, listener) as site:
            service.run(beside=[site], announce=lambda: _announce("\n".join(lines)))


@app.command()
def serve(
    host: Host = _HOST,
    port: Port = _PORT,
    public_sql: PublicSql = False,
    url: Url = None,
    behind_proxy: BehindProxy = False,
) -> None:
    """Serve the network's site: the series, its sources, SQL and HAPI."""
    from sunspotdb.site.serving import server

    with _listening(host, port, public_sql, url, behind_proxy) as (listener, options):
        server.serve(open_database(), options, listener, lambda address: _announce(_serving_on(address, options)))


@contextmanager
def _listening(
    host: str, port: int, public_sql: bool, url: str | None, behind_proxy: bool
) -> Iterator[tuple["socket", "Options"]]:
    from sunspotdb.site.context import Options
    from sunspotdb.site.serving import addresses, server

    with checking_options():
        public_url = addresses.PublicUrl.parse(url) if url else None
    log_with_times()
    with server.listen(host, port) as listener:
        any_host = not addresses.is_loopback(listener.getsockname()[0])
        yield listener, Options(public_sql=public_sql, url=public_url, behind_proxy=behind_proxy, any_host=any_host)


@contextmanager
def _alone_in(home: Path) -> Iterator[None]:
    """Refuse a second `start` in this home folder. The system frees the lock when the process ends, however it does."""
    from filelock import FileLock, Timeout

    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = FileLock(home / "start.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise SunspotError(
            f"`sunspotdb start` is already running in {home}. Stop that one first, "
            "or give another network its own SUNSPOTDB_HOME and --port."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _serving_on(address: str, options: "Options") -> str:
    return f"Serving on {address}" + (f" as {options.url}" if options.url else "") + " (Ctrl-C stops it)"


def _announce(text: str) -> None:
    say(text)
    sys.stdout.flush()
