"""Split text into rows of cells: at a separator, or where it is aligned under its titles."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence

from etl import limits
from etl.errors import UnreadableError
from etl.wording.reading.files import Texts

Row = tuple[int, list[str]]
"""A line's number, and its trimmed cells."""

# Excel's first line that names the separator: `sep=;`.
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[;,\t]*$', re.IGNORECASE)
# Two numbers in one cell, such as `3 12`, which show that a cut between columns was missed.
_TWO_NUMBERS = re.compile(r"(?:^| )-?\d[\d.,]* -?\d[\d.,]*(?: |$)")


def split(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    """Rows that are not empty. Only a `strict` reading, with the right separator, may refuse the file."""
    if '"' in text:
        text = _with_ditto_marks_quoted(text, separator)
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
    line, last_line = 1, text.count("\n") + 1
    shared: dict[str, str] = {}  # Cells that are alike share one string, which halves the memory.
    try:
        for cells in reader:
            if strict and reader.line_num > line:
                _refuse_swallowed_rows(line, cells, separator, reader.line_num > last_line)
            trimmed = [shared[cell] if cell in shared else shared.setdefault(cell, cell.strip()) for cell in cells]
            if separator == " " and trimmed and not trimmed[-1]:
                trimmed.pop()
            if any(trimmed) and not (line < 3 and SEPARATOR_LINE.match(separator.join(cells))):
                yield line, trimmed
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise UnreadableError(Texts.ENDLESS_CELL(limit=limits.CELL_CHARACTERS), line) from None


def _with_ditto_marks_quoted(text: str, separator: str) -> str:
    """Quote the ditto marks, so that they open no cell.

    Quotes are ditto marks if each on the line stands alone in its cell.
    """
    edge = re.escape(separator)
    lone = re.compile(rf'(?<![^{edge}\n]) *" *(?![^{edge}\n])')
    if not lone.search(text):
        return text
    lines, inside_a_cell = [], False
    for line in text.split("\n"):
        marks = line.count('"')
        if marks and not inside_a_cell and len(lone.findall(line)) == marks:
            line = line.replace('"', '""""')
        inside_a_cell ^= line.count('"') % 2 == 1
        lines.append(line)
    return "\n".join(lines)


def _refuse_swallowed_rows(line: int, cells: list[str], separator: str, ran_to_the_end: bool) -> None:
    """Refuse a file in which a stray quote, or two, has hidden whole rows in one cell.

    Mere line breaks in a cell are allowed.
    """
    hidden = [part for cell in cells for part in cell.split("\n")[1:]]
    row_like = max(len(cells) - 1, 2)
    spread = any("\n" in cell and cell.count(separator) >= row_like for cell in cells)
    if ran_to_the_end or (spread and any(map(str.isdigit, "".join(hidden)))):
        raise UnreadableError(Texts.OPEN_QUOTE(), line)


def aligned(titles: Sequence[str], lines: Sequence[str]) -> list[list[str]] | None:
    """The cells of all these lines, cut where every one has a space. None if they do not stand in columns."""
    everything = [*titles, *lines]
    if max(map(len, everything)) > limits.CELL_CHARACTERS:
        return None
    under_a_value = _filled_places(lines)
    filled = under_a_value | _filled_places(titles)
    spans: list[slice] = []
    for run in re.finditer("1+", f"{filled:b}"[::-1]):
        has_values = under_a_value >> run.start() & (1 << len(run[0])) - 1
        # A word with nothing under it, one space on, still belongs to the title before.
        continues = spans and not has_values and run.start() == spans[-1].stop + 1
        spans.append(slice(spans.pop().start if continues else run.start(), run.end()))
    rows = [[line[span].strip() for span in spans] for line in everything]
    titled = [any(cells) for cells in zip(*rows[: len(titles)], strict=True)]
    values = set(itertools.chain.from_iterable(rows[len(titles) :]))
    has_two_titles_in_a_cell = any("  " in cell for row in rows[: len(titles)] for cell in row)
    run_together = has_two_titles_in_a_cell or any(map(_TWO_NUMBERS.search, values))
    # The words of a last remark may happen to leave a gap; any other column needs a title.
    in_order = titled == sorted(titled, reverse=True)
    if run_together or not in_order or sum(titled) < 2:
        return None
    last = sum(titled) - 1
    return [[*row[:last], " ".join(filter(None, row[last:]))] for row in rows]


def _filled_places(lines: Sequence[str]) -> int:
    """A bit for each place at which any line has a character."""
    shapes = {re.sub("[^ ]", "1", line) for line in lines}
    places = 0
    for shape in shapes:
        places |= int(shape.replace(" ", "0")[::-1] or "0", 2)
    return places
