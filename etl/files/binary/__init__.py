"""Workbooks and HDF files as sheets of text.

Their parsers are native code, which a damaged file can crash, hang or make ask for all memory.
So they run in a process of their own, with limits.
"""

import json
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress

from etl import limits
from etl.errors import UnreadableError
from etl.wording.files import Workbooks
from store import sayings

WORKBOOK, HDF = "workbook", "HDF file"
NAMES = {WORKBOOK: Workbooks.WORKBOOK, HDF: Workbooks.HDF}
_SIGNATURES = {b"PK\x03\x04": WORKBOOK, b"\xd0\xcf\x11\xe0": WORKBOOK, b"\x89HDF\r\n": HDF}
_SECONDS, _SECONDS_PER_MEGABYTE = 20, 10

Rows = list[tuple[int, list[str]]]


class Sheets(dict[str, Rows]):
    """Each sheet's rows that are not empty, with their numbers."""

    def __init__(self, rows: Mapping[str, Rows] | None = None, hidden: Iterable[str] = ()) -> None:
        super().__init__(rows or {})
        self.hidden = set(hidden)
        """The sheets among them that a person who opens the workbook does not see."""


def kind_of(data: bytes) -> str | None:
    return next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)


def read(kind: str, data: bytes) -> Sheets:
    patience = _SECONDS + _SECONDS_PER_MEGABYTE * len(data) / limits.MEGABYTE
    with _parser(kind, patience) as parser:
        try:
            output, _ = parser.communicate(data, timeout=patience)
        except subprocess.TimeoutExpired:
            raise UnreadableError(Workbooks.ENDLESS(kind=NAMES[kind]())) from None
    if parser.returncode:
        raise UnreadableError(Workbooks.DAMAGED(kind=NAMES[kind]()))
    answer = json.loads(output)
    if "refused" in answer:
        cause = sayings.from_json(answer["said"], answer["refused"])
        assert isinstance(cause, sayings.Saying)
        raise UnreadableError(cause)
    sheets = {name: [(line, cells) for line, cells in rows] for name, rows in answer["sheets"].items()}
    return Sheets(sheets, answer["hidden"])


@contextmanager
def _parser(kind: str, patience: float) -> Iterator[subprocess.Popen[bytes]]:
    """The parsing process, which ends with the block."""
    command = [sys.executable, "-P", "-m", __name__, kind]
    with ExitStack() as afterwards:
        with _deaf_to_stops() as flags:
            parser = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, creationflags=flags
            )
            afterwards.enter_context(parser)
            afterwards.callback(parser.wait)  # After a stop signal, Popen itself would not.
            afterwards.callback(parser.kill)
        if sys.platform == "linux":  # If we are killed, a parser that is caught in a loop still ends.
            import resource

            with suppress(OSError):  # It has ended already, or has a lower limit.
                resource.prlimit(parser.pid, resource.RLIMIT_CPU, (2 * int(patience),) * 2)
        yield parser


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
