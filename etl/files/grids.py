"""Columns of text under a header, without the rows that are not data."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from etl import cell_marks, limits
from etl.errors import UnreadableError
from etl.files.splitting import Row
from etl.findings import Finding, Kind
from etl.wording.reading.files import Grids
from store import names

CUT_OFF, OVERFULL = Grids.CUT_OFF(), Grids.OVERFULL()
# `#12` or `# 3a`.
_RUNNING_NUMBER = re.compile(r"# ?\d{1,6}[a-z]?")
# A word for a total or a mean, and whatever follows it: `Total`, `Mean (March)`, `Summe: 31`.
_SUMMARY = re.compile(
    r"(?i)(grand |sub)?(totals?|totale|sum|sums|suma|summe|somme|somma|mean|average|celkem|celkom|spolu|sou[cč]et"
    r"|s[uú][cč]et|pr[uů]m[eě]r|priemer|gesamt|mittel|mittelwert|moyenne|media|promedio|razem|[sś]rednia|合計|平均|計|σ|∑)"
    r"([ :(].*)?"
)
# Three numbers as in a date: `2020-03-05`, `5. 3. 20`.
_DATE_LIKE = re.compile(r"\d[-./] ?\d+[-./] ?\d")
# The start of a footnote: `* through clouds`.
_FOOTNOTE = re.compile(r"[*†‡]{1,3}[ =:)]+[^\W\d_]")
# A ruled line: `-----` or `|---|---|`.
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")


@lru_cache(maxsize=10_000)
def column_key(title: str) -> str:
    """A column's title without case, accents, punctuation or a unit in brackets."""
    return re.sub(r"(?<=\S)\s*[(\[].*[)\]]|[\W_]", "", names.unaccented(title[: limits.NAME_CHARACTERS]))


def numbers_in(cells: list[str]) -> int:
    """How many of the cells begin with a digit."""
    return sum([cell[:1].isdigit() for cell in cells])


def cell_at(cells: list[str], position: int | None) -> str:
    """A row's cell, or empty text where the row is too short."""
    return cells[position] if position is not None and position < len(cells) else ""


def is_a_summary(cell: str) -> bool:
    """Whether the cell is a word such as Total or Mean."""
    return bool(_SUMMARY.fullmatch(cell))


@dataclass(frozen=True)
class Grid:
    """One table, as columns of text. `lines`, `widths`, `faults` and each column have an item for each row."""

    header: list[str]
    header_line: int
    """0 where there is no header."""
    sheet: str | None
    lines: list[int]
    columns: list[list[str]]
    widths: list[int]
    """How many cells each row was written with."""
    faults: list[str]
    """For each row, why it cannot be taken as it stands; mostly empty."""

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(title) for title in self.header]

    def __getitem__(self, key: str) -> list[str]:
        """The column with that key, or empty text."""
        return self.at(self.keys.index(key) if key in self.keys else len(self.columns))

    def at(self, position: int) -> list[str]:
        return self.columns[position] if position < len(self.columns) else [""] * len(self.lines)

    def without_strokes(self, read: Collection[int] | None = None) -> "Grid":
        """The grid with struck-out text made plain, and a fault for each row with such text in a column that is `read`."""
        columns, faults = list(self.columns), list(self.faults)
        for position, column in enumerate(self.columns):
            if cell_marks.STROKE not in "".join(column):
                continue
            columns[position] = list(map(cell_marks.unstruck, column))
            for at, cell in enumerate(column if read is None or position in read else []):
                if cell_marks.STROKE in cell:
                    faults[at] = Grids.STRUCK_OUT()
        return replace(self, columns=columns, faults=faults)

    @classmethod
    def under(cls, head: Row | None, rows: Sequence[Row], findings: list[Finding], sheet: str | None) -> "Grid":
        """The grid of the rows under a header.

        Each row that is left out, such as a total or a remark, adds a finding.
        """
        header_line, header = head or (0, [])
        kept = []
        for row in rows:
            if why := _why_no_data(row[1], header):
                message = why(text=" ".join(row[1]).strip()[:80])
                findings.append(Kind.NOT_A_DRAWING.found(message, row[0], sheet))
            else:
                kept.append(row)
        lines, widths = [line for line, _ in kept], [len(cells) for _, cells in kept]
        faults = _faults_of_width(kept, header, sheet, findings)
        for at in _commented_out(kept):
            faults[at] = Grids.COMMENTED_OUT()
        return cls(header, header_line, sheet, lines, _columns(kept, max([1, len(header), *widths])), widths, faults)


def warn_of_rows_above(rows: Sequence[Row], findings: list[Finding], sheet: str | None) -> None:
    """Add a finding for each row above the header that has a date and several cells, and so may be a lost drawing."""
    for line, cells in rows:
        if sum(map(bool, cells)) > 2 and _DATE_LIKE.search(" ".join(cells)):
            findings.append(Kind.ABOVE_THE_HEADER.found(Grids.ABOVE_THE_HEADER(), line, sheet))


def _columns(rows: list[Row], width: int) -> list[list[str]]:
    if width > limits.COLUMNS or width * len(rows) > limits.CELLS:
        line = max(rows, key=lambda row: len(row[1]))[0] if rows else None
        cause = Grids.TOO_WIDE(columns=width, rows=len(rows), most_columns=limits.COLUMNS, most_cells=limits.CELLS)
        raise UnreadableError(cause, line)
    columns = [[cells[at] if at < len(cells) else "" for _, cells in rows] for at in range(width)]
    for column in columns:
        if len(longest := max(column, key=len, default="")) > limits.CELL_CHARACTERS:
            cause = Grids.CELL_TOO_LONG(limit=limits.CELL_CHARACTERS)
            raise UnreadableError(cause, rows[column.index(longest)][0])
    return columns


def _faults_of_width(rows: list[Row], header: list[str], sheet: str | None, findings: list[Finding]) -> list[str]:
    """Each row's fault, if it has more cells than the header, or is the last and cut off.

    Other short rows only add a finding.
    """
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
    message = Grids.SHORT_ROW()
    findings += [
        Kind.SHORT_ROW.found(message, rows[at][0], sheet) for at in itertools.islice(short, limits.FAULTY_ROWS)
    ]
    return faults


@lru_cache(maxsize=10_000)
def _is_a_label(cell: str) -> bool:
    return cell.startswith("#") or bool(_SUMMARY.fullmatch(cell) or _RULE.fullmatch(cell))


def _why_no_data(cells: list[str], header: list[str]) -> Grids | None:
    """The phrase for what a row is instead of data: a repeated header, a remark, a comment, a rule or a total.

    None for data.
    """
    first = cells[0]
    if header and cells[: len(header)] == header:
        return Grids.REPEATED_HEADER
    if _FOOTNOTE.match(first) and not any(map(str.isdigit, cells)):
        return Grids.REMARK
    if first.count(" ") > 1 and not any(cells[1:]) and sum(map(bool, header)) > 2:
        return None if re.search(r"^\d|[,;\t] ?\d+[,;\t]", first) else Grids.REMARK
    if not any(_is_a_label(cell) for cell in cells[:4] if cell and not cell[0].isdigit()):
        return None
    if first.startswith("#"):
        return None if _is_shaped_like_a_row(cells, header) else Grids.COMMENT
    text = " ".join(cells)
    if _RULE.fullmatch(text):
        return Grids.RULED_LINE
    return Grids.TOTALS if not _is_dated(text) and any(map(is_a_summary, cells[:4])) else None


def _is_dated(text: str) -> bool:
    return bool(_DATE_LIKE.search(text) or re.search(r"\d{8}", text))


def _is_a_value(cell: str) -> bool:
    """Whether a cell that begins with # is a value and no comment: an error such as #REF!, or a running number such as
    #12.
    """
    return (
        cell_marks.is_error(cell)
        or cell.casefold() in cell_marks.NOT_AVAILABLE
        or bool(_RUNNING_NUMBER.fullmatch(cell))
    )


def _is_shaped_like_a_row(cells: list[str], header: list[str]) -> bool:
    """Whether a row that begins with # holds data. A comment is prose, even where separators have cut it into cells."""
    first, rest = cells[0], [cell for cell in cells[1:] if cell]
    numbers = numbers_in(rest)
    if _is_a_value(first):
        return bool(numbers) or any(map(_is_a_value, rest))
    if is_a_summary(first.lstrip("# ")):
        return False
    is_as_wide = len(cells) == len(header) and first != "#"
    has_counts = sum(map(str.isdigit, rest)) >= (1 if _is_dated(" ".join(cells)) else 2)
    return has_counts and (is_as_wide or 2 * numbers > len(rest))


def _commented_out(rows: list[Row]) -> list[int]:
    """The rows that someone has put a # before. Where all begin with one, it is how the first column is written."""
    marked = [at for at, (_, cells) in enumerate(rows) if cells[0][:1] == "#"]
    return [at for at in marked if not _is_a_value(rows[at][1][0])] if len(marked) < len(rows) else []
