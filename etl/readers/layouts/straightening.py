"""Find the crosswise tables and the short headers of a document, and put ordinary tables in their place.

Each new row keeps the line that it came from.
"""

from dataclasses import replace
from functools import partial

from etl import limits
from etl.errors import UnreadableError
from etl.files.document import Document, Page
from etl.files.grids import is_a_summary, numbers_in
from etl.files.splitting import Row
from etl.findings import Kind
from etl.readers.any_table import roles
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import heads, labels, short_header, turning, unfolding
from etl.readers.layouts.heads import Head
from etl.readers.layouts.unfolding import Matrix, PageContext
from etl.wording.reading.layouts import Layouts

_Straightened = tuple[list[Row], int]
"""An ordinary table's rows, and the index of the page's first row after those that it was made from."""


def straighten(document: Document) -> None:
    """Make the document's pages ordinary tables.

    If a person has named columns by number, those are the file's own, and it is left as it is.
    """
    if any(title.strip().isdecimal() for named in document.options.columns.values() for title in named.split("+")):
        return
    if not document.rearrange(_is_crosswise, partial(_straightened_page, document)):
        document.rearrange(lambda top: bool(_with_a_whole_header(top)), _with_a_whole_header)


def _header_places(page: Page) -> range:
    """The indexes of the rows at which a header may begin: up to an ordinary header, or a row of numbers, which may be
    days.
    """
    last = (
        at
        for at, (_, cells) in enumerate(page.rows)
        if len(cells) > limits.COLUMNS or _is_data(cells) or _is_an_ordinary_header(cells)
    )
    return range(next(last, len(page.rows) - 1) + 1)


def _is_an_ordinary_header(cells: list[str]) -> bool:
    claimed = set(map(labels.role_of, cells))
    return not claimed.isdisjoint(DAYS) and not claimed.isdisjoint(labels.COUNTS)


def _is_data(cells: list[str]) -> bool:
    return numbers_in(cells) > 1 and 2 * numbers_in(cells) > sum(map(bool, cells))


def _is_crosswise(page: Page) -> bool:
    return any(
        _head_at(page, at) or turning.of_titles(page.rows[at:]) or turning.of_labels(page.rows[at:])
        for at in _header_places(page)
    )


def _with_a_whole_header(page: Page) -> list[Row] | None:
    """The page's rows under a mended header, if its own has a title too few or too many. Else None."""
    for at in _header_places(page):
        line, cells = page.rows[at]
        below = page.rows[at + 1 : at + 100]
        if not numbers_in(cells) and (header := short_header.completed(cells, below, page.spaced)):
            above = [_as_one_cell(row) if page.spaced else row for row in page.rows[:at]]
            return [*above, (line, header), *page.rows[at + 1 :]]
        if page.spaced and not numbers_in(cells) and (header := short_header.with_words_joined(cells, page.rows[at:])):
            rest = [row if short_header.is_a_row(row[1]) else _as_one_cell(row) for row in page.rows[at + 1 :]]
            return [*map(_as_one_cell, page.rows[:at]), (line, header), *rest]
    return None


def _as_one_cell(row: Row) -> Row:
    return row[0], [" ".join(row[1])]


def _head_at(page: Page, at: int) -> Head | None:
    upper, lower = (page.rows[each][1] if each < len(page.rows) else [] for each in (at, at + 1))
    is_a_day = upper[0][:1].isdigit() and not labels.YEAR.fullmatch(upper[0]) and not labels.month_in(upper[0])
    if is_a_day or max(len(upper), len(lower)) > limits.COLUMNS:
        return None
    return heads.find(upper, lower, page.spaced)


def _straightened_page(document: Document, page: Page) -> list[Row] | None:
    """The page's rows, with each crosswise table made an ordinary one. None if it has no such table."""
    around, named = _context_of(document, page), roles.NamedColumns(document.options.columns)
    rows: list[Row] = []
    at, found = 0, False
    while at < len(page.rows):
        if table := _table_at(page, at, around):
            new, at = table
            found |= any(named.find(header, 0) is not None for _, header in new[:2])
            rows += new
        else:
            rows.append(_as_one_cell(page.rows[at]) if page.spaced else page.rows[at])
            around.note(_text_of(page.rows[at]))
            at += 1
    return rows if found else None


def _text_of(row: Row) -> str:
    return " ".join(filter(None, row[1]))


def _context_of(document: Document, page: Page) -> PageContext:
    pattern = document.options.name_pattern or ""
    years = set(labels.YEAR.findall(document.source.stem))
    year = years.pop() if len(years) == 1 and "{year}" not in pattern else ""
    around = PageContext(document, year=year, names_an_observer="{observer}" in pattern)
    around.note(page.sheet or "")
    return around


def _table_at(page: Page, at: int, around: PageContext) -> _Straightened | None:
    """The crosswise table that begins at this row, made an ordinary one."""
    rows = page.rows[at : at + turning.MOST_ROWS]
    if block := turning.of_titles(rows):
        return turning.turned([block[0], *_aligned(page, around, block[0], block[1:])]), at + len(block)
    if (head := _head_at(page, at)) and (table := _with_labels_across(page, at, head, around)):
        return table
    if not (found := turning.of_labels(rows)):
        return None
    matrix, height = turning.of_labels([rows[0], *_aligned(page, around, rows[0], rows[1 : found[1]])]) or found
    new = _unfolded(matrix, around)
    return (new, at + height) if new else None


def _unfolded(matrix: Matrix, around: PageContext) -> list[Row] | None:
    """The matrix as ordinary rows. A corner cell such as `March 2020` becomes a heading above them."""
    new, corner = unfolding.unfolded(matrix, around), matrix.head.corner
    return [(matrix.line, [corner]), *new] if new and labels.month_in(corner) else new


def _with_labels_across(page: Page, at: int, head: Head, around: PageContext) -> _Straightened | None:
    """The table under a header of months or observers.

    That header holds past a heading, such as the next year, until another header.
    """
    rows: list[Row] = []
    line, start = page.rows[at][0], at + head.height
    titles, has_rows = page.rows[start - 1], False
    while start < len(page.rows) and (not rows or not _begins_a_table(page, start)):
        end = start
        while end < len(page.rows) and not _is_a_heading(page, end) and not _begins_a_table(page, end):
            end += 1
        if end == start:
            rows.append(_as_one_cell(page.rows[start]) if page.spaced else page.rows[start])
            around.note(_text_of(page.rows[start]))
            head = replace(head, corner="") if labels.YEAR.search(_text_of(page.rows[start])) else head
            start += 1
            continue
        body = _aligned(page, around, (titles[0], head.cells), page.rows[start:end])
        if not (new := _unfolded(Matrix(head, line, body), around)):
            return None
        rows, start, has_rows = rows + new, end, True
    if not has_rows:
        return None
    _tell_what_is_left_out(page, at, head, around.document)
    return rows, start


def _tell_what_is_left_out(page: Page, at: int, head: Head, document: Document) -> None:
    """Add a finding for the columns that belong to no label.

    Numbers under an unknown title may be a misspelled month's.
    """
    owned = {position for part in head.parts.values() for position in part}
    body = [cells for _, cells in page.rows[at + head.height : at + 40]]
    others = {position: title for position, title in enumerate(head.cells) if position and position not in owned}
    suspect = [
        title
        for position, title in others.items()
        if title and not (is_a_summary(title) or labels.role_of(title))
        if any(numbers_in(cells[position : position + 1]) for cells in body)
    ]
    if listed := suspect or [title for position, title in others.items() if title and position > head.first]:
        kind = Kind.DOUBTFUL_READING if suspect else Kind.UNREAD_COLUMNS
        document.findings.append(kind.found(Layouts.LEFT_OUT(titles=listed), page.rows[at][0], page.sheet))


def _is_a_heading(page: Page, at: int) -> bool:
    cells = page.rows[at][1]
    if labels.day_number(cells[0]) or is_a_summary(cells[0]):
        return False
    if not any(cells[1:]):
        return not labels.title_for(cells[:1]) or bool(labels.YEAR.fullmatch(cells[0]))
    if not cells[0][:1].isdigit() and labels.YEAR.search(" ".join(cells)):
        return True
    return cells[0].endswith(":") or (page.spaced and not cells[0][:1].isdigit()) or cells[0].startswith("# ")


def _begins_a_table(page: Page, at: int) -> bool:
    cells = page.rows[at][1]
    is_titled = not numbers_in(cells) and labels.role_of(cells[0]) in DAYS
    return is_titled or bool(_head_at(page, at))


def _aligned(page: Page, around: PageContext, header: Row, body: list[Row]) -> list[Row]:
    """The body with each cell under its title.

    Where only spaces part the cells and a row lacks one, unaligned text is refused.
    """
    width = len(header[1])
    short = [row for row in body if 1 < len(row[1]) < width and not is_a_summary(row[1][0])]
    if not (page.spaced and short):
        return body
    _, rows = around.document.realigned([header], body) or ([], [])
    if not rows or max(len(cells) for _, cells in rows) != width:
        raise UnreadableError(Layouts.UNALIGNED(), short[0][0])
    return rows
