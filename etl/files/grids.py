"""A grid of text under a header, without the rows that are not data."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from etl import limits
from etl.errors import UnreadableError
from etl.findings import Finding, Kind
from store import names

NumberedRow = tuple[int, list[str]]
CUT_OFF = "the last row has fewer cells than the others (is the file cut off?)"
_SUMMARY = (
    r"(?i)(grand |sub)?(totals?|sum|sums|suma|summe|mean|average|celkem|celkom|spolu|sou[cč]et|s[uú][cč]et"
    r"|pr[uů]m[eě]r|priemer|gesamt|σ|∑)([ :(].*)?"
)
_DATE_LIKE = r"\d[-./] ?\d+[-./] ?\d"


def column_key(title: str) -> str:
    """A column's title without case, accents, punctuation or a unit in brackets."""
    return re.sub(r"(?<=\S)\s*[(\[].*[)\]]|[\W_]", "", names.unaccented(title[: limits.NAME_CHARACTERS]))


@dataclass(frozen=True)
class Grid:
    header: list[str]
    header_line: int
    sheet: str | None
    cells: pd.DataFrame
    """Trimmed text, indexed by line, with columns numbered from 0."""
    faults: pd.Series
    """For each line, why its cells may be in the wrong columns; mostly empty."""

    @property
    def keys(self) -> list[str]:
        return [column_key(title) for title in self.header]

    def __getitem__(self, key: str) -> pd.Series:
        """The column with that key, or empty text."""
        if key not in self.keys:
            return pd.Series("", index=self.cells.index, dtype="str")
        return self.cells[self.keys.index(key)]

    @classmethod
    def under(
        cls, header_line: int, rows: list[NumberedRow], findings: list[Finding], sheet: str | None = None
    ) -> "Grid":
        """The rows below `header_line` (0 for no header). What is left out is added to `findings`."""

        def report(kind: Kind, message: str, line: int) -> None:
            findings.append(kind.found(message, line, sheet))

        top = sum(line <= header_line for line, _ in rows[:1000])
        header = [title.strip() for title in rows[top - 1][1]] if top else []
        for line, above in rows[: max(top - 1, 0)]:
            if sum(map(bool, above)) > 2 and re.search(_DATE_LIKE, " ".join(above)):
                report(Kind.ABOVE_THE_HEADER, "This row is above the header, and was not read.", line)
        cells, widths = _grid(rows[top:], len(header))
        noise = _noise(cells, header)
        for line, why in noise[noise != ""].items():
            report(Kind.NOT_A_DRAWING, f"Skipped {why}: {' '.join(cells.loc[line]).strip()[:80]!r}.", line)
        keep = (noise == "") & (cells != "").any(axis=1)
        cells, widths = cells[keep], widths[keep]

        if not header:
            return cls(header, header_line, sheet, cells, pd.Series("", index=cells.index, dtype="str"))
        titled = max(position + 1 for position, title in enumerate(header) if title)
        # A separator at the end of every line gives no room for one more value.
        room = titled if len(header) == titled + 1 and sheet is None else len(header)
        faults = _misshapen(cells, widths, titled, room)
        for line in widths.index[(widths < titled) & (faults == "")]:
            report(Kind.SHORT_ROW, "The row has fewer cells than the header; the rest count as empty.", line)
        return cls(header, header_line, sheet, cells, faults)


def _misshapen(cells: pd.DataFrame, widths: pd.Series, titled: int, room: int) -> pd.Series:
    faults = pd.Series("", index=cells.index, dtype="str")
    overfull = (cells.iloc[:, room:] != "").any(axis=1)
    faults[overfull] = "the row has more cells than the header (is there a separator inside a value?)"
    if len(widths) and widths.iloc[-1] < titled <= widths.iloc[:-1].min():
        faults.iloc[-1] = CUT_OFF
    return faults


def _grid(rows: list[NumberedRow], least_width: int) -> tuple[pd.DataFrame, pd.Series]:
    lines = pd.Index([line for line, _ in rows], dtype="int64")
    widths = pd.Series([len(cells) for _, cells in rows], index=lines, dtype="int64")
    width = int(np.max(widths.to_numpy(), initial=max(least_width, 1)))
    if width > limits.COLUMNS or width * len(rows) > limits.FILE_BYTES:
        line = widths.idxmax() if rows else None
        raise UnreadableError(f"the table is too wide: {width:,} columns (the limit is {limits.COLUMNS:,}).", line)
    padded = [cells if len(cells) == width else cells + [""] * (width - len(cells)) for _, cells in rows]
    grid = pd.DataFrame(padded, index=lines, columns=range(width), dtype="str")
    columns = {position: grid[position].str.strip() for position in grid}
    for column in columns.values():
        if len(too_long := lines[column.str.len() > limits.CELL_CHARACTERS]):
            raise UnreadableError(
                f"a cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters.", too_long[0]
            )
    return pd.DataFrame(columns), widths


def _noise(cells: pd.DataFrame, header: list[str]) -> pd.Series:
    """For each row, what it is if it is not data."""
    noise = pd.Series("", index=cells.index, dtype="str")
    labelled = np.logical_or.reduce([cells[position].str.fullmatch(_SUMMARY) for position in cells.columns[:4]])
    commented = cells[0].str.startswith("#")
    if sum(map(bool, header)) > 2:
        alone = (cells[0].str.count(" ") > 1) & (cells.iloc[:, 1:] == "").all(axis=1)
        noise[alone & ~cells[0].where(alone, "").str.contains(r"^\d|[,;\t] ?\d+[,;\t]")] = "a remark"
    for line, row in cells[labelled | commented].iterrows():
        if row[0].startswith("# ") or not re.search(_DATE_LIKE + r"|\d{8}", " ".join(row)):
            noise[line] = "a comment" if row[0].startswith("#") else "a row of totals"
    if header:
        noise[(cells.iloc[:, : len(header)] == header).all(axis=1)] = "a repeated header"
    return noise
