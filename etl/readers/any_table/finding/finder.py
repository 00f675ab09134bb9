"""Find the tables of a file: under one another or side by side, each with its header and the facts around it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from etl.files.document import HEAD_ROWS, Document, Page
from etl.files.grids import Grid, warn_of_rows_above
from etl.files.splitting import Row
from etl.findings import Kind
from etl.notation.values import is_ditto
from etl.readers.any_table import facts, roles, titles
from etl.readers.any_table.block import Block, Surroundings
from etl.readers.any_table.finding import row_kinds, side_by_side
from etl.readers.any_table.finding.headers import Headers
from etl.readers.any_table.finding.row_kinds import Stretch
from etl.readers.any_table.lines import file_names, scopes, summaries
from etl.reading import Role
from etl.wording.reading.headings import Headings


class Finder:
    """Finds a document's tables, for a reader that says which roles suffice for it."""

    def __init__(
        self, document: Document, suffices: Callable[[Collection[Role]], bool], with_facts: bool = True
    ) -> None:
        """With `with_facts`, a role that a line or the file's name gives counts as much as a column."""
        self.document, self.with_facts = document, with_facts
        self.named = roles.NamedColumns(document.options.columns)
        self._headers = Headers(self.named, suffices, with_facts)
        self.from_name = file_names.in_file_name(document.source, document.options.name_pattern)

    def blocks(self) -> list[Block]:
        notes: list[Row] = []

        def start(rows: Sequence[Row]) -> int | None:
            found = self._start(rows)
            if found is None and self.document.container:
                notes.extend(rows)
            return found

        pages = self.document.pages(start)
        sheets = [page.sheet for page in pages if page.sheet]
        arounds = [Surroundings(self.document.source, page.sheet, self.document.findings, sheets) for page in pages]
        blocks = [block for page, around in zip(pages, arounds, strict=True) for block in self._blocks_on(page, around)]
        noted = [facts.read(0, cells) for _, cells in notes if pages and not row_kinds.holds_a_date(cells)]
        for around in arounds:
            others = (line for other in arounds if other is not around for line in other.lines if line.number)
            around.elsewhere = [*noted, *(replace(line, number=0) for line in others)]
        return summaries.without_summaries(blocks) if self.with_facts else blocks

    def _start(self, rows: Sequence[Row]) -> int | None:
        """The index of the row at which a page's first table begins.

        The observer may be named on any line, also below the table.
        """
        is_named = self.with_facts and any(row_kinds.names_an_observer(cells) for _, cells in rows)
        return self._first_table(rows, {*self.from_name, *([Role.OBSERVER] if is_named else [])})

    def _first_table(self, rows: Sequence[Row], said: Collection[Role]) -> int | None:
        for at, (_, cells) in enumerate(rows):
            is_bare = self.named.all_numbered and row_kinds.is_data(cells) and self._headers.fits([], len(cells), said)
            if is_bare or self._headers.height_at(rows, at, said):
                return at
        return None

    def _blocks_on(self, page: Page, around: Surroundings) -> Iterator[Block]:
        """The tables of one page. The lines above and between them are added to `around`."""
        warn_of_rows_above(page.rows[: page.start], self.document.findings, page.sheet)
        around.lines += [facts.of_sheet_name(page.sheet)] if page.sheet else []
        around.lines += [facts.read(*row, page.spaced) for row in page.rows[: page.start]]
        stretches = self._stretches(page, around)
        said = scopes.facts_of(around)
        for stretch in stretches:
            head, body, may_shift = stretch.head, stretch.body, page.spaced
            if page.spaced:  # The mark of a commented header is no title.
                head = [(line, cells[1:] if cells[0] == "#" else cells) for line, cells in head]
            if page.spaced and head and any(len(cells) != len(head[-1][1]) for _, cells in (*head, *body)):
                realigned = self.document.realigned(head, body)
                head, body, may_shift = (*realigned, False) if realigned else (head, body, True)
            header = [cells for _, cells in head]
            top = (head[0][0], titles.combined(*header) if len(header) == 2 else header[0]) if head else None
            grid = _without_dittos(self.document.grid(page, top, body))
            positions = list(range(len(grid.columns)))
            block = Block(grid, said, positions, may_shift, page.spaced, around, around.lines)
            yield from side_by_side.split(block, self._headers, self.from_name)

    def _stretches(self, page: Page, around: Surroundings) -> list[Stretch]:
        """The rows under each header. What stands between them is added to `around`."""
        rows, at = page.rows, page.start
        stretches = [Stretch([])]
        known = {*self.from_name, *(fact.role for line in around.lines for fact in line.facts)}
        if self.with_facts and any(row_kinds.names_an_observer(cells) for _, cells in rows[:HEAD_ROWS]):
            known.add(Role.OBSERVER)
        while at < len(rows):
            line, cells = rows[at]
            height = 0
            if row_kinds.is_plainly_a_row(cells) and not (page.spaced and row_kinds.is_prose(cells)):
                stretches[-1].body.append(rows[at])
                around.rows.append(line)
            elif height := self._headers.height_at(rows, at, known):
                head = rows[at : at + height]
                around.headers.append(line)
                if [cells for _, cells in head] != [cells for _, cells in stretches[-1].head]:
                    stretches.append(Stretch(head))
                self._doubt_a_heading(page, at, stretches)
            elif row_kinds.holds_a_date(cells) and not row_kinds.is_a_date_among_days(cells, stretches[-1]):
                stretches[-1].body.append(rows[at])
                around.rows.append(line)
            elif row_kinds.is_a_statement(written := facts.read(line, cells, page.spaced), cells, stretches[-1]):
                around.lines.append(written)
                known |= {fact.role for fact in written.facts}
            elif not page.spaced and row_kinds.is_a_strange_header(cells, stretches[-1]):
                stretches.append(Stretch([rows[at]], understood=False))
            else:
                around.lines.append(replace(written, facts=[]))
                stretches[-1].body.append(rows[at])
            at += height or 1
        for stretch in (stretch for stretch in stretches if not stretch.understood):
            around.add_finding(Kind.UNREAD_ROW, Headings.STRANGE_HEADER(n=len(stretch.body)), stretch.head[0][0])
        return [stretch for stretch in stretches if stretch.understood and (stretch.head or stretch.body)]

    def _doubt_a_heading(self, page: Page, at: int, stretches: list[Stretch]) -> None:
        """Warn of unread words right above a repeated header, which may say whose the next rows are."""
        line, cells = page.rows[at - 1]
        words = " ".join(filter(None, cells))
        is_unread = at and any(stretch.body and stretch.body[-1][0] == line for stretch in stretches[-2:])
        has_observers = any(titles.read(title).role is Role.OBSERVER for title in page.rows[at][1])
        if is_unread and not has_observers and not any(map(str.isdigit, words)):
            message = Headings.MAY_NAME_AN_OBSERVER(text=words[:80])
            self.document.findings.append(Kind.UNREAD_ROW.found(message, line, page.sheet))


def _without_dittos(grid: Grid) -> Grid:
    """The grid with the cell above in place of each ditto mark."""
    columns = list(grid.columns)
    for position, column in enumerate(columns):
        if marks := set(filter(is_ditto, set(column))):
            columns[position] = column = list(column)
            for at in range(1, len(column)):
                if column[at] in marks:
                    column[at] = column[at - 1]
    return replace(grid, columns=columns)
