"""Columns of text under a header, without the rows that are not data."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from etl import limits
from etl.errors import UnreadableError
from etl.files.splitting import Row
from etl.findings import Finding, Kind
from store import names

CUT_OFF = "the last row has fewer cells than the others (is the file cut off?)"
OVERFULL = "the row has more cells than the header (is there a separator inside a value?)"
_SUMMARY = re.compile(
    r"(?i)(grand |sub)?(totals?|totale|sum|sums|suma|summe|somme|somma|mean|average|celkem|celkom|spolu|sou[cč]et"
    r"|s[uú][cč]et|pr[uů]m[eě]r|priemer|gesamt|mittel|mittelwert|moyenne|media|promedio|razem|[sś]rednia|合計|平均|計|σ|∑)"
    r"([ :(].*)?"
)
_DATE_LIKE = re.compile(r"\d[-./] ?\d+[-./] ?\d")
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")


@lru_cache(maxsize=10_000)
def column_key(title: str) -> str:
    """A column's title without case, accents, punctuation or a unit in brackets."""
    return re.sub(r"(?<=\S)\s*[(\[].*[)\]]|[\W_]", "", names.unaccented(title[: limits.NAME_CHARACTERS]))


def numbers_in(cells: list[str]) -> int:
    return sum([cell[:1].isdigit() for cell in cells])


@dataclass(frozen=True)
class Grid:
    header: list[str]
    header_line: int
    """0 where there is no header."""
    sheet: str | None
    lines: list[int]
    columns: list[list[str]]
    widths: list[int]
    """How many cells each row was written with."""
    faults: list[str]
    """For each row, why its cells may be in the wrong columns; mostly empty."""

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(title) for title in self.header]

    def __getitem__(self, key: str) -> list[str]:
        """The column with that key, or empty text."""
        return self.at(self.keys.index(key) if key in self.keys else len(self.columns))

    def at(self, position: int) -> list[str]:
        return self.columns[position] if position < len(self.columns) else [""] * len(self.lines)

    @classmethod
    def under(cls, head: Row | None, rows: Sequence[Row], findings: list[Finding], sheet: str | None) -> "Grid":
        """What is left out of `rows` is added to `findings`."""
        header_line, header = head or (0, [])
        kept = []
        for row in rows:
            if why := _what_else(row[1], header):
                message = f"Skipped {why}: {' '.join(row[1]).strip()[:80]!r}."
                findings.append(Kind.NOT_A_DRAWING.found(message, row[0], sheet))
            else:
                kept.append(row)
        lines, widths = [line for line, _ in kept], [len(cells) for _, cells in kept]
        faults = _misshapen(kept, header, sheet, findings)
        return cls(header, header_line, sheet, lines, _columns(kept, max([1, len(header), *widths])), widths, faults)


def warn_of_rows_above(rows: Sequence[Row], findings: list[Finding], sheet: str | None) -> None:
    for line, cells in rows:
        if sum(map(bool, cells)) > 2 and _DATE_LIKE.search(" ".join(cells)):
            findings.append(Kind.ABOVE_THE_HEADER.found("This row is above the header, and was not read.", line, sheet))


def _columns(rows: list[Row], width: int) -> list[list[str]]:
    if width > limits.COLUMNS or width * len(rows) > limits.CELLS:
        line = max(rows, key=lambda row: len(row[1]))[0] if rows else None
        cause = (
            f"{width:,} columns by {len(rows):,} rows (the limits are {limits.COLUMNS:,} and {limits.CELLS:,} cells)"
        )
        raise UnreadableError(f"the table is too wide: {cause}.", line)
    columns = [[cells[at] if at < len(cells) else "" for _, cells in rows] for at in range(width)]
    for column in columns:
        if len(longest := max(column, key=len, default="")) > limits.CELL_CHARACTERS:
            cause = f"a cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters."
            raise UnreadableError(cause, rows[column.index(longest)][0])
    return columns


def _misshapen(rows: list[Row], header: list[str], sheet: str | None, findings: list[Finding]) -> list[str]:
    if not any(header):
        return [""] * len(rows)
    titled = max(position + 1 for position, title in enumerate(header) if title)
    # A separator at the end of every line gives no room for one more value.
    room = titled if len(header) == titled + 1 and sheet is None else len(header)
    faults = [OVERFULL if len(cells) > room and any(cells[room:]) else "" for _, cells in rows]
    short = [at for at, (_, cells) in enumerate(rows) if len(cells) < titled]
    if short == [len(rows) - 1] and len(rows) > 1:
        faults[-1] = CUT_OFF
        return faults
    message = "The row has fewer cells than the header; the rest count as empty."
    findings += [
        Kind.SHORT_ROW.found(message, rows[at][0], sheet) for at in itertools.islice(short, limits.FAULTY_ROWS)
    ]
    return faults


@lru_cache(maxsize=10_000)
def _is_a_label(cell: str) -> bool:
    return cell.startswith("#") or bool(_SUMMARY.fullmatch(cell) or _RULE.fullmatch(cell))


def _what_else(cells: list[str], header: list[str]) -> str | None:
    """What a row is, if it is not data."""
    first = cells[0]
    if header and cells[: len(header)] == header:
        return "a repeated header"
    if first.count(" ") > 1 and not any(cells[1:]) and sum(map(bool, header)) > 2:
        return None if re.search(r"^\d|[,;\t] ?\d+[,;\t]", first) else "a remark"
    if not any(_is_a_label(cell) for cell in cells[:4] if cell and not cell[0].isdigit()):
        return None
    text = " ".join(cells)
    dated = _DATE_LIKE.search(text) or re.search(r"\d{8}", text)
    if first == "#" or first.startswith("# ") or (first.startswith("#") and not dated):
        return "a comment"
    if _RULE.fullmatch(text):
        return "a ruled line"
    return "a row of totals" if not dated and any(map(_SUMMARY.fullmatch, cells[:4])) else None
