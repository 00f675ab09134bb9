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
    drawing: Drawing
    row: Statement


def rows_of(import_id: int, drawings: Iterable[Drawing]) -> list[Predecessor]:
    """The rows with which an import holds these drawings."""
    return [Predecessor(each, row) for each in drawings for row in each.holders if row.change_id == import_id]


def one_count_agrees(row: Statement, earlier: Statement) -> bool:
    """Where little shows two files to be one, a row with wholly other counts may be another drawing."""
    return any(row.values.get(name) == earlier.values.get(name) for name in COUNTS)


def pair(
    rows: Sequence[Statement], former: Sequence[Predecessor], names: Names, *, same_bytes: bool
) -> dict[Statement, Predecessor]:
    """Each row's predecessor, where it has one. Lines tell only in the very same file, and one can hold several rows."""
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
    for marks in surest_first:
        taken = {predecessor.row for predecessor in paired.values()}
        alike: dict[Hashable, deque[Predecessor]] = defaultdict(deque)
        for predecessor in former:
            if predecessor.row not in taken:
                alike[tuple(mark(predecessor.row) for mark in marks)].append(predecessor)
        for row in rows:
            if row not in paired and (candidates := alike.get(tuple(mark(row) for mark in marks))):
                paired[row] = candidates.popleft()
    return paired


def follow(
    found: Found, predecessors: Mapping[Statement, Predecessor], names: Names, leaving: Collection[int]
) -> Found:
    """`found`, with the rows put on their predecessors' drawings. The rows of the imports `leaving` are about to go.

    A row with another observer, day or time than its predecessor takes the drawing along only if no other file holds
    the drawing, and if the new place is free.
    """
    inherited = {predecessor.drawing for predecessor in predecessors.values()}

    def is_unheld(drawing: Drawing) -> bool:
        return all(row.import_id in leaving for row in drawing.holders)

    def is_free(drawing: Drawing | None) -> bool:
        return drawing is None or (is_unheld(drawing) and (drawing in inherited or not drawing.is_edited))

    def is_its_own(row: Statement, drawing: Drawing | None) -> bool:
        """Of two versions' drawings, the row keeps the one that it made itself, if a person has worked on that."""
        made_by = (
            [each for each in drawing.holders if each.import_id in leaving] if drawing and drawing.is_edited else []
        )
        return any(is_the_same_row(row, each, names) for each in made_by)

    following = {}
    for row, (drawing, earlier) in predecessors.items():
        stays = has_the_same_place(row, earlier, names)
        if (stays and not is_its_own(row, found[row])) or (is_unheld(drawing) and is_free(found[row])):
            following[row] = drawing
    moved_away = {drawing for row, drawing in following.items() if found[row] is not drawing}
    left_behind = {row: Drawing(row.values) for row, drawing in found.items() if drawing in moved_away}
    return found | left_behind | following
