"""The process that serves the site."""

import errno
import logging
import os
import socket
from collections.abc import Callable
from contextlib import suppress

from flask import Flask

from store.database import Database
from store.errors import SunspotError, Unreachable
from store.visitors.login import SqlOffError
from sunspotdb.site import clients, create_app, querying
from sunspotdb.site.context import Options

_log = logging.getLogger(__name__)


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    except (socket.gaierror, UnicodeError):
        raise SunspotError(f"{host!r} is no address. Give --host one of this machine's, such as 127.0.0.1.") from None
    try:
        return socket.create_server((str(address[0]), port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise SunspotError(f"Port {port} is taken. Stop what listens there, or choose another --port.") from None
        raise SunspotError(f"Cannot listen on {host}, port {port}: {os.strerror(error.errno or 0)}.") from None


def serve(database: Database, options: Options, listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Until SIGTERM or Ctrl-C, after which the requests in hand get five seconds. `announce` is told the address."""
    with suppress(KeyboardInterrupt):
        app = create_app(database, options)
        _prepare(app, database, options)
        server = clients.server(app, listener, behind_proxy=options.behind_proxy)
        announce(_address(listener) + (options.url.path if options.url else "") + "/")
        server.run()


def _prepare(app: Flask, database: Database, options: Options) -> None:
    """Start and upgrade it now, so that no visitor waits for that, and a wrong setting shows at once."""
    try:
        with database.connection() as connection:
            database.upgrade(connection)
        if options.public_sql:
            querying.prepare(app)
    except SqlOffError as refusal:
        _log.warning("%s", refusal)
    except Unreachable as error:
        _log.warning("%s The site answers 503 until the database is back.", error)


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if listener.family == socket.AF_INET6 else f"http://{host}:{port}"
