"""Find the tables of a file: under one another or side by side, each with its header and the facts around it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from etl import limits
from etl.files.document import HEAD_ROWS, Document, Page
from etl.files.grids import OVERFULL, Grid, numbers_in, warn_of_rows_above
from etl.files.splitting import Row
from etl.findings import Kind
from etl.notation.moments import dates
from etl.notation.values import is_ditto
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import facts, roles, titles
from etl.readers.any_table.facts import Line
from etl.readers.any_table.lines import file_names, scopes, summaries
from etl.readers.any_table.lines.block import Block as Block
from etl.readers.any_table.lines.block import Surroundings
from etl.reading import Role
from etl.wording.reading.headings import Headings

_DAYS = Role.DATE, Role.DAY, Role.JULIAN_DATE


@dataclass
class _Stretch:
    head: list[Row]
    body: list[Row] = field(default_factory=list)
    understood: bool = True


class Finder:
    def __init__(
        self, document: Document, suffices: Callable[[Collection[Role]], bool], with_facts: bool = True
    ) -> None:
        """A header is a row, or two, whose roles suffice, with those of the facts above it."""
        self.document, self.suffices, self.with_facts = document, suffices, with_facts
        self.named = roles.Named(document.options.columns)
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
        blocks = [block for page, around in zip(pages, arounds, strict=True) for block in self._on(page, around)]
        noted = [facts.read(0, cells) for _, cells in notes if pages and not _holds_a_date(cells)]
        for around in arounds:
            others = (line for other in arounds if other is not around for line in other.lines if line.number)
            around.elsewhere = [*noted, *(replace(line, number=0) for line in others)]
        return summaries.without_summaries(blocks) if self.with_facts else blocks

    def _start(self, rows: Sequence[Row]) -> int | None:
        """The observer may be named on any line, also below the table."""
        is_named = self.with_facts and any(_names_an_observer(cells) for _, cells in rows)
        return self._first_table(rows, {*self.from_name, *([Role.OBSERVER] if is_named else [])})

    def _first_table(self, rows: Sequence[Row], said: Collection[Role]) -> int | None:
        for at, (_, cells) in enumerate(rows):
            is_bare = self.named.all_numbered and _is_data(cells) and self._fits([], len(cells), said)
            if is_bare or self._header_rows(rows, at, said):
                return at
        return None

    def _fits(self, header: list[str], width: int, said: Collection[Role]) -> bool:
        named = self.named.find(header, width)
        if named is None or len(header) > limits.COLUMNS:
            return False
        return self.suffices(
            {
                *(role for role in named if named[role]),
                *roles.candidates(header, named),
                *(said if self.with_facts else ()),
            }
        )

    def _header_rows(self, rows: Sequence[Row], at: int, said: Collection[Role]) -> int:
        """Of how many rows the header is that begins here: 0, 1 or 2."""
        upper = rows[at][1]
        if _is_data(upper):
            return 0
        lower = rows[at + 1][1] if at + 1 < len(rows) else []
        if self.named.all_numbered and not self._names_the_columns(upper, rows[at + 1 : at + 3]):
            return 0
        upper_fits = self._fits(upper, len(upper), said)
        if any(lower) and not any(character.isdigit() for cell in lower for character in cell[:1]):
            both = titles.combined(upper, lower)
            if self._fits(both, len(both), said) and self._need_each_other(upper, lower, both, upper_fits, said):
                return 2
        return int(upper_fits)

    def _need_each_other(
        self, upper: list[str], lower: list[str], both: list[str], upper_fits: bool, said: Collection[Role]
    ) -> bool:
        def claimed(header: list[str]) -> set[tuple[int, Role | None, str | None]]:
            return {(at, title.role, title.zone) for at, title in enumerate(titles.claims(*header)) if title.role}

        if upper == lower or any(":" in cell for cell in upper) or (upper[0] and not any(upper[1:])):
            return False
        if upper_fits:
            qualifies = any(titles.hemisphere_in(cell) or cell[:1] in ("(", "[") for cell in lower if cell)
            return qualifies or (len(lower) <= len(upper) and bool(claimed(both) - claimed(upper)))
        return not self._fits(lower, len(lower), said) or bool(claimed(both) - claimed(lower))

    @staticmethod
    def _names_the_columns(cells: list[str], following: Sequence[Row]) -> bool:
        """Where columns go by number, any row could be the header: it must be as wide as the data right under it."""
        data = next((cells for _, cells in following if _is_data(cells)), None)
        rival = following and not _is_data(following[0][1]) and all(following[0][1])
        return data is not None and not rival and len(cells) >= len(data) - data.count("")

    def _on(self, page: Page, around: Surroundings) -> Iterator[Block]:
        warn_of_rows_above(page.rows[: page.start], self.document.findings, page.sheet)
        around.lines += [facts.of_sheet_name(page.sheet)] if page.sheet else []
        around.lines += [facts.read(*row, page.spaced) for row in page.rows[: page.start]]
        stretches = self._stretches(page, around)
        said = scopes.facts_of(around)
        for stretch in stretches:
            head, body, shifty = stretch.head, stretch.body, page.spaced
            if page.spaced:  # The mark of a commented header is no title.
                head = [(line, cells[1:] if cells[0] == "#" else cells) for line, cells in head]
            if page.spaced and head and any(len(cells) != len(head[-1][1]) for _, cells in (*head, *body)):
                realigned = self.document.realigned(head, body)
                head, body, shifty = (*realigned, False) if realigned else (head, body, True)
            header = [cells for _, cells in head]
            top = (head[0][0], titles.combined(*header) if len(header) == 2 else header[0]) if head else None
            grid = _without_dittos(self.document.grid(page, top, body))
            positions = list(range(len(grid.columns)))
            yield from self._side_by_side(Block(grid, said, positions, shifty, page.spaced, around, around.lines))

    def _stretches(self, page: Page, around: Surroundings) -> list[_Stretch]:
        """The rows under each header. What stands between them is added to `around`."""
        rows, at = page.rows, page.start
        stretches = [_Stretch([])]
        known = {*self.from_name, *(fact.role for line in around.lines for fact in line.facts)}
        if self.with_facts and any(_names_an_observer(cells) for _, cells in rows[:HEAD_ROWS]):
            known.add(Role.OBSERVER)
        while at < len(rows):
            line, cells = rows[at]
            height = 0
            if _is_plainly_a_row(cells) and not (page.spaced and _is_prose(cells)):
                stretches[-1].body.append(rows[at])
                around.rows.append(line)
            elif height := self._header_rows(rows, at, known):
                head = rows[at : at + height]
                around.headers.append(line)
                if [cells for _, cells in head] != [cells for _, cells in stretches[-1].head]:
                    stretches.append(_Stretch(head))
                self._doubt_a_heading(page, at, stretches)
            elif _holds_a_date(cells) and not _is_a_date_among_days(cells, stretches[-1]):
                stretches[-1].body.append(rows[at])
                around.rows.append(line)
            elif _is_a_statement(written := facts.read(line, cells, page.spaced), cells, stretches[-1]):
                around.lines.append(written)
                known |= {fact.role for fact in written.facts}
            elif not page.spaced and _is_a_strange_header(cells, stretches[-1]):
                stretches.append(_Stretch([rows[at]], understood=False))
            else:
                around.lines.append(replace(written, facts=[]))
                stretches[-1].body.append(rows[at])
            at += height or 1
        for stretch in (stretch for stretch in stretches if not stretch.understood):
            around.tell(Kind.UNREAD_ROW, Headings.STRANGE_HEADER(n=len(stretch.body)), stretch.head[0][0])
        return [stretch for stretch in stretches if stretch.understood and (stretch.head or stretch.body)]

    def _doubt_a_heading(self, page: Page, at: int, stretches: list[_Stretch]) -> None:
        """Words right above a repeated header may say whose the next rows are."""
        line, cells = page.rows[at - 1]
        words = " ".join(filter(None, cells))
        is_unread = at and any(stretch.body and stretch.body[-1][0] == line for stretch in stretches[-2:])
        has_observers = any(titles.read(title).role is Role.OBSERVER for title in page.rows[at][1])
        if is_unread and not has_observers and not any(map(str.isdigit, words)):
            message = Headings.MAY_NAME_AN_OBSERVER(text=words[:80])
            self.document.findings.append(Kind.UNREAD_ROW.found(message, line, page.sheet))

    def _side_by_side(self, block: Block) -> list[Block]:
        """Where the titles repeat, date and all, each run of them is a table. It shares the columns before the first."""
        grid = block.grid
        keys = [key for key in grid.keys if key]
        first = next((key for key in keys if keys.count(key) > 1), None)
        starts = [at for at, key in enumerate(grid.keys) if key == first]
        if not starts or self.named.all_numbered:
            return [block]
        spans = [range(start, end) for start, end in zip(starts, [*starts[1:], len(grid.columns)], strict=True)]
        parts = [_part(block, [*range(starts[0]), *span], span) for span in spans]
        dated = all({titles.read(title).role for title in grid.header[s.start : s.stop]} & set(_DAYS) for s in spans)
        known = {*self.from_name, *(fact.role for fact in block.facts)}
        whole = all(self._fits(part.grid.header, len(part.positions), known) for part in parts)
        alike = len({tuple(filter(None, grid.keys[span.start : span.stop])) for span in spans}) == 1
        return parts if whole and (dated or (alike and self.named.titles)) else [block]


def _is_plainly_a_row(cells: list[str]) -> bool:
    """So that most rows need no closer look. A calendar's day without counts is one too."""
    is_a_day = len(cells[0]) < 3 and cells[0].isdigit()
    return is_a_day or (numbers_in(cells) > 1 and not cells[0].endswith(":"))


def _is_a_strange_header(cells: list[str], above: _Stretch) -> bool:
    """Different words across the table's width: another table begins, which is not ours."""
    words = {cell for cell in cells if cell}
    if not (above.head and above.body) or any(character.isdigit() for character in "".join(words)):
        return False
    is_titled = any(titles.read(word).role and len(word) > 1 for word in words)
    across = len(words) >= max(sum(map(bool, above.head[0][1])), 3)
    return (across and len(cells) == len(words)) or (
        is_titled and len(words) > 2 and len(cells) <= len(above.head[0][1])
    )


def _is_data(cells: list[str]) -> bool:
    numbers = [cell for cell in cells if cell[:1].isdigit()]
    return len(numbers) > sum(map(bool, cells)) / 2 or any(sum(map(str.isdigit, cell)) > 5 for cell in numbers)


def _holds_a_date(cells: list[str]) -> bool:
    """In a cell of its own, and not as the value of a label such as `Printed:`."""
    return not cells[0].endswith(":") and any(cell[-1:].isdigit() and dates.is_a_date(cell) for cell in cells[:8])


def _is_a_date_among_days(cells: list[str], above: _Stretch) -> bool:
    """Alone on its line, under days that are bare numbers, a whole date is a heading."""
    day_above = above.body[-1][1][0] if above.body else ""
    return bool(cells[0]) and not any(cells[1:]) and day_above.isdecimal() and len(day_above) < 3


def _is_prose(words: list[str]) -> bool:
    return words[0].isalpha() and 3 * numbers_in(words) <= len(words) and not _holds_a_date(words)


def _names_an_observer(cells: list[str]) -> bool:
    if _is_data(cells) and ":" not in cells[0]:
        return False
    words = {word for cell in cells[:20] for word in words_of(cell)}
    if not any(ranked(Role.OBSERVER).get(word) == 0 or word == "observed" for word in words):
        return False
    if sum(title.role is not None for title in titles.claims(*cells[:20])) > 1 and ":" not in "".join(cells):
        return False  # A header.
    return any(fact.role is Role.OBSERVER for spaced in (False, True) for fact in facts.in_row(0, cells, spaced))


def _is_a_statement(line: Line, cells: list[str], above: _Stretch) -> bool:
    """As `Observer: B` or `April 2020` is. A bare year is one only in the first column, and not under `Year`."""
    if line.text.isdecimal() and len(line.facts) == 1:
        return bool(cells[0]) and not (above.head and titles.read(above.head[-1][1][0]).role is Role.YEAR)
    return bool(line.facts) and not (line.remark and line.text[0].isdigit())


def _without_dittos(grid: Grid) -> Grid:
    columns = list(grid.columns)
    for position, column in enumerate(columns):
        if marks := set(filter(is_ditto, set(column))):
            columns[position] = column = list(column)
            for at in range(1, len(column)):
                if column[at] in marks:
                    column[at] = column[at - 1]
    return replace(grid, columns=columns)


def _part(block: Block, positions: list[int], own: range) -> Block:
    grid = block.grid
    rows = [at for at in range(len(grid.lines)) if any(grid.columns[position][at] for position in own)]
    columns = [[grid.columns[position][at] for at in rows] for position in positions]
    header = [grid.header[position] if position < len(grid.header) else "" for position in positions]
    faults = [grid.faults[at] if grid.faults[at] == OVERFULL else "" for at in rows]
    part = Grid(
        header,
        grid.header_line,
        grid.sheet,
        [grid.lines[at] for at in rows],
        columns,
        [len(header)] * len(rows),
        faults,
    )
    # Of the facts on one line, those to the right of this table are its neighbours'.
    mine = [fact for fact in block.facts if fact.position < own.stop]
    lines = [replace(line, facts=[fact for fact in line.facts if fact.position < own.stop]) for line in block.lines]
    return Block(part, mine, positions, False, block.spaced, block.around, lines)
