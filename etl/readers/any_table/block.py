"""A table as it was found, with all that is written around it."""

import bisect
import itertools
from dataclasses import dataclass, field

from etl.files.grids import Grid
from etl.files.sources import Source
from etl.findings import Finding, Kind
from etl.notation.moments import months
from etl.readers.any_table.facts import Fact, Line
from etl.reading import Role
from store.sayings import Saying


@dataclass
class Surroundings:
    """What the tables of one sheet, or of one text, share."""

    source: Source
    sheet: str | None
    findings: list[Finding]
    sheets: list[str]
    """The names of all sheets that have a table."""
    lines: list[Line] = field(default_factory=list)
    """The lines that are neither headers nor drawings, in their order. The sheet's name is the first."""
    headers: list[int] = field(default_factory=list)
    """The numbers of the lines on which a header begins."""
    rows: list[int] = field(default_factory=list)
    """The numbers of the lines that hold drawings."""
    elsewhere: list[Line] = field(default_factory=list)
    """The lines of the other sheets."""

    def rows_above(self, line: int) -> int:
        """How many rows of drawings stand above this line."""
        return bisect.bisect_left(self.rows, line)

    def is_among_rows(self, line: int) -> bool:
        return 0 < self.rows_above(line) < len(self.rows)

    def has_a_header_after(self, line: int) -> bool:
        """Whether a header stands between this line and the next row of drawings."""
        at = bisect.bisect(self.headers, line)
        return at < len(self.headers) and self.rows_above(self.headers[at]) == self.rows_above(line)

    def add_finding(self, kind: Kind, message: Saying, line: int) -> None:
        """Add a finding, unless another table of the sheet has just added the same."""
        if (finding := kind.found(message, line or None, self.sheet)) not in self.findings[-50:]:
            self.findings.append(finding)


@dataclass(frozen=True)
class Block:
    grid: Grid
    facts: list[Fact]
    """What the lines around the table state, in the order of the lines from which each fact holds."""
    positions: list[int]
    """For each column of the grid, its position in the sheet. They differ where tables stand side by side."""
    may_shift: bool
    """Whether a missing cell moves the others to the left, as in unaligned text that spaces part."""
    spaced: bool
    around: Surroundings
    lines: list[Line]
    """The lines of `around`, without the facts that belong to a table beside this one."""

    def stated(self, role: Role) -> list[str]:
        """For each row, the last fact of this role above it, such as its observer.

        An empty list if no line states one.
        """
        own = [fact for fact in self.facts if fact.role is role]
        starts, texts = [fact.line for fact in own], ["", *(fact.text for fact in own)]
        return [texts[bisect.bisect(starts, line)] for line in self.grid.lines] if own else []

    def gaps(self) -> list[list[Line]]:
        """The lines around the table, in runs that no row of drawings interrupts."""
        written = (line for line in self.lines if line.number)
        return [list(gap) for _, gap in itertools.groupby(written, lambda line: self.around.rows_above(line.number))]

    def month_languages(self) -> set[str]:
        """The languages that fit the first heading which spells a month out, or gives it a year."""
        for line in self.lines:
            words = months.words_in(line.text)
            named = [word for word in words if word in months.MONTH_NUMBERS and (len(word) > 3 or len(words) > 1)]
            if named and any(fact.role is Role.MONTH for fact in line.facts):
                return months.languages_of(named[0])
        return set()
