"""Keep text from being run as a formula when a CSV file is opened in a spreadsheet."""

import csv
import re
from collections.abc import Container, Iterable, Sequence
from typing import TextIO

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def guard(text: str) -> str:
    """The text, with an apostrophe before it if a spreadsheet would take it for a formula, like =1+1."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The reverse of `guard`, for a file of ours that is imported again."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(
    file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]], unguarded: Container[int] = ()
) -> None:
    """Write a table with its text guarded, but for the columns at the positions `unguarded`."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(guard, header))
    for row in rows:
        writer.writerow([guard(c) if isinstance(c, str) and at not in unguarded else c for at, c in enumerate(row)])
