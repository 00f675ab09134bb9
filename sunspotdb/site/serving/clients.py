"""Waitress, made to spend little on a client that is slow, or sends what the site will refuse.

Waitress stores a whole body before the application hears of it. So a large one is held up after its headers, until
its sender is known to be a digitiser.
"""

import socket
import sys
import threading
import time
from contextlib import suppress

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer, create_server

from sunspotdb.site import context
from sunspotdb.site.accounts import sessions
from sunspotdb.site.serving import guards

_CLIENTS = 200  # At once. Each can have a thread, so that none waits for one; `seats.py` says how many work.
_PATIENCE = 30.0  # Seconds that a client may be silent, or fall behind the slowest rate.
_SLOWEST_RATE = 2_000  # Bytes a second.


def server(app: Flask, listener: socket.socket, *, behind_proxy: bool = False) -> BaseWSGIServer:
    made = create_server(
        app,
        sockets=[listener],
        threads=_CLIENTS,
        connection_limit=_CLIENTS,
        max_request_header_size=guards.SMALL_BODY,
        max_request_body_size=sys.maxsize,  # `_Client` sees to it, and the refusal is a page of the site.
        channel_request_lookahead=1,  # So that a request learns that its sender has hung up.
        clear_untrusted_proxy_headers=not behind_proxy,
        asyncore_use_poll=True,  # select() fails once an upload's files have taken a thousand descriptors.
        ident="sunspotdb",
    )
    assert isinstance(made, BaseWSGIServer)
    made.channel_class = type("Client", (_Client,), {"app": app})
    return made


class _Client(HTTPChannel):
    app: Flask
    requests: list[HTTPRequestParser]
    requests_lock: threading.Lock
    _admitted: HTTPRequestParser | None = None
    _is_held_up = False
    _is_refused = False
    _gone_at: float | None = None
    """The time at which the client is dropped as too slow. None while the client waits for the site."""

    def readable(self) -> bool:
        """Drop a client that is too slow, and read nothing from one that is held up. Waitress asks every second."""
        if self._is_held_up or (self.requests and not self.total_outbufs_len):
            self._gone_at = None
        elif (gone_at := self._gone_at) is None:
            self._gone_at = time.monotonic() + _PATIENCE
        elif time.monotonic() > gone_at:
            self._shut(socket.SHUT_RDWR)
        return not self._is_held_up and super().readable()

    def service(self) -> None:
        super().service()
        self._gone_at = None

    def send(self, data: bytes, do_close: bool = True) -> int:
        sent = super().send(data, do_close)
        self._credit(sent)
        return sent

    def received(self, data: bytes) -> bool:
        if self._is_refused:
            return True
        self._credit(len(data))
        result = super().received(data)
        if request := self.request:
            size = max(request.content_length, request.body_bytes_received)
            if size > guards.LARGEST_BODY:
                self._refuse(request)
            elif size > guards.SMALL_BODY and request is not self._admitted:
                self._is_held_up = True
                threading.Thread(target=self._judge, args=[request], daemon=True).start()
        return result

    def handle_close(self) -> None:
        """Close only our side after a refusal, since a client that is still sending would lose the answer to a reset."""
        if self._is_refused and self.will_close:
            self.will_close = False
            self._shut(socket.SHUT_WR)
        else:
            super().handle_close()

    def _judge(self, request: HTTPRequestParser) -> None:
        if self._is_a_digitisers(request.headers.get("COOKIE", "")):
            self._admitted = request
        else:
            self._refuse(request)
        self._is_held_up = False
        self.server.pull_trigger()

    def _is_a_digitisers(self, cookies: str) -> bool:
        with suppress(Exception), self.app.test_request_context(environ_overrides={"HTTP_COOKIE": cookies}):
            context.take_a_seat()
            account = sessions.account()
            return account is not None and account.is_digitiser
        return False  # The site's own answer says what is wrong with the database.

    def _refuse(self, request: HTTPRequestParser) -> None:
        """Pass the request to the site without its body, and with a length that no route accepts."""
        request.close()
        request.body_rcv = None
        request.headers = {**request.headers, "CONTENT_LENGTH": str(guards.LARGEST_BODY + 1), "CONNECTION": "close"}
        with self.requests_lock:
            self._is_refused, self.request = True, None
            self.requests.append(request)
            if len(self.requests) == 1:
                self.server.add_task(self)  # type: ignore[arg-type]  # Its stubs are wrong.

    def _credit(self, size: int) -> None:
        if (gone_at := self._gone_at) is not None:
            self._gone_at = min(gone_at + size / _SLOWEST_RATE, time.monotonic() + _PATIENCE)

    def _shut(self, direction: int) -> None:
        with suppress(OSError):
            if self.socket:
                self.socket.shutdown(direction)
