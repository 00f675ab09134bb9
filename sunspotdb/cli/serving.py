"""The `serve` command."""

import sys
from typing import Annotated

from typer import Option

from sunspotdb.cli.common import checking_options, group, log_with_times, open_database, say

app = group()


@app.command()
def serve(
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen; 0.0.0.0 is everywhere.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8000,
    public_sql: Annotated[bool, Option("--public-sql", help="Let every visitor run read-only SQL.")] = False,
    url: Annotated[
        str | None,
        Option(
            "--url",
            metavar="URL",
            envvar="SUNSPOTDB_SITE_URL",
            help="The public address behind a proxy, like https://example.org/sunspots.",
        ),
    ] = None,
    behind_proxy: Annotated[
        bool,
        Option(
            "--behind-proxy",
            envvar="SUNSPOTDB_BEHIND_PROXY",
            help="Believe the headers X-Forwarded-For, -Proto, -Host and -Prefix.",
        ),
    ] = False,
) -> None:
    """Serve the network's site: the series, its sources, SQL and HAPI."""
    from sunspotdb.site import addresses, server
    from sunspotdb.site.context import Options

    with checking_options():
        public_url = addresses.PublicUrl.parse(url) if url else None

    def announce(address: str) -> None:
        say(f"Serving on {address}" + (f" as {public_url}" if public_url else "") + " (Ctrl-C stops it)")
        sys.stdout.flush()

    log_with_times()
    with server.listen(host, port) as listener:
        any_host = not addresses.is_loopback(listener.getsockname()[0])
        options = Options(public_sql=public_sql, url=public_url, behind_proxy=behind_proxy, any_host=any_host)
        server.serve(open_database(), options, listener, announce)
