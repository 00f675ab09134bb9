"""Child processes for native parsers, which a damaged file can crash, hang or make ask for all memory."""

import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from etl import limits


@contextmanager
def running(module: str, *arguments: str) -> Iterator[subprocess.Popen[bytes]]:
    """A process that runs the module, and ends with the block."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    with ExitStack() as afterwards:
        with _deaf_to_stops() as flags:
            child = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, creationflags=flags
            )
            afterwards.enter_context(child)
            afterwards.callback(child.wait)  # After a stop signal, Popen itself would not.
            afterwards.callback(child.kill)
        yield child


def limit_own_memory() -> None:
    """Cap the memory of the calling process. A child calls this before it parses anything."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (limits.PARSER_BYTES, limits.PARSER_BYTES))


@contextmanager
def _deaf_to_stops() -> Iterator[int]:
    """A process started within this, with the flags that it yields, never hears Ctrl-C or SIGTERM.

    They are sent to the whole process group, and a parser that died of one would make a good file look damaged.
    """
    if sys.platform == "win32":
        yield subprocess.CREATE_NEW_PROCESS_GROUP
        return
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    with _postponed(stops):
        before = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        try:
            yield 0
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _postponed(signals: Iterable[int]) -> Iterator[None]:
    """Run our handlers of these signals only after the block, so that no process is left half started.

    Blocking a signal is not enough: another thread can take it, and Python then runs the handler in the main thread.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handled = [number for number in signals if is_main and callable(signal.getsignal(number))]
    arrived: list[int] = []
    handlers = {number: signal.signal(number, lambda number, _: arrived.append(number)) for number in handled}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in arrived:
            signal.raise_signal(number)
