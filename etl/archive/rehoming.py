"""Move rows to other drawings when their reason to be on a drawing has ended, as when two observers are parted."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from sqlalchemy import text

from etl.archive import identity, succession
from etl.archive.adding_up import add_up
from etl.archive.draft import Draft, Drawing
from etl.archive.values import Statement
from etl.findings import Finding
from etl.wording.archive.edits import Undoing
from store.errors import SunspotError

_FILE_NAMES = text("SELECT change_id, regexp_replace(source, '.*/', '') FROM core.imports")


@dataclass(frozen=True)
class Rehomed:
    left: dict[Statement, Drawing]
    """The rows that have left, each with the drawing that it was on."""
    refused: dict[Statement, Finding]
    """The rows that have left and fit no other drawing, each with its finding for the quarantine."""


def rehome(draft: Draft, is_suspect: Callable[[Statement], bool]) -> Rehomed:
    """Take each suspect row off its drawing if it no longer belongs there, and find the row's own drawing.

    A drawing's first row always stays, so the drawing keeps its id and its corrections. Replaced rows are treated like
    standing ones, since an undo can bring them back.
    """
    file_names: dict[int | None, str] = dict(draft.connection.execute(_FILE_NAMES).all())
    strays: dict[int, dict[Statement, Drawing]] = defaultdict(dict)
    for drawing in draft:
        rows = [each for each in drawing.statements if each.holds or each.replaced_by]
        for row in rows[1:]:
            if is_suspect(row) and not _belongs(draft, row, drawing, file_names):
                drawing.retract(row)
                strays[row.change_id][row] = drawing
                draft.move(drawing, (drawing.outcome() or rows[0]).values)
    rehomed = Rehomed({}, {})
    for _, came_from in sorted(strays.items()):
        found = identity.identify(draft, list(came_from))
        rehomed.refused.update(identity.add_rows(draft, found))
        rehomed.left.update({row: came_from[row] for row, home in found.items() if home is not came_from[row]})
        for row, home in found.items():
            if home and row not in rehomed.refused:
                draft.take_groups_along(row, came_from[row], home)
    return rehomed


def unite(draft: Draft, drawings: Iterable[Drawing], since: int) -> None:
    """Where an undo brings a drawing back to a place that a change after `since` has filled, make the two one.

    Otherwise the day would count twice. The later drawing is kept, unless people have edited only the earlier one.
    """
    returning = {drawing: outcome.values for drawing in drawings if (outcome := drawing.outcome())}
    for drawing, values in returning.items():
        assert drawing.stored
        if identity.could_be(values, drawing.values, draft.names) and not drawing.stored.dropped:
            continue
        draft.move(drawing, values)
        others = [each for each in identity.in_the_way(draft, values) if each is not drawing]
        later = [each for each in others if each.holders and each.holders[0].change_id > since]
        if len(later) == 1:
            _unite(draft, drawing, later[0])


def _unite(draft: Draft, earlier: Drawing, later: Drawing) -> None:
    if earlier.is_edited and later.is_edited:
        if any((outcome := drawing.outcome()) and outcome.withdrawn for drawing in (earlier, later)):
            return
        raise SunspotError(Undoing.BOTH_CORRECTED(earlier=earlier.drawing_id, later=later.drawing_id))
    source, target = (later, earlier) if earlier.is_edited else (earlier, later)
    for row in source.holders:
        source.retract(row)
        draft.add(target, row)
        draft.take_groups_along(row, source, target)


def _belongs(draft: Draft, row: Statement, drawing: Drawing, file_names: dict[int | None, str]) -> bool:
    """Whether the row would have come to this drawing, had observers been named then as they are now.

    `identity.identify` cannot answer this, since it sees the drawings as they are today. So its tests, and those of
    `succession`, are put here to the statements that came before the row.
    """
    names = draft.names

    def rows_before(other: Drawing) -> list[Statement]:
        """The drawing's rows before `row`. An undone row may have been astray too, so it counts only as the first."""
        rows = [each for each in other.statements[: _position(other, row)] if each.import_id is not None]
        return rows[:1] + [each for each in rows[1:] if each.holds or each.replaced_by]

    def made_by_this_row(other: Drawing) -> bool:
        return any(identity.is_the_same_row(row, earlier, names) for earlier in rows_before(other))

    def is_its_predecessor(earlier: Statement) -> bool:
        same_file = earlier.replaced_by == row.import_id or file_names[earlier.import_id] == file_names[row.import_id]
        is_alike = succession.one_count_agrees(row, earlier) or earlier.replaced_by is not None
        return same_file and identity.has_the_same_place(row, earlier, names) and is_alike

    if made_by_this_row(drawing) or any(map(is_its_predecessor, rows_before(drawing))):
        return True
    if any(other.is_edited and made_by_this_row(other) for other in draft.ever_on(row.values["day"])):
        return False
    earlier = drawing.statements[: _position(drawing, row)]
    as_they_stood = [
        replace(each, undo_id=None, replaced_by=None) if each.replaced_by and each.stood_at(row.change_id) else each
        for each in earlier
    ]
    is_its_only_row = sum(each.change_id == row.change_id for each in drawing.statements) == 1
    holders_then = [each for each, stood in zip(earlier, as_they_stood, strict=True) if stood.holds]
    if is_its_only_row and all(each.replaced_by == row.import_id for each in holders_then):
        return True  # It succeeded the drawing's only rows, and so may have taken the drawing along to another place.
    then = add_up(as_they_stood)
    return then is None or identity.could_be(row.values, then.values, names, row.identity)


def _position(drawing: Drawing, row: Statement) -> int:
    """How many of the drawing's statements came before the row."""
    if row in drawing.statements:
        return drawing.statements.index(row)
    return sum(each.change_id < row.change_id for each in drawing.statements)
