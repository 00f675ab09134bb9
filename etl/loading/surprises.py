"""Warnings for where a drawing does not come to have what its row says, or loses what it had."""

from collections.abc import Iterator, Sequence

from etl.archive.draft import Drawing
from etl.archive.registry import Names
from etl.archive.values import COUNTS, DETAILS, GROUP_HALVES, SPOT_HALVES, Outcome, Statement, Values, differing
from etl.findings import Finding, Kind, fields_of

_FIELD_OF = {"observer_id": "observer", "station_id": "station", "instrument_id": "instrument", "minute": "time"}


def of_a_row(
    row: Statement, drawing: Drawing, before: Outcome | None, after: Outcome, names: Names
) -> Iterator[Finding]:
    if before is None:
        return
    assert row.line
    number, where = drawing.drawing_id, (row.line.number, row.line.sheet)
    way_out = f"An import does not bring that back; `sunspotdb correct {number}` can."
    if after.withdrawn:
        yield Kind.SUPERSEDED_VALUES.found(f"Drawing {number} was withdrawn. {way_out}", *where)
        return
    if cells := _not_taken(row, after, names):
        ours, theirs = _told(row.values, cells, names), _told(after.values, cells, names)
        by_whom = ", as a person gave it" if after.given.issuperset(cells) else ""
        message = f"Drawing {number} once had {ours}, since superseded. It keeps {theirs}{by_whom}. {way_out}"
        yield Kind.SUPERSEDED_VALUES.found(message, *where)

    changed = differing(before.values, after.values)
    dropped = [cell for cell in (*GROUP_HALVES, *SPOT_HALVES) if cell in changed and cell not in after.values]
    if cells := [cell for cell in changed if cell in before.given and cell not in dropped]:
        was, now = _told(before.values, cells, names), _told(after.values, cells, names)
        message = f"A person had given drawing {number} {was}. This row brings something new, and it now has {now}."
        yield Kind.CORRECTION_OVERRULED.found(message, *where)
    is_recounted = not set(COUNTS).isdisjoint(changed)
    if dropped and is_recounted and before.values["groups"] > 0:  # A spotless Sun's halves went without saying.
        was, now = _told(before.values, dropped, names), _told(after.values, COUNTS, names)
        message = f"Drawing {number} had {was}. They do not add up to {now}, and are dropped."
        yield Kind.HEMISPHERES_DROPPED.found(message, *where)


def of_a_lost_drawing(drawing: Drawing, names: Names) -> Finding:
    what = _told(drawing.values, ["observer_id", "day", *COUNTS], names)
    return Kind.CORRECTION_OVERRULED.found(
        f"No file holds drawing {drawing.drawing_id} ({what}) any more, so it goes, though a person had "
        f"{'withdrawn' if drawing.is_withdrawn else 'corrected'} it. Undoing this import brings it back."
    )


def _not_taken(row: Statement, after: Outcome, names: Names) -> list[str]:
    cells = [cell for cell in differing(row.values, after.values) if cell in row.values]
    if names.person(row.values["observer_id"]) == names.person(after.values["observer_id"]):
        cells = [cell for cell in cells if cell != "observer_id"]
    if not set(COUNTS).isdisjoint(cells):  # Then the details are of other counts, which needs no saying.
        cells = [cell for cell in cells if not any(cell in detail for detail in DETAILS)]
    return cells


def _told(values: Values, cells: Sequence[str], names: Names) -> str:
    """Such as "day 2018-01-02 and 9 spots"."""
    fields = fields_of(names.with_names(values))

    def one(cell: str) -> str:
        name = _FIELD_OF.get(cell, cell)
        title = name.replace("_", " ")
        if cell == "group_set":
            return f"its set of {values['groups']} groups"
        if name not in fields:
            return f"no {title}"
        return (
            f"{fields[name]} {title}" if cell in (*COUNTS, *GROUP_HALVES, *SPOT_HALVES) else f"{title} {fields[name]}"
        )

    return " and ".join(map(one, cells))
