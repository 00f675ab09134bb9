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
"""Cells that a file says together: 3 groups with 6 spots is new, even if each number was said before."""

OBSERVER: Unit = ("observer_id",)
COUNTS: Unit = "groups", "spots"
GROUP_HALVES: Unit = "groups_north", "groups_south"
SPOT_HALVES: Unit = "spots_north", "spots_south"
GROUP_SET: Unit = ("group_set",)
DETAILS = GROUP_HALVES, SPOT_HALVES, GROUP_SET
"""The units that break the counts down. A drawing keeps a detail only as long as it fits the counts."""
DETAIL_CELLS = frozenset(cell for detail in DETAILS for cell in detail)

# `quality_written` only describes `quality`: it changes when the quality does, and is never compared.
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
    """The import, mend, correction or withdrawal that made the statement. Statements are ordered by it."""
    values: Values
    """The row's cells. For a correction or a withdrawal, the whole drawing as the person left it."""
    import_id: int | None = None
    """The import whose file has the row. A correction or a withdrawal has none, and does not hold the drawing."""
    line: Line | None = None
    given: frozenset[str] = frozenset()
    """The cells that a person gave: in a correction, a mend or a typed month."""
    withdraws: bool = False
    identity: Identity = Identity.OBSERVER_AND_TIME
    spellings: Collection[int] = ()
    """The spellings that stood for the row's observer when the statement was made."""
    undo_id: int | None = None
    """The change that struck the statement, if any has."""
    replaced_by: int | None = None
    """The import that took the place of the statement's file, if that is why it was struck."""
    marking: Marking | None = None
    """The marks on the sheet, if the statement is a measurement."""

    @property
    def stands(self) -> bool:
        return self.undo_id is None

    @property
    def holds(self) -> bool:
        """Whether this is a standing row of a file. A drawing exists only while such a row holds it."""
        return self.import_id is not None and self.undo_id is None

    @property
    def is_second_hand(self) -> bool:
        """Whether the row restates another source, as Greenwich's rows do after 1976."""
        return self.identity is Identity.RESTATED_DAY

    @property
    def is_a_mend(self) -> bool:
        """Whether this is a quarantined row as a person mended it."""
        return self.import_id not in (None, self.change_id)

    def stood_at(self, change_id: int) -> bool:
        """Whether the statement had been made, and not yet struck, when that change was made."""
        return self.change_id < change_id and (self.undo_id is None or self.undo_id > change_id)


def differing(one: Values, other: Values) -> list[str]:
    """The cells that differ, including those that only one side knows."""
    return [cell for cell in COMPARED if one.get(cell) != other.get(cell)]


def contradicted(one: Values, other: Values) -> list[str]:
    """The cells that both sides know, and in which they differ."""
    return [cell for cell in differing(one, other) if cell in one and cell in other]
