"""A table in which a row is one sunspot group. The rows of one observer, day and time make a drawing."""

import statistics
from dataclasses import dataclass, field
from typing import Any

from etl.content import WRITTEN_GROUPS, Cells, SingleGroups, written_rows
from etl.findings import Finding, Kind
from etl.notation import positions
from etl.notation.values import added, is_blank, number_or_none
from etl.notation.vocabulary import ranked
from etl.readers.any_table import evidence
from etl.readers.any_table.columns import Columns
from etl.reading import Role

OF_A_GROUP = Role.LATITUDE, Role.LONGITUDE, Role.POSITION, Role.AREA, Role.CLASS, Role.REGION
_DESCRIBING = "latitude", "longitude", "group_class", "region"
_SHARED = "observer", "day", "time", "zone", "quality", "second_quality", "station", "instrument"
_LIMB = 90


def settle(columns: Columns) -> None:
    """A column that would count groups in a table of drawings numbers them here."""
    evidence.settle_circumstances(columns)
    if Role.GROUPS in columns:
        columns.positions[Role.GROUP] = columns.positions.pop(Role.GROUPS)
    if Role.GROUP not in columns:
        columns.take(Role.GROUP, columns.candidates.get(Role.GROUPS) or columns.candidates.get(Role.GROUP, []))
    for role in (Role.SPOTS, *OF_A_GROUP):
        columns.take(role)
    if Role.SPOTS not in columns and Role.SPOTS not in columns.named:
        keys = columns.grid.keys
        columns.take(
            Role.SPOTS, [at for at in columns.unread() if keys[at : at + 1] and keys[at] in ranked("spots_of_a_group")]
        )
    _doubt_areas_under_s(columns)
    _doubt_carrington_longitudes(columns)


def _doubt_areas_under_s(columns: Columns) -> None:
    for position in columns.positions.get(Role.SPOTS, []) if Role.SPOTS not in columns.named else []:
        known = [number for number in columns.numbers([position]) if number]
        if columns.grid.keys[position] == "s" and known and statistics.median(known) > 40:
            answers = [columns.answer(role, position, f"it is the {role}") for role in (Role.AREA, Role.SPOTS)]
            raise columns.ask(f"{columns.name(position)} is large for one group's spots.", answers)


def _doubt_carrington_longitudes(columns: Columns) -> None:
    for position in columns.positions.get(Role.LONGITUDE, []):
        known = [number for number in columns.numbers([position]) if number is not None]
        if 4 * sum(number > _LIMB for number in known) > len(known) > 1:
            del columns.positions[Role.LONGITUDE]
            columns.warn(
                f"{columns.name(position)} passes {_LIMB}°, so it is no distance from the central meridian, and was not read."
            )


def cells(columns: Columns, of_drawings: Cells) -> Cells:
    """Row by row, what belongs to the group alone."""
    latitude, longitude = columns[Role.LATITUDE], columns[Role.LONGITUDE]
    if Role.POSITION in columns and Role.LATITUDE not in columns:
        pairs = list(map(positions.apart, columns[Role.POSITION]))
        latitude, longitude = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    if any(cell[:1] in ("J", "j") for cell in latitude):  # Sever and jih.
        latitude = [cell.upper().replace("S", "N").replace("J", "S") for cell in latitude]
    own: dict[str, Any] = {
        **{role: columns[role] for role in (Role.GROUP, Role.SPOTS, Role.AREA, Role.REGION)},
        "group_class": columns[Role.CLASS],
        "latitude": latitude,
        "longitude": longitude,
        **{name: of_drawings[name] for name in ("sheet", "hemisphere")},
    }
    return written_rows(WRITTEN_GROUPS, of_drawings.lines, own)


@dataclass
class _Drawing:
    shared: dict[str, str]
    first_row: int
    groups: list[int] = field(default_factory=list)
    seen: set[tuple[str, ...]] = field(default_factory=set)
    said_spotless: bool = False
    fault: str = ""


def assemble(rows: Cells, groups: Cells, findings: list[Finding]) -> tuple[Cells, SingleGroups]:
    """The drawings that these rows make, and their groups."""
    drawings: list[_Drawing] = []
    by_key: dict[tuple[str, ...], _Drawing] = {}
    is_numbered = any(groups["group"])
    previous: _Drawing | None = None
    for at in range(len(rows)):
        row, group = rows.row(at), groups.row(at)
        shared = _with_what_stands_above(row, previous.shared if previous else {})
        key = shared["observer"], shared["day"], shared["time"]
        content = tuple(str(group[name]) for name in ("group", "spots", "area", *_DESCRIBING))
        drawing = by_key.get(key)
        # A second group 1 begins a second drawing, which the checks on repeats will weigh against the first.
        if drawing is None or (
            group["group"] == "1" and content not in drawing.seen and any(seen[0] == "1" for seen in drawing.seen)
        ):
            drawings.append(drawing := _Drawing(shared, at))
            by_key[key] = drawing
        previous, drawing.fault = drawing, drawing.fault or row["fault"]
        if _says_spotless(group):
            drawing.said_spotless = True
        elif all(map(is_blank, content)):
            continue
        elif is_numbered and not group["group"] and all(is_blank(group[name]) for name in _DESCRIBING):
            findings.append(
                Kind.UNREAD_ROW.at(
                    row, "The row has no group's number or place. It was taken for a total, and skipped."
                )
            )
        elif content in drawing.seen and any(content[:1] + content[3:5] + content[6:]):
            findings.append(Kind.REPEATED_ROW.at(row, "The row repeats an earlier group, and counts once."))
        else:
            drawing.groups.append(at)
            drawing.seen.add(content)
    return _as_cells(drawings, rows, groups), _their_groups(drawings, groups)


def _with_what_stands_above(row: dict[str, str], above: dict[str, str]) -> dict[str, str]:
    """What a drawing's rows share may stand only on its first."""
    goes_on = all(row[name] in ("", above.get(name)) for name in ("day", "observer", "time"))
    inherited = _SHARED if goes_on else () if row["day"] else ("day", "observer")
    return {name: row[name] or (above.get(name, "") if name in inherited else "") for name in _SHARED}


def _says_spotless(group: dict[str, str]) -> bool:
    number, spots = number_or_none(group["group"]), number_or_none(group["spots"])
    is_described = not all(is_blank(group[name]) or number_or_none(group[name]) == 0 for name in _DESCRIBING)
    return not is_described and ((number == 0 and not spots) or (spots == 0 and not number))


def _as_cells(drawings: list[_Drawing], rows: Cells, groups: Cells) -> Cells:
    counts = groups["spots"]
    has_spots = any(counts)

    def spots(drawing: _Drawing) -> str:
        """A group with 0 spots was not counted."""
        if not drawing.groups:
            return (
                "0" if drawing.said_spotless and (has_spots or not any(each.groups for each in drawings[:100])) else ""
            )
        return added(*("" if number_or_none(counts[at]) == 0 else counts[at] for at in drawing.groups))

    def fault(drawing: _Drawing) -> str:
        return (
            "the day is said to be spotless, but has groups"
            if drawing.said_spotless and drawing.groups
            else drawing.fault
        )

    made = rows.only([drawing.first_row for drawing in drawings])
    made.columns.pop("hemisphere", None)
    made.columns.update({name: [drawing.shared[name] for drawing in drawings] for name in _SHARED})
    made.columns["groups"] = [str(len(each.groups)) if each.groups or each.said_spotless else "" for each in drawings]
    made.columns["spots"], made.columns["fault"] = list(map(spots, drawings)), list(map(fault, drawings))
    return made


def _their_groups(drawings: list[_Drawing], groups: Cells) -> SingleGroups:
    rows = groups.only([at for drawing in drawings for at in drawing.groups])
    return SingleGroups(rows, [position for position, drawing in enumerate(drawings) for _ in drawing.groups])
