"""Workbooks and HDF files as sheets of text.

Their parsers are native code, which a damaged file can crash, hang or make ask for all memory.
So they run in a process of their own, with limits.
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from etl import limits
from etl.errors import UnreadableError
from etl.files.binary import children
from etl.wording.reading.files import Workbooks
from store import sayings

WORKBOOK, HDF = "workbook", "HDF file"
NAMES = {WORKBOOK: Workbooks.WORKBOOK, HDF: Workbooks.HDF}
_SIGNATURES = {b"PK\x03\x04": WORKBOOK, b"\xd0\xcf\x11\xe0": WORKBOOK, b"\x89HDF\r\n": HDF}
_SECONDS, _SECONDS_PER_MEGABYTE = 20, 10

Rows = list[tuple[int, list[str]]]


class Sheets(dict[str, Rows]):
    """By sheet's name, the rows that are not empty, with their numbers."""

    def __init__(self, rows: Mapping[str, Rows] | None = None, hidden: Iterable[str] = ()) -> None:
        super().__init__(rows or {})
        self.hidden = set(hidden)
        """The names of the sheets that a person who opens the workbook does not see."""


def kind_of(data: bytes) -> str | None:
    return next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)


def read(kind: str, data: bytes) -> Sheets:
    """The sheets of a workbook or HDF file, as a child process parses them.

    A crash or a hang there refuses the file.
    """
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
    with children.running(__name__, kind) as parser:
        if sys.platform == "linux":  # If we are killed, a parser that is caught in a loop still ends.
            import resource

            with suppress(OSError):  # It has ended already, or has a lower limit.
                resource.prlimit(parser.pid, resource.RLIMIT_CPU, (2 * int(patience),) * 2)
        yield parser
