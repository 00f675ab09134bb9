"""Workbooks and HDF files as sheets of text.

Their parsers are native code, which a damaged file can crash, hang or make ask for all memory.
So they run in a process of their own, with limits.
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Mapping

from etl import limits
from etl.errors import UnreadableError

WORKBOOK, HDF = "workbook", "HDF file"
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
    command = [sys.executable, "-P", "-m", __name__, kind]
    try:
        finished = subprocess.run(command, input=data, capture_output=True, timeout=patience, check=False)
    except subprocess.TimeoutExpired:
        raise UnreadableError(f"the {kind} is damaged: reading it does not end. Save it again.") from None
    if finished.returncode:
        raise UnreadableError(f"the {kind} is damaged or too large to read. Save it again, or as CSV.")
    answer = json.loads(finished.stdout)
    if "refused" in answer:
        raise UnreadableError(answer["refused"])
    sheets = {name: [(line, cells) for line, cells in rows] for name, rows in answer["sheets"].items()}
    return Sheets(sheets, answer["hidden"])
