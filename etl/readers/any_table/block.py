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
    """In their order, the sheet's name first."""
    headers: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """The numbers of the lines that hold drawings."""
    elsewhere: list[Line] = field(default_factory=list)
    """The lines of the other sheets."""

    def rows_above(self, line: int) -> int:
        return bisect.bisect_left(self.rows, line)

    def is_among_rows(self, line: int) -> bool:
        return 0 < self.rows_above(line) < len(self.rows)

    def has_a_header_after(self, line: int) -> bool:
        """Before the next row."""
        at = bisect.bisect(self.headers, line)
        return at < len(self.headers) and self.rows_above(self.headers[at]) == self.rows_above(line)

    def add_finding(self, kind: Kind, message: Saying, line: int) -> None:
        if (finding := kind.found(message, line or None, self.sheet)) not in self.findings[-50:]:
            self.findings.append(finding)


@dataclass(frozen=True)
class Block:
    grid: Grid
    facts: list[Fact]
    """In the order of the lines from which they hold."""
    positions: list[int]
    """The column of the sheet that each of the grid's is."""
    may_shift: bool
    """Whether a missing cell moves the others to the left."""
    spaced: bool
    around: Surroundings
    lines: list[Line]
    """Those of `around`, without the facts that belong to a table beside this one."""

    def stated(self, role: Role) -> list[str]:
        """For each row, the last thing said of this role before it; an empty list if nothing ever is."""
        own = [fact for fact in self.facts if fact.role is role]
        starts, texts = [fact.line for fact in own], ["", *(fact.text for fact in own)]
        return [texts[bisect.bisect(starts, line)] for line in self.grid.lines] if own else []

    def gaps(self) -> list[list[Line]]:
        """The runs of lines that no row parts."""
        written = (line for line in self.lines if line.number)
        return [list(gap) for _, gap in itertools.groupby(written, lambda line: self.around.rows_above(line.number))]

    def month_languages(self) -> set[str]:
        """Those of the first heading that spells a month out, or gives it a year."""
        for line in self.lines:
            words = months.words_in(line.text)
            named = [word for word in words if word in months.MONTH_NUMBERS and (len(word) > 3 or len(words) > 1)]
            if named and any(fact.role is Role.MONTH for fact in line.facts):
                return months.languages_of(named[0])
        return set()
