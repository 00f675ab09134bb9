"""Find the tables of a file: under one another or side by side, each with its header and the facts around it."""

import bisect
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from etl import limits
from etl.files.document import Document, Page
from etl.files.grids import OVERFULL, Grid, numbers_in, warn_of_rows_above
from etl.files.splitting import Row
from etl.findings import Kind
from etl.notation.values import is_ditto
from etl.readers.any_table import facts, roles, titles
from etl.readers.any_table.facts import Fact
from etl.reading import Role

_DAYS = Role.DATE, Role.DAY, Role.JULIAN_DATE


@dataclass(frozen=True)
class Block:
    grid: Grid
    facts: list[Fact]
    """In the order of their lines."""
    positions: list[int]
    """The column of the sheet that each of the grid's is."""
    shifty: bool
    """Whether a missing cell moves the others to the left."""
    spaced: bool = False

    def said(self, role: Role) -> list[str]:
        """For each row, the last thing said of this role before it; an empty list if nothing ever is."""
        own = [fact for fact in self.facts if fact.role is role]
        starts, texts = [fact.line for fact in own], ["", *(fact.text for fact in own)]
        return [texts[bisect.bisect(starts, line)] for line in self.grid.lines] if own else []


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
        self.from_name = facts.in_file_name(document.source, document.options.name_pattern)

    def blocks(self) -> list[Block]:
        return [block for page in self.document.pages(self._start) for block in self._on(page)]

    def _start(self, rows: Sequence[Row]) -> int | None:
        said = set(self.from_name)
        for at, (line, cells) in enumerate(rows):
            if self._header_rows(rows, at, said):
                return at
            if self.named.all_numbered and _is_data(cells) and self._fits([], len(cells), said):
                return at
            if self.with_facts and (not _is_data(cells) or ":" in cells[0]):
                said |= {fact.role for spaced in (False, True) for fact in facts.in_row(line, cells, spaced)}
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
            return qualifies or bool(claimed(both) - claimed(upper))
        return not self._fits(lower, len(lower), said) or bool(claimed(both) - claimed(lower))

    @staticmethod
    def _names_the_columns(cells: list[str], following: Sequence[Row]) -> bool:
        """Where columns go by number, any row could be the header: it must be as wide as the data right under it."""
        data = next((cells for _, cells in following if _is_data(cells)), None)
        rival = following and not _is_data(following[0][1]) and all(following[0][1])
        return data is not None and not rival and len(cells) >= len(data) - data.count("")

    def _on(self, page: Page) -> Iterator[Block]:
        warn_of_rows_above(page.rows[: page.start], self.document.findings, page.sheet)
        said = facts.in_sheet_name(page.sheet)
        said += [fact for row in page.rows[: page.start] for fact in facts.in_row(*row, page.spaced)]
        for stretch in self._stretches(page, said):
            head, body, shifty = stretch.head, stretch.body, page.spaced
            if page.spaced:  # The mark of a commented header is no title.
                head = [(line, cells[1:] if cells[0] == "#" else cells) for line, cells in head]
            if page.spaced and head and any(len(cells) != len(head[-1][1]) for _, cells in (*head, *body)):
                realigned = self.document.realigned(head, body)
                head, body, shifty = (*realigned, False) if realigned else (head, body, True)
            header = [cells for _, cells in head]
            top = (head[0][0], titles.combined(*header) if len(header) == 2 else header[0]) if head else None
            grid = _without_dittos(self.document.grid(page, top, body))
            yield from self._side_by_side(Block(grid, said, list(range(len(grid.columns))), shifty, page.spaced))

    def _stretches(self, page: Page, said: list[Fact]) -> list[_Stretch]:
        """The rows under each header. Facts between them are added to `said`."""
        rows, at = page.rows, page.start
        stretches = [_Stretch([])]
        known = {*self.from_name, *(fact.role for fact in said)}
        while at < len(rows):
            line, cells = rows[at]
            height = 0
            if _is_plainly_a_row(cells):
                stretches[-1].body.append(rows[at])
            elif height := self._header_rows(rows, at, known):
                head = rows[at : at + height]
                if [cells for _, cells in head] != [cells for _, cells in stretches[-1].head]:
                    stretches.append(_Stretch(head))
                self._doubt_a_heading(page, at, stretches)
            elif found := _facts_among_rows(page, at):
                said += found
                known |= {fact.role for fact in found}
            elif not page.spaced and _is_a_strange_header(cells, stretches[-1]):
                stretches.append(_Stretch([rows[at]], understood=False))
            else:
                stretches[-1].body.append((line, cells))
            at += height or 1
        for stretch in (stretch for stretch in stretches if not stretch.understood):
            message = (
                f"This header names no date and counts, so the {len(stretch.body):,} row(s) under it were not read."
            )
            self.document.findings.append(Kind.UNREAD_ROW.found(message, stretch.head[0][0], page.sheet))
        return [stretch for stretch in stretches if stretch.understood and (stretch.head or stretch.body)]

    def _doubt_a_heading(self, page: Page, at: int, stretches: list[_Stretch]) -> None:
        """Words right above a repeated header may say whose the next rows are."""
        line, cells = page.rows[at - 1]
        words = " ".join(filter(None, cells))
        is_unread = at and any(stretch.body and stretch.body[-1][0] == line for stretch in stretches[-2:])
        has_observers = any(titles.read(title).role is Role.OBSERVER for title in page.rows[at][1])
        if is_unread and not has_observers and not any(map(str.isdigit, words)):
            message = f"{words[:80]!r} was not understood. If it names an observer, write `Observer: NAME`."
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
        return parts if whole and (dated or self.named.titles) else [block]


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


def _facts_among_rows(page: Page, at: int) -> list[Fact]:
    """A row that only says something, as `Observer: B` or `April 2020` does, and holds no drawing."""
    line, cells = page.rows[at]
    filled = [cell for cell in cells if cell]
    if len(filled) > 1:
        labels = [cell for cell in filled if ":" in cell] or filled[:1]
        is_labelled = any(titles.read(label.partition(":")[0]).role for label in labels) and not filled[0][0].isdigit()
        if not (is_labelled or (page.spaced and len(filled) < 4 and not filled[0][0].isdigit())):
            return []
    found = facts.in_row(line, cells, page.spaced)
    # A bare number is a day or a count, unless it is plainly a month of a year.
    return found if any(character.isalpha() for character in "".join(filled)) or len(found) == 2 else []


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
    return Block(part, mine, positions, False, block.spaced)
