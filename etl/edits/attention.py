"""What waits for a person: quarantined rows, months and drawings in doubt, the latest run's slips, and other warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum, auto
from typing import Any

from sqlalchemy import Connection, text

from etl.findings import Kind, fields_of
from etl.loading.doubts import marks
from etl.wording.archive.doubts import Doubts
from store import days, sayings


class Need(StrEnum):
    """The kinds of thing that wait, the most pressing first.

    A row, a month or a warning is known by its finding's number, and a doubt or a slip by its drawing's.
    """

    ROW = auto()
    MONTH = auto()
    DOUBT = auto()
    SLIP = auto()
    WARNING = auto()


_COUNTED = text("""
    SELECT need, count(*) FROM core.waiting
    WHERE (CAST(:need AS text) IS NULL OR need = :need) AND (CAST(:number AS integer) IS NULL OR number = :number)
      AND (CAST(:import_id AS integer) IS NULL OR import_id = :import_id)
      AND (CAST(:among AS integer[]) IS NULL OR import_id = ANY (:among))
    GROUP BY need
""")
_LISTED = text("""
    SELECT need, number, import_id, source, author, sheet, line, message, said, fields FROM core.waiting
    WHERE (CAST(:need AS text) IS NULL OR need = :need) AND (CAST(:number AS integer) IS NULL OR number = :number)
      AND (CAST(:import_id AS integer) IS NULL OR import_id = :import_id)
      AND (CAST(:among AS integer[]) IS NULL OR import_id = ANY (:among))
    ORDER BY need IN ('doubt', 'slip') AND number = ANY (:holding) DESC, import_id = ANY (:first) DESC,
             rank, import_id DESC, sheet, line, number
    LIMIT :most OFFSET :skip
""")
_DRAWINGS_WARNED_OF = text("""
    SELECT f.finding_id, min(r.drawing_id)
    FROM core.findings f JOIN core.drawing_revisions r ON (r.origin_id, r.line) = (coalesce(f.origin_id, f.change_id), f.line)
    WHERE f.finding_id = ANY (:ids) AND f.kind <> ALL (:of_other_drawings) AND r.sheet IS NOT DISTINCT FROM f.sheet
    GROUP BY f.finding_id HAVING count(DISTINCT r.drawing_id) = 1
    UNION ALL
    SELECT finding_id, CAST(said #>> '{values,drawing}' AS integer) FROM core.findings
    WHERE finding_id = ANY (:ids) AND kind = ANY (:of_marks)
""")
_SET_ASIDE = text("""
    SELECT finding_id, fields, message, said FROM core.quarantine_at(core.latest())
    WHERE fields ->> 'day' = ANY (:days) ORDER BY finding_id
""")
_DOUBTS = text("""
    SELECT DISTINCT ON (drawing_id) d.* FROM unnest(CAST(:ids AS integer[])) wanted,
    LATERAL (SELECT * FROM core.drawing_doubts_at(core.latest()) WHERE drawing_id = wanted OFFSET 0) d
    ORDER BY drawing_id, is_of_its_month DESC, finding_id DESC
""")
_IS_AN_IMPORT = text("SELECT true FROM imports WHERE import_id = :id")
_DRAWINGS = text("""
    SELECT r.*, o.name AS observer, s.name AS station, i.name AS instrument
    FROM unnest(CAST(:ids AS integer[])) wanted,
    LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = wanted OFFSET 0) r
    JOIN core.observers o USING (observer_id)
    LEFT JOIN core.stations s USING (station_id) LEFT JOIN core.instruments i USING (instrument_id)
""")


@dataclass(frozen=True)
class Drawing:
    """A drawing at its latest revision, with its values as text."""

    drawing_id: int
    revision: int
    withdrawn: bool
    dropped: bool
    fields: dict[str, str]


@dataclass(frozen=True)
class Doubt:
    finding_id: int
    is_of_its_month: bool
    message: str


@dataclass(frozen=True)
class SetAside:
    """A quarantined row, as a month's grid shows it on its day."""

    finding_id: int
    observer: str
    day: date
    message: str


@dataclass(frozen=True)
class Item:
    """One thing that waits for a person, with the file and line that it came from."""

    need: Need
    number: int
    import_id: int
    source: str
    author: str
    sheet: str | None
    line: int | None
    message: str
    fields: dict[str, str]
    """The values of the quarantined row or the drawing. A month has `observer` and `month`, and a general warning none."""
    drawing: Drawing | None = None


@dataclass(frozen=True)
class Selection:
    """Which items are wanted. None stands for any."""

    need: Need | None = None
    number: int | None = None
    import_id: int | None = None
    among: list[int] | None = None
    """Only the items of these imports."""


def counted(connection: Connection, selection: Selection) -> dict[Need, int]:
    """How many of the selected items wait, of each kind."""
    found = {row[0]: row[1] for row in connection.execute(_COUNTED, _parameters(selection))}
    return {need: found.get(need, 0) for need in Need}


def listed(
    connection: Connection,
    selection: Selection,
    most: int,
    skip: int = 0,
    first: Sequence[int] = (),
    holding: Sequence[int] = (),
) -> list[Item]:
    """A page of the selected items.

    The drawings `holding` a release back come first, and then the items of the imports `first`.
    """
    order = {"most": most, "skip": skip, "first": list(first), "holding": list(holding)}
    rows = connection.execute(_LISTED, _parameters(selection) | order)
    items = [_item(**row) for row in rows.mappings()]
    numbers = _drawing_numbers(connection, items)
    present = drawings(connection, [number for number in numbers if number])
    return [_with_its_drawing(item, present.get(number or 0)) for item, number in zip(items, numbers, strict=True)]


def drawings(connection: Connection, numbers: list[int]) -> dict[int, Drawing]:
    found = {}
    for row in connection.execute(_DRAWINGS, {"ids": numbers}).mappings():
        fields = fields_of(dict(row) | {"day": days.to_number(row.day)})
        found[row.drawing_id] = Drawing(row.drawing_id, row.revision, row.withdrawn, row.dropped, fields)
    return found


def doubts_of(connection: Connection, drawing_ids: list[int]) -> dict[int, Doubt]:
    """The doubt about each of these drawings. Drawings that are not in doubt are left out."""
    return {
        row.drawing_id: Doubt(row.finding_id, row.is_of_its_month, sayings.from_json(row.said, row.message))
        for row in connection.execute(_DOUBTS, {"ids": drawing_ids})
    }


def set_aside_on(connection: Connection, wanted: list[date]) -> list[SetAside]:
    """The quarantined rows of these days."""
    rows = connection.execute(_SET_ASIDE, {"days": [day.isoformat() for day in wanted]})
    return [
        SetAside(
            number, fields.get("observer", ""), date.fromisoformat(fields["day"]), sayings.from_json(said, message)
        )
        for number, fields, message, said in rows
    ]


def is_an_import(connection: Connection, number: int) -> bool:
    """Whether there is an import of this number, even an undone one, whose findings can be asked for."""
    return bool(connection.scalar(_IS_AN_IMPORT, {"id": number}))


def _item(need: str, message: str, said: Any, **others: Any) -> Item:
    """Make an item from a row of `core.waiting`, in which a slip's `said` holds the counts that the run expected."""
    message = _message_of_a_slip(**said) if need == Need.SLIP else sayings.from_json(said, message)
    return Item(Need(need), message=message, **others)


def _message_of_a_slip(groups: float | None, spots: float | None) -> str:
    if groups is None or spots is None:
        return Doubts.SLIP_OF_SPOTS(spots=spots) if groups is None else Doubts.SLIP_OF_GROUPS(groups=groups)
    return Doubts.SLIP_OF_BOTH(groups=groups, spots=spots)


def _parameters(selection: Selection) -> dict[str, object]:
    return vars(selection) | {"need": selection.need and selection.need.value}


def _drawing_numbers(connection: Connection, items: list[Item]) -> list[int | None]:
    """A warning is about the drawing that came from its line, if just one did, unless it names another."""
    warnings = [item.number for item in items if item.need is Need.WARNING]
    of_other_drawings = [Kind.NO_LONGER_IN_THE_FILE.value, Kind.MAY_COUNT_TWICE.value, Kind.EDIT_LEFT_BEHIND.value]
    asked = {"ids": warnings, "of_other_drawings": of_other_drawings, "of_marks": [kind.value for kind in marks.KINDS]}
    of_warning: dict[int, int] = dict(connection.execute(_DRAWINGS_WARNED_OF, asked).all()) if warnings else {}

    def number_of(item: Item) -> int | None:
        if item.need is Need.WARNING:
            return of_warning.get(item.number)
        return None if item.need in (Need.ROW, Need.MONTH) else item.number

    return [number_of(item) for item in items]


def _with_its_drawing(item: Item, drawing: Drawing | None) -> Item:
    return replace(item, drawing=drawing, fields=drawing.fields) if drawing and not drawing.withdrawn else item
