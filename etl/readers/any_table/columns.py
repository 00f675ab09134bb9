"""A table's columns, and the role that each has been given."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from etl.errors import Answer, QuestionError, UnreadableError
from etl.files.grids import cell_at
from etl.findings import Finding, Kind, Severity
from etl.notation.parsing import each
from etl.notation.proportions import Numbers
from etl.notation.values import as_sum, is_fill, number_or_none
from etl.readers.any_table import roles, titles
from etl.readers.any_table.block import Block
from etl.readers.any_table.roles import NamedColumns, Positions
from etl.reading import ColumnReading, Role, TableReading
from etl.wording.reading.columns import Titles
from store.sayings import Saying

SAMPLE = 3000
"""The most rows by which a column is judged."""
_MOST_NAMED = 20


class Columns:
    """A table's columns by role.

    `claims` has what each title says, `candidates` the columns that claim each role, `named` the columns that the user
    has named, and `positions` the columns that have been given each role so far.
    """

    def __init__(self, block: Block, named: NamedColumns, findings: list[Finding]) -> None:
        self.block, self.grid, self._findings = block, block.grid, findings
        found = named.find(self.grid.header, len(self.grid.columns))
        if found is None:
            raise UnreadableError(Titles.OUT_OF_RANGE(n=len(self.grid.columns)))
        self.named = found
        self.claims = titles.claims(*map(self.title, range(len(self.grid.columns))))
        self.candidates = roles.candidates(self.grid.header, found)
        for whole, halves in titles.HALVES.items():  # `groups=gN+gS` names two halves, if their titles say so.
            claimed = [self.claims[position].role for position in found.get(whole, [])]
            if len(claimed) == 2 and set(claimed) == set(halves.values()):
                found |= {Role(str(self.claims[position].role)): [position] for position in found[whole]} | {whole: []}
        self.positions: Positions = {role: positions for role, positions in found.items() if positions}

    def __contains__(self, role: Role) -> bool:
        return role in self.positions

    def __getitem__(self, role: Role) -> list[str]:
        """The cells of a role; blank if no column has it.

        Several columns in one role are counts to add up, or the parts of a name.
        """
        parts = [self.grid.columns[position] for position in self.positions.get(role, [])]
        if len(parts) < 2:
            return parts[0] if parts else [""] * len(self.grid.lines)
        return each(as_sum if role in titles.HALVES else lambda *cells: " ".join(cells).strip(), *parts)

    def title(self, position: int) -> str:
        return cell_at(self.grid.header, position)

    def name(self, position: int) -> str:
        """What messages call a column: its number, with its title if it has one."""
        number, title = self.block.positions[position] + 1, self.title(position)[:60]
        return Titles.TITLED(title=title, number=number) if title else Titles.UNTITLED(number=number)

    def names(self, positions: Sequence[int]) -> list[str]:
        return [self.name(position) for position in positions[:_MOST_NAMED]]

    def option_text(self, position: int) -> str:
        """What --column calls a column: its title if that is unmistakable, which also serves the next such file, or
        else its number.
        """
        title = self.title(position)
        is_usable = (
            re.search(r"[^\W\d_]", title)
            and not (self.block.spaced and " " in title)
            and self.grid.header.count(title) == 1
        )
        found = NamedColumns({Role.VALUE: title}).find(self.grid.header, 0) if is_usable else None
        return title if found == {Role.VALUE: [position]} else str(self.block.positions[position] + 1)

    def unread(self) -> list[int]:
        """The positions of the columns that hold something and have no role."""
        taken = {position for positions in self.positions.values() for position in positions}
        return [at for at, column in enumerate(self.grid.columns) if at not in taken and any(column)]

    def sample(self, position: int) -> list[str]:
        """At most `SAMPLE` cells of a column, evenly spread."""
        column = self.grid.columns[position]
        return column[:: len(column) // SAMPLE + 1]

    def numbers(self, positions: Sequence[int]) -> Numbers:
        """For each row of the sample, the sum of these columns. None where a cell is no amount."""
        parts = [map(_amount, self.sample(at)) for at in positions]
        return [None if None in row else sum(row) for row in zip(*parts, strict=True)]

    def warn(self, message: Saying, kind: Kind = Kind.DOUBTFUL_READING, *, serious: bool = False) -> None:
        finding = kind.found(message, self.grid.header_line or None, self.grid.sheet)
        self._findings.append(replace(finding, severity=Severity.WARNING) if serious else finding)

    def ask(self, doubt: Saying, answers: list[Answer], asks_for: Sequence[str] = ()) -> QuestionError:
        return QuestionError(doubt, answers, self.grid.header_line or None, asks_for=asks_for)

    def answer(self, role: Role, position: int, meaning: Saying | None = None) -> Answer:
        """The answer that gives this column the role."""
        example = next((cell for cell in self.grid.columns[position] if cell not in ("", "0")), "")
        return Answer(
            meaning or Titles.AS_IN(column=self.name(position), written=example[:30]),
            {"columns": {role: self.option_text(position)}},
        )

    def take(self, role: Role, possible: Sequence[int] | None = None) -> None:
        """Give the role to the column with the surest title, or ask which of several it is."""
        possible = self.candidates.get(role, []) if possible is None else possible
        surest = [at for at in possible if self.claims[at].rank == self.claims[possible[0]].rank]
        if len(surest) == 1 and not any(self.sample(surest[0])):
            surest = [at for at in possible if any(self.sample(at))][:1] or surest
        if any(self.grid.columns[at] != self.grid.columns[surest[0]] for at in surest[1:]):
            doubt = Titles.RIVALS(columns=self.names(surest), role=role)
            raise self.ask(doubt, [self.answer(role, position) for position in surest])
        if surest:
            self.positions[role] = surest[:1]

    def days(self) -> list[str]:
        """The cells that tell each row's day: whole dates, Julian dates, or days of the month."""
        return self[next((role for role in (Role.DATE, Role.JULIAN_DATE) if role in self), Role.DAY)]

    def reading(self, given: dict[str, str]) -> TableReading:
        """The account of how the table was read. `given` is what came from elsewhere than its columns."""
        role_of: dict[int, Role | None] = dict.fromkeys(self.unread())
        role_of |= {position: role for role, positions in self.positions.items() for position in positions}
        read = [ColumnReading(self.block.positions[at] + 1, self.title(at), role_of[at]) for at in sorted(role_of)]
        lines = self.grid.lines or [self.grid.header_line]
        return TableReading(self.grid.sheet, self.grid.header_line or lines[0], lines[-1], read, given)

    def mapping(self) -> dict[str, str]:
        """The value of --column that would give each role to the same columns again."""
        return {str(role): "+".join(map(self.option_text, positions)) for role, positions in self.positions.items()}


@lru_cache(maxsize=10_000)
def _amount(cell: str) -> float | None:
    """The cell's number, unless it is negative or a fill value."""
    number = None if is_fill(cell) else number_or_none(cell)
    return None if number is None or number < 0 else number
