"""SIGTERM and a closed terminal stop a command as Ctrl-C does: it unwinds, and so tidies up."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_STOPS = [signal.SIGINT, signal.SIGTERM] + ([] if sys.platform == "win32" else [signal.SIGHUP])
_GRACE = 2  # Seconds to tidy up in. A wrapper such as `timeout` passes on a signal that we also got ourselves.


@contextmanager
def unwinding() -> Iterator[None]:
    """Turn a stop signal into KeyboardInterrupt, and exit with 128 plus its number, as the shell's own commands do."""
    received: int | None = None
    deaf_until = 0.0

    def stop(number: int, _frame: object) -> None:
        nonlocal received, deaf_until
        if time.monotonic() >= deaf_until:
            received, deaf_until = number, time.monotonic() + _GRACE
            raise KeyboardInterrupt  # On this one, psycopg also cancels the statement on the server.

    may_handle = threading.current_thread() is threading.main_thread()
    heeded = [number for number in _STOPS if may_handle and signal.getsignal(number) != signal.SIG_IGN]  # As by nohup.
    before = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    except BaseException as error:
        ended_well = isinstance(error, SystemExit) and not error.code  # A stop is how a server's work ends.
        if received is None or ended_well:
            raise
        sys.exit(128 + received)  # Whatever the broken-off work raised on its way out.
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
