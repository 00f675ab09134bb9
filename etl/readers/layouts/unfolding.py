"""Write a table with months or observers across the top as an ordinary one, with a row for each day of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.grids import cell_at, column_key, is_a_summary
from etl.files.splitting import Row
from etl.readers.any_table import facts
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import contents, labels
from etl.readers.layouts.heads import Head
from etl.reading import Role
from etl.wording.reading.layouts import Layouts
from etl.wording.terms import term


@dataclass(frozen=True)
class Matrix:
    """A table with months or observers across the top. `line` is that of its header."""

    head: Head
    line: int
    body: list[Row]
    column_lines: list[int] | None = None
    """Where the file's rows were turned into columns, the line of each."""


@dataclass
class PageContext:
    """What a page has said so far, beside its tables."""

    document: Document
    heading: str = ""
    """The last line of words, or else the sheet's name."""
    year: str = ""
    """The year of a line that holds nothing else, or of the file's name if the page has no other."""
    names_an_observer: bool = False
    has_had_months: bool = False
    unclear: str = ""
    """A line after a table of months that holds a year, and is not understood as a heading."""

    def note(self, text: str) -> None:
        """Take in a line that belongs to no table."""
        if labels.YEAR.search(text):
            self.year = text if labels.YEAR.fullmatch(text) else ""
            is_understood = self.year or any(
                fact.role is Role.YEAR and fact.text in text for fact in facts.in_row(0, [text])
            )
            self.unclear = text if self.has_had_months and not is_understood else ""
        label, colon, _ = text.partition(":")
        self.names_an_observer |= labels.role_of(label if colon else text.partition(" ")[0]) is Role.OBSERVER
        if not colon and not labels.YEAR.fullmatch(text):
            self.heading = text


def unfolded(matrix: Matrix, around: PageContext) -> list[Row] | None:
    """An ordinary header and its rows.

    None if the columns at the left do not say when, or if the labels would give a month or an observer that is known
    already.
    """
    if matrix.head.of_months and labels.title_for([cells[0] for _, cells in matrix.body]) is Role.DATE:
        if not all(map(labels.may_be_a_name, matrix.head.parts)):
            return None
        matrix = replace(matrix, head=replace(matrix.head, of_months=False))  # Beside whole dates, Jan is a person.
    head, options = matrix.head, around.document.options
    shared = _shared_titles(matrix)
    roles = set(map(labels.role_of, shared))
    has_an_observer = options.observer or around.names_an_observer or Role.OBSERVER in map(labels.role_of, head.cells)
    has_a_month = Role.MONTH in roles or labels.month_in(around.heading) or labels.month_in(head.corner)
    if head.of_months and (has_a_month or not roles & {Role.DAY, Role.DATE, Role.YEAR}):
        return None
    if not head.of_months and (has_an_observer or options.series or roles.isdisjoint(DAYS)):
        return None
    parts = head.parts if head.is_titled else _titled(matrix, around, is_daily=not roles.isdisjoint(DAYS))
    if parts is None:
        return None
    titles = {column_key(title): title for part in parts.values() for title in part.values()}
    said = _months(matrix, around, Role.YEAR in roles) if head.of_months else {n: {"observer": n} for n in parts}
    rows: list[Row] = [(matrix.line, [*shared, *map(term, next(iter(said.values()))), *titles.values()])]
    for label, part in parts.items():
        positions = {column_key(title): position for position, title in part.items()}
        rows += _rows_of(matrix, list(said[label].values()), [positions.get(key) for key in titles], part)
    return rows


def _shared_titles(matrix: Matrix) -> list[str]:
    """The titles of the columns at the left, which all labels share.

    The first gets one if its values show what it is.
    """
    shared = matrix.head.cells[: matrix.head.first]
    if not set(map(labels.role_of, shared)) & {*DAYS, Role.YEAR}:
        shared[0] = labels.title_for([cells[0] for _, cells in matrix.body]) or shared[0]
    return shared


def _titled(matrix: Matrix, around: PageContext, is_daily: bool) -> dict[str, dict[int, str]] | None:
    """For each label, titles for its untitled columns, by what their values show.

    Asks if a single column does not show it.
    """
    head, options = matrix.head, around.document.options
    body = [cells for _, cells in matrix.body if not is_a_summary(cells[0])]
    values = [[cell_at(cells, at) for at in part] for part in head.parts.values() for cells in body]
    if len({len(part) for part in head.parts.values()}) > 1 or not any(row[0][:1].isdigit() for row in values):
        return None
    if not head.of_months and len(values[0]) == 1 and not _may_be_observers(head, body, bool(options.columns)):
        return None
    titles = contents.titles_of(values, around.heading, bool(options.observer or around.names_an_observer))
    if len(values[0]) == 1 and contents.UNTITLED in options.columns.values():
        titles = [contents.UNTITLED]
    elif len(values[0]) == 1 and (options.series or not is_daily):
        titles = titles if titles in (["R"], ["groups"]) else ["value"]
    elif len(values[0]) == 1 and not titles and not options.columns:
        name = around.document.source.stem if head.of_months else None
        raise contents.question([cell for [cell] in values], name, matrix.line)
    return {label: dict(zip(part, titles, strict=True)) for label, part in head.parts.items()} if titles else None


def _may_be_observers(head: Head, body: list[list[str]], is_answered: bool) -> bool:
    """Whether the labels are observers.

    Titles in an unknown language look like names too, but their columns are not alike.
    """
    columns = [[cell_at(cells, at) for cells in body[:100]] for part in head.parts.values() for at in part]
    has_spots = any(contents.far_exceeds(a, b) or contents.far_exceeds(b, a) for a, b in pairwise(columns))
    return contents.are_written_alike(columns) and (is_answered or not has_spots)


def _months(matrix: Matrix, around: PageContext, has_a_column_of_years: bool) -> dict[str, dict[str, str]]:
    """The month of each label, with its year if that is known.

    A month without a year of its own follows the one before. If there is no year at all, the usual reading seeks it in
    the headings.
    """
    in_the_corner = labels.YEAR.fullmatch(matrix.head.corner)
    year, before = in_the_corner[0] if in_the_corner else around.year, 0
    said, is_dated = {}, False
    for label in matrix.head.parts:
        month = labels.month_in(label)
        assert month
        if month.year:
            year, is_dated = month.year, True
        elif month.number <= before and not is_dated:
            raise UnreadableError(Layouts.MONTHS_BEGIN_ANEW(), matrix.line)
        elif month.number <= before:
            year = str(int(year) + 1)
        said[label], before = {"year": year, "month": str(month.number)}, month.number
    if around.unclear and not (year or has_a_column_of_years):
        raise UnreadableError(Layouts.WHICH_YEAR(heading=around.unclear[:80]), matrix.line)
    around.has_had_months = True
    if has_a_column_of_years or not year:
        return {label: {"month": both["month"]} for label, both in said.items()}
    return said


def _rows_of(matrix: Matrix, said: list[str], positions: list[int | None], part: dict[int, str]) -> Iterator[Row]:
    """The rows of one label.

    A blank day of a month is left out, as it may be 30 February. An observer's stays, as it may name the month.
    """
    head, first = matrix.head, matrix.head.first
    for line, cells in matrix.body:
        values = [cell_at(cells, position) for position in positions]
        if is_a_summary(cells[0]) or (head.of_months and not any(values)):
            continue
        if contents.BOTH in part.values():
            values = list(map(contents.with_a_slash, values))
        # Cells beyond the header stay beyond it, so that the row is quarantined.
        surplus = [cell for cell in cells[len(head.cells) :] if cell]
        shared = [cell_at(cells, position) for position in range(first)]
        yield matrix.column_lines[min(part)] if matrix.column_lines else line, [*shared, *said, *values, *surplus]
