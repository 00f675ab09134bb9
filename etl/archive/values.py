"""A drawing's cells, and the statement in which a file's row or a person gives them values."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from etl.archive.marking import Marking
from etl.content import Identity
from store.tables.archive import DRAWING_VALUES

Values = Mapping[str, Any]
"""Cells by the names of their columns in `drawing_revisions`. An unknown cell is left out."""
Unit = tuple[str, ...]
"""Cells that a file says together: 3 groups with 6 spots is news, even if each number was said before."""

OBSERVER: Unit = ("observer_id",)
COUNTS: Unit = "groups", "spots"
GROUP_HALVES: Unit = "groups_north", "groups_south"
SPOT_HALVES: Unit = "spots_north", "spots_south"
GROUP_SET: Unit = ("group_set",)
DETAILS = GROUP_HALVES, SPOT_HALVES, GROUP_SET
"""What breaks the counts down, with its name in messages. A detail lasts only as long as it fits them."""
DETAIL_CELLS = frozenset(cell for detail in DETAILS for cell in detail)

# A cell that only describes another changes with that one, and is never compared.
DESCRIBED_BY = {"groups": "assembled", "quality": "quality_written"}
COMPARED = [name for name in DRAWING_VALUES if name not in DESCRIBED_BY.values()]
_IN_PAIRS_OR_DETAILS = [cell for unit in (COUNTS, *DETAILS) for cell in unit]
UNITS: list[Unit] = [*((name,) for name in COMPARED if name not in _IN_PAIRS_OR_DETAILS), COUNTS, *DETAILS]


class Line(NamedTuple):
    """Where values stand in an imported file."""

    import_id: int
    sheet: str | None
    number: int


@dataclass(frozen=True, eq=False, slots=True)
class Statement:
    """What a row of a file, or a person, says of one drawing."""

    change_id: int
    """The import, mend, correction or withdrawal that says it, and so its place in the order."""
    values: Values
    """Of a correction or a withdrawal: the whole drawing, as the person left it."""
    import_id: int | None = None
    """The import whose row it is. A correction or a withdrawal has none, and does not hold the drawing."""
    line: Line | None = None
    given: frozenset[str] = frozenset()
    """The cells that a person gave: in a correction, a mend or a typed month."""
    withdraws: bool = False
    identity: Identity = Identity.OBSERVER_AND_TIME
    spellings: Collection[int] = ()
    """The spellings that stood for its observer when it was made."""
    undo_id: int | None = None
    replaced_by: int | None = None
    marking: Marking | None = None
    """Of a measurement."""

    @property
    def stands(self) -> bool:
        return self.undo_id is None

    @property
    def holds(self) -> bool:
        """A drawing exists only while a row holds it."""
        return self.import_id is not None and self.undo_id is None

    @property
    def is_second_hand(self) -> bool:
        return self.identity is Identity.RESTATED_DAY

    @property
    def is_a_mend(self) -> bool:
        return self.import_id not in (None, self.change_id)

    def stood_at(self, change_id: int) -> bool:
        return self.change_id < change_id and (self.undo_id is None or self.undo_id > change_id)


def differing(one: Values, other: Values) -> list[str]:
    return [cell for cell in COMPARED if one.get(cell) != other.get(cell)]


def contradicted(one: Values, other: Values) -> list[str]:
    """The cells that both know, and know differently."""
    return [cell for cell in differing(one, other) if cell in one and cell in other]
