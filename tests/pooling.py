"""Connections that outlive their `close()`, as they do behind a pooler in session mode.

The product opens a connection for each transaction. A new server process has to read the catalogue anew, which takes
longer than most of a test's statements. Tests of connections themselves ask for the fixture `unpooled`.
"""

import threading
from collections import defaultdict
from functools import cache, partial

import psycopg
from psycopg import pq
from psycopg.conninfo import conninfo_to_dict

_connect = psycopg.connect


@cache
def _target(address):
    parameters = conninfo_to_dict(address)
    return tuple(parameters.get(name) for name in ("host", "port", "user", "dbname"))


def _succeeds(session, statement):
    try:
        return session.exec_(statement).status in (pq.ExecStatus.COMMAND_OK, pq.ExecStatus.EMPTY_QUERY)
    except psycopg.OperationalError:
        return False


class _Lent(psycopg.Connection):
    def close(self):
        """Give the session back as good as new: without settings, locks or temporary tables."""
        is_idle = not self.closed and self.pgconn.transaction_status == pq.TransactionStatus.IDLE
        if is_idle and _succeeds(self.pgconn, b"DISCARD ALL"):
            session, self.pgconn = self.pgconn, pq.PGconn.connect(b"not an address")
            self._closed = True
            self.give_back(session)
        super().close()


class Pool:
    """Keeps the sessions of the databases that were added. Any other login, port or database connects as usual."""

    def __init__(self):
        self._lock = threading.Lock()
        self._idle = {}  # By target, and then by the whole address, which may name the application too.

    def add(self, url):
        with self._lock:
            self._idle[_target(url)] = defaultdict(list)

    def end_sessions(self, url=None):
        """End the idle sessions of one database, or of all."""
        with self._lock:
            for target, by_address in self._idle.items():
                while by_address and (url is None or target == _target(url)):
                    for session in by_address.popitem()[1]:
                        session.finish()

    def connect(self, address="", *, autocommit=False, **options):
        if options or _target(address) not in self._idle:
            return _connect(address, autocommit=autocommit, **options)
        session = self._take(address)
        connection = _Lent(session) if session else _Lent.connect(address)
        connection.autocommit = autocommit
        connection.give_back = partial(self._keep, address)
        return connection

    def _take(self, address):
        with self._lock:
            idle = self._idle[_target(address)][address]
            while idle:
                if _succeeds(session := idle.pop(), b""):
                    return session
                session.finish()
        return None

    def _keep(self, address, session):
        with self._lock:
            self._idle[_target(address)][address].append(session)
