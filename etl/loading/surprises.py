"""Warnings that a drawing does not get the values that its row gives, or loses something that it had."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from etl import gathering
from etl.archive.adding_up import Outcome
from etl.archive.draft import Draft, Drawing
from etl.archive.registry import Names
from etl.archive.values import COUNTS, DETAIL_CELLS, GROUP_HALVES, SPOT_HALVES, Statement, Values, differing
from etl.content import Identity
from etl.findings import COLUMN_OF, Finding, Kind, fields_of
from etl.wording.archive.counts_and_marks import Marks
from etl.wording.archive.loading import Surprises
from etl.wording.terms import Quoting, counted, quoted, term
from store.sayings import Saying

_FIELD_OF = {column: field for field, column in COLUMN_OF.items()}


def gather_superseded(findings: list[Finding]) -> list[Finding]:
    """Gather the rows that had no effect into one finding, as when a month that was moved is imported again."""
    without_effect = [finding for finding in findings if finding.kind is Kind.SUPERSEDED_VALUES]
    others = [finding for finding in findings if finding.kind is not Kind.SUPERSEDED_VALUES]
    return others + gathering.of_findings(without_effect, out_of=None)


def of_a_row(
    row: Statement, drawing: Drawing, before: Outcome | None, after: Outcome, names: Names
) -> Iterator[Finding]:
    """The warnings about one row, given what its drawing added up to `before` and `after` the row."""
    is_outranked = row.is_second_hand and not all(holder.is_second_hand for holder in drawing.holders)
    if before is None or is_outranked:
        return
    assert row.line
    number, where = drawing.drawing_id, (row.line.number, row.line.sheet)
    if after.withdrawn:
        yield Kind.SUPERSEDED_VALUES.found(Surprises.WITHDRAWN(drawing=number), *where)
        return
    cells = _not_taken(row, after, names)
    if after.marking and cells and DETAIL_CELLS.issuperset(cells):
        yield Kind.SUPERSEDED_VALUES.found(Marks.OUTRANK_A_FILE(drawing=number), *where)
    elif cells:
        ours, theirs = _in_words(row.values, cells, names), _in_words(after.values, cells, names)
        phrase = Surprises.CORRECTED if after.given.issuperset(cells) else Surprises.SUPERSEDED
        message = phrase(drawing=number, ours=ours, theirs=theirs)
        yield Kind.SUPERSEDED_VALUES.found(message, *where)

    changed = differing(before.values, after.values)
    dropped = [cell for cell in (*GROUP_HALVES, *SPOT_HALVES) if cell in changed and cell not in after.values]
    if cells := [cell for cell in changed if cell in before.given and cell not in dropped]:
        was, now = _in_words(before.values, cells, names), _in_words(after.values, cells, names)
        message = Surprises.OVERRULED(drawing=number, was=was, now=now)
        yield Kind.CORRECTION_OVERRULED.found(message, *where)
    is_recounted = not set(COUNTS).isdisjoint(changed)
    if before.marking and not after.marking:
        yield Kind.MARKS_DO_NOT_FIT.found(Marks.NO_LONGER_FIT(drawing=number), *where)
    elif misfits := of_marked_spots(number, before, after):
        yield Kind.MARKS_DO_NOT_FIT.found(misfits[0], *where)
    elif dropped and is_recounted and before.values["groups"] > 0:  # A spotless Sun's halves went without saying.
        was, now = _in_words(before.values, dropped, names), _in_words(after.values, COUNTS, names)
        message = Surprises.HALVES_DROPPED(drawing=number, was=was, now=now)
        yield Kind.HEMISPHERES_DROPPED.found(message, *where)


def of_the_lost(drawings: Iterable[Drawing], names: Names) -> list[Finding]:
    """Warnings about drawings that no row holds any more, if a person had corrected, withdrawn or mended them."""
    findings = []
    for drawing in (drawing for drawing in dict.fromkeys(drawings) if not drawing.holders):
        was_mended = any(row.is_a_mend for row in drawing.statements)
        if drawing.is_edited or was_mended:
            what = _in_words(drawing.values, ["observer_id", "day", *COUNTS], names)
            edit = Surprises.LOST_CORRECTION if drawing.is_edited else Surprises.LOST_MEND
            phrase = Surprises.LOST_WITHDRAWAL if drawing.is_withdrawn else edit
            findings.append(Kind.CORRECTION_OVERRULED.found(phrase(drawing=drawing.drawing_id, what=what)))
    return findings


def of_edits_left_behind(row: Statement, drawing: Drawing, names: Names) -> list[Finding]:
    """A warning that a row has left a drawing which a person edited meanwhile, perhaps because of that row."""
    edits = [each for each in drawing.statements if each.import_id is None and each.change_id > row.change_id]
    if not edits or not row.stands or not row.line:
        return []
    what = _in_words(row.values, ["observer_id", "day", *COUNTS], names)
    message = Surprises.EDIT_LEFT_BEHIND(what=what, drawing=drawing.drawing_id)
    return [Kind.EDIT_LEFT_BEHIND.found(message, row.line.number, row.line.sheet)]


def of_doubles(placed: Mapping[Statement, Drawing], draft: Draft) -> Iterator[Finding]:
    """Warnings that a day gains drawings with a time beside one without a time, which may be any of them."""
    names, taken = draft.names, set(placed.values())
    first_new = {
        (names.person(row.values["observer_id"]), row.values["day"]): row
        for row, drawing in reversed(list(placed.items()))
        if drawing.stored is None and row.identity is Identity.OBSERVER_AND_TIME
    }
    for day in {day for _, day in first_new}:
        for other in draft.ever_on(day):
            row = first_new.get((names.person(other.values["observer_id"]), other.values["day"]))
            is_untimed = "minute" not in other.values and other.values["day"] == day
            if row and row.line and is_untimed and other not in taken and other.holders and not other.is_withdrawn:
                message = Surprises.MAY_COUNT_TWICE(
                    drawing=other.drawing_id, what=_in_words(other.values, COUNTS, names)
                )
                yield Kind.MAY_COUNT_TWICE.found(message, row.line.number, row.line.sheet)


def _not_taken(row: Statement, after: Outcome, names: Names) -> list[str]:
    """The cells that the row gives, and in which its drawing has another value."""
    cells = [cell for cell in differing(row.values, after.values) if cell in row.values]
    if names.person(row.values["observer_id"]) == names.person(after.values["observer_id"]):
        cells = [cell for cell in cells if cell != "observer_id"]
    if not set(COUNTS).isdisjoint(cells):  # Then the details are of other counts, which needs no saying.
        cells = [cell for cell in cells if cell not in DETAIL_CELLS]
    return cells


def _in_words(values: Values, cells: Sequence[str], names: Names) -> Saying:
    """These cells in words, such as "day 2018-01-02 and 9 spots"."""
    fields = fields_of(names.with_names(values))

    def one(cell: str) -> Saying:
        name = _FIELD_OF.get(cell, cell)
        if cell == "group_set":
            return Quoting.SET_OF_GROUPS(n=values["groups"])
        if name not in fields:
            return Quoting.UNKNOWN(term=term(name))
        if cell in (*COUNTS, *GROUP_HALVES, *SPOT_HALVES):
            return counted(name, fields[name])
        return Quoting.NAMED(term=term(name), written=quoted(name, fields[name]))

    return Quoting.ALL_OF(items=[one(cell) for cell in cells])


def of_marked_spots(drawing_id: int | None, before: Outcome | None, after: Outcome | None) -> list[Saying]:
    """A warning if a drawing gets a count of spots that the marks on its sheet do not add up to."""
    if before is None or after is None or after.marking is None:
        return []
    marked = after.marking.measurement.counts["spots"]
    if after.values.get("spots") in (marked, before.values.get("spots")):
        return []
    return [Marks.SPOTS_NO_LONGER_FIT(drawing=drawing_id, n=marked)]
