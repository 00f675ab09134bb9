"""Make drawings of a catalogue that lists each day's groups."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from etl.content import Identity, SingleGroups, WrittenDrawings, written_rows
from etl.findings import Finding, Kind
from etl.frames import WRITTEN_DRAWINGS, WRITTEN_GROUPS
from etl.reading import Reading
from etl.wording.reading.formats import GroupLists

NOAA = "NOAA Solar Region Summary"
"""The observer of the summaries, and of the other catalogues' rows that restate them."""


@dataclass
class Day:
    """One day of a catalogue, which becomes one drawing."""

    line: int
    observer: str
    day: str
    time: str = ""
    spots: str = ""
    fault: str = ""
    groups: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    """Each group's line, and its cells of `WRITTEN_GROUPS`, with a `label` that tells it from the day's other groups.
    """

    def spoil(self, line: int, written: str) -> None:
        """Quarantine the whole day for an unreadable line, since a count that leaves out a group would be wrong."""
        self.fault = self.fault or GroupLists.SPOILS_THE_DAY(line=line, written=written[:100])


def drawings(days: list[Day], findings: list[Finding], identity: Identity, reading: Reading) -> WrittenDrawings:
    cells = {name: [getattr(day, name) for day in days] for name in ("observer", "day", "time", "spots", "fault")}
    cells |= {"station": cells["observer"], "groups": ["" if day.fault else str(len(day.groups)) for day in days]}
    groups = [group for day in days for group in day.groups]
    names = groups[0][1] if groups else ()
    group_cells = {name: [group[name] for _, group in groups] for name in names}
    single = SingleGroups(
        written_rows(WRITTEN_GROUPS, [line for line, _ in groups], group_cells),
        [at for at, day in enumerate(days) for _ in day.groups],
        may_pass_the_limb=True,
    )
    return WrittenDrawings(
        written_rows(WRITTEN_DRAWINGS, [day.line for day in days], cells),
        [*findings, *(finding for day in days for finding in _numbers_used_twice(day))],
        identity=identity,
        reading=reading,
        groups=single if groups else None,
    )


def without_repeats(lines: Iterable[tuple[int, str]], findings: list[Finding]) -> list[tuple[int, str]]:
    first_lines: dict[str, int] = {}
    for line, text in lines:
        if (first := first_lines.setdefault(text, line)) != line:
            findings.append(Kind.REPEATED_ROW.found(GroupLists.REPEATED(first=first), line))
    return [(line, text) for text, line in first_lines.items()]


def _numbers_used_twice(day: Day) -> Iterable[Finding]:
    first_lines: dict[str, int] = {}
    for line, group in day.groups:
        if group["label"] and (first := first_lines.setdefault(group["label"], line)) != line:
            yield Kind.GROUP_TWICE.found(GroupLists.NUMBER_TWICE(first=first), line)
