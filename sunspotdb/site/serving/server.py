"""The process that serves the site."""

import errno
import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from flask import Flask
from waitress import wasyncore
from waitress.server import BaseWSGIServer

from store import network
from store.database import Database
from store.errors import SunspotError, Unreachable
from store.visitors.login import SqlOffError
from sunspotdb.site import create_app
from sunspotdb.site.context import Options
from sunspotdb.site.serving import clients
from sunspotdb.site.sql import querying

_CLOSING = 2  # Seconds.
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
    """Serve until SIGTERM or Ctrl-C, and then give open requests five seconds. `announce` is told the address."""
    with suppress(KeyboardInterrupt):
        server = _ready(database, options, listener)
        announce(address(listener, options))
        server.run()


@contextmanager
def serving(database: Database, options: Options, listener: socket.socket) -> Iterator[threading.Thread]:
    """Serve in a thread for the length of the block. At its end, open requests get five seconds."""
    server = _ready(database, options, listener)
    thread = threading.Thread(target=server.run, name="site", daemon=True)
    thread.start()
    try:
        yield thread
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))  # type: ignore[attr-defined]
        thread.join(_CLOSING)


def _ready(database: Database, options: Options, listener: socket.socket) -> BaseWSGIServer:
    app = create_app(database, options)
    _prepare(app, database, options)
    return clients.server(app, listener, behind_proxy=options.behind_proxy)


def _prepare(app: Flask, database: Database, options: Options) -> None:
    """Start and upgrade the database now, so that no visitor waits for that, and a wrong setting shows at once."""
    try:
        with database.connection() as connection:
            database.upgrade(connection)
            app.config["NETWORK"] = network.read(connection)
        if options.public_sql:
            querying.prepare(app)
    except SqlOffError as refusal:
        _log.warning("%s", refusal)
    except Unreachable as error:
        _log.warning("%s The site answers 503 until the database is back.", error)


def address(listener: socket.socket, options: Options) -> str:
    """Where the site listens."""
    host, port = listener.getsockname()[:2]
    return _url(host, port) + (options.url.path if options.url else "") + "/"


def address_to_visit(listener: socket.socket, options: Options) -> str:
    """An address that a browser can open. 0.0.0.0, which stands for all of the machine's, becomes 127.0.0.1."""
    host, port = listener.getsockname()[:2]
    return str(options.url) if options.url else _url({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port) + "/"


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
