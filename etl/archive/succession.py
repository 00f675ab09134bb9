"""A row in a new version of a file, or in a new reading of it, is the drawing that its predecessor was.

So a drawing keeps its id and its corrections when its file is mended, or is sent again with another zone.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from etl.archive.draft import Drawing
from etl.archive.identity import Found, has_the_same_place, is_the_same_row, place
from etl.archive.registry import Names
from etl.archive.values import COUNTS, Statement


class Predecessor(NamedTuple):
    """A row of the earlier version of a file, with the drawing that it holds."""

    drawing: Drawing
    row: Statement


def rows_of(import_id: int, drawings: Iterable[Drawing]) -> list[Predecessor]:
    """The rows with which an import holds these drawings."""
    return [Predecessor(each, row) for each in drawings for row in each.holders if row.change_id == import_id]


def one_count_agrees(row: Statement, earlier: Statement) -> bool:
    """Whether two rows agree in groups or in spots. If neither agrees, they may well be two drawings."""
    return any(row.values.get(name) == earlier.values.get(name) for name in COUNTS)


def pair(
    rows: Sequence[Statement], former: Sequence[Predecessor], names: Names, *, same_bytes: bool
) -> dict[Statement, Predecessor]:
    """Find each row's predecessor among the `former` rows, by the surest likeness first.

    Line numbers are compared only where both versions have the `same_bytes`. Even then a line is not enough, since one
    line can hold several rows.
    """
    if not rows:
        return {}

    def where(row: Statement) -> Hashable:
        return place(row.values, rows[0].identity, names)

    def line(row: Statement) -> Hashable:
        return (row.line.sheet, row.line.number) if row.line else row

    def own_line(row: Statement) -> Hashable:
        """A row that only confirmed its drawing is known by another file's line, which may be a copy's."""
        return line(row) if row.line and row.line.import_id == row.import_id else row

    def counts(row: Statement) -> Hashable:
        return row.values["groups"], row.values.get("spots")

    surest_first: list[list[Callable[[Statement], Hashable]]] = [[where, counts], [where]]
    if same_bytes:
        surest_first = [[own_line, where], [own_line, counts], [where, counts], [own_line], [where], [line, counts]]
    paired: dict[Statement, Predecessor] = {}
    for traits in surest_first:
        taken = {predecessor.row for predecessor in paired.values()}
        alike: dict[Hashable, deque[Predecessor]] = defaultdict(deque)
        for predecessor in former:
            if predecessor.row not in taken:
                alike[tuple(trait(predecessor.row) for trait in traits)].append(predecessor)
        for row in rows:
            if row not in paired and (candidates := alike.get(tuple(trait(row) for trait in traits))):
                paired[row] = candidates.popleft()
    return paired


def follow(
    found: Found, predecessors: Mapping[Statement, Predecessor], names: Names, leaving: Collection[int]
) -> Found:
    """Return `found` with the rows put on their predecessors' drawings. `leaving` are the imports being replaced.

    A row with another observer, day or time than its predecessor takes the drawing along only if no other file holds
    the drawing, and if the new place is free.
    """
    inherited = {predecessor.drawing for predecessor in predecessors.values()}

    def is_unheld(drawing: Drawing) -> bool:
        return all(row.import_id in leaving for row in drawing.holders)

    def is_free(drawing: Drawing | None) -> bool:
        return drawing is None or (is_unheld(drawing) and (drawing in inherited or not drawing.is_edited))

    def is_its_own(row: Statement, drawing: Drawing | None) -> bool:
        """Whether a person has edited the drawing, and this very row made it in a replaced version.

        The row then stays.
        """
        if drawing is None or not drawing.is_edited:
            return False
        return any(is_the_same_row(row, each, names) for each in drawing.holders if each.import_id in leaving)

    following = {}
    for row, (drawing, earlier) in predecessors.items():
        stays = has_the_same_place(row, earlier, names)
        if (stays and not is_its_own(row, found[row])) or (is_unheld(drawing) and is_free(found[row])):
            following[row] = drawing
    moved_away = {drawing for row, drawing in following.items() if found[row] is not drawing}
    left_behind = {row: Drawing(row.values) for row, drawing in found.items() if drawing in moved_away}
    return found | left_behind | following
