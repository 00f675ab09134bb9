"""Make drawings from rows of single groups. A row is a group only if something in it shows one."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

from etl import gathering
from etl.content import Cells, SingleGroups
from etl.findings import Finding, Kind
from etl.notation import remarks
from etl.notation.remarks import Remark
from etl.notation.values import as_sum, is_blank, number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.wording.reading.columns import GroupRows

_DESCRIBING = "latitude", "longitude", "group_class", "region"
_MEASURES = "spots", "area", "group_class"
_OWN = "group", "spots", "area", *_DESCRIBING
_NEVER_NEGATIVE = "group", "spots", "area", "region"
_SHARED = "observer", "day", "time", "zone", "quality", "second_quality", "station", "instrument"
_LABEL = re.compile(r"(?i)\w{0,6}[ .#+-]{0,2}\d.{0,15}|[a-zα-ω]{1,2}['.]?|[ivxl]+\.?|[a-fh][xrsahk][xoic]")
"""What can describe a group: a number, a position (`N12`), a letter, a Roman numeral or a class (`Dso`)."""
# The hour and minute at a cell's end: `9:30`, `0930 UT`, `2020-03-05 09:30:00`.
_CLOCK = re.compile(r"(?<![\d.-])(\d\d?)[:.,h ]{0,2}(\d\d)(?::\d\d)?\D*$")
_ONE_SITTING = 60
"""The most minutes between two groups of one drawing."""


class _Shows(Enum):
    """What one row stands for."""

    GROUP = auto()
    SPOTLESS_SUN = auto()
    REGION_WITHOUT_SPOTS = auto()
    PERHAPS_A_PLAGE = auto()
    TOTAL = auto()
    UNKNOWN_WORDS = auto()
    NOTHING = auto()


@dataclass
class _Drawing:
    shared: dict[str, str]
    first_row: int
    groups: list[int] = field(default_factory=list)
    seen: set[tuple[str, ...]] = field(default_factory=set)
    has_a_first_group: bool = False
    said_spotless: bool = False
    has_empty_regions: bool = False
    fault: str = ""


def assemble(rows: Cells, groups: Cells, findings: list[Finding]) -> tuple[Cells, SingleGroups]:
    """The drawings that these rows make, and their groups."""
    drawings: list[_Drawing] = []
    by_key: dict[tuple[str, ...], _Drawing] = {}
    found: list[Finding] = []
    in_use = {name for name in _OWN if any(map(_says_something, set(groups[name])))}
    shared: dict[str, str] = {}
    for at in range(len(rows)):
        row, group = rows.row(at), groups.row(at)
        shared = _with_what_stands_above(row, shared)
        key = shared["observer"], shared["day"], shared["time"]
        content = tuple(group[name] for name in _OWN)
        drawing = by_key.get(key)
        # A second group 1 begins a second drawing, which the checks on repeats will weigh against the first.
        if drawing is None or (group["group"] == "1" and drawing.has_a_first_group and content not in drawing.seen):
            drawings.append(drawing := _Drawing(shared, at))
            by_key[key] = drawing
        shared, drawing.fault = drawing.shared, drawing.fault or row["fault"]
        match _what_is_shown(group, remarks.within(row["remark"]), in_use):
            case _Shows.GROUP if content in drawing.seen and any(_identity(group)):
                found.append(Kind.REPEATED_ROW.at(row, GroupRows.REPEATED()))
            case _Shows.GROUP:
                drawing.groups.append(at)
                drawing.seen.add(content)
                drawing.has_a_first_group |= group["group"] == "1"
            case _Shows.SPOTLESS_SUN:
                drawing.said_spotless = True
            case _Shows.REGION_WITHOUT_SPOTS:
                drawing.has_empty_regions = True
                found.append(Kind.NOT_A_GROUP.at(row, GroupRows.WITHOUT_SPOTS()))
            case _Shows.TOTAL:
                found.append(Kind.UNREAD_ROW.at(row, GroupRows.TOTAL_ROW()))
            case _Shows.PERHAPS_A_PLAGE:
                drawing.fault = GroupRows.PERHAPS_A_PLAGE(line=row["line"])
            case _Shows.UNKNOWN_WORDS:
                drawing.fault = GroupRows.NOT_UNDERSTOOD(line=row["line"], written=max(content, key=len)[:80])
    drawings = _by_sitting(drawings, groups, found)
    findings += gathering.of_findings(found, len(rows))
    return _as_cells(drawings, rows, groups), _their_groups(drawings, groups)


def _with_what_stands_above(row: dict[str, str], above: dict[str, str]) -> dict[str, str]:
    """A row's observer, day, time and the like. These may be written only on a drawing's first row."""
    goes_on = all(row[name] in ("", above.get(name)) for name in ("day", "observer", "time"))
    inherited = _SHARED if goes_on else () if row["day"] else ("day", "observer")
    return {name: row[name] or (above.get(name, "") if name in inherited else "") for name in _SHARED}


def _says_something(cell: str) -> bool:
    return not is_blank(cell) and number_or_none(cell) != 0


def _what_is_shown(group: dict[str, str], remark: Remark | None, in_use: set[str]) -> _Shows:
    """What a row stands for.

    `in_use` are the columns that say something on any row: spots that are 0 throughout were not counted.
    """
    said = {name for name in _OWN if _says_something(group[name]) and not remarks.within(group[name])}
    said -= {name for name in _NEVER_NEGATIVE if (number_or_none(group[name]) or 0) < 0}
    shown = {name for name in said if _LABEL.fullmatch(group[name])}
    if shown == {"group"} and len(in_use) > 1 and group["group"].isalpha():
        shown = set()  # On a row with nothing else, an x may as well mark a cloudy day.
    zeros = {name for name in _OWN if number_or_none(group[name]) == 0}
    is_described = bool(shown & set(_DESCRIBING))
    if shown and not is_described and _is_a_total(group, in_use):
        return _Shows.TOTAL
    if "spots" in shown or ("area" in shown and remark is not Remark.PLAGE):
        return _Shows.GROUP
    if remark is Remark.PLAGE:
        return _Shows.REGION_WITHOUT_SPOTS
    if not is_described and "group" not in shown:
        if remark is Remark.SPOTLESS or zeros & {"group", "spots", "region"}:
            return _Shows.SPOTLESS_SUN
        return _Shows.UNKNOWN_WORDS if said else _Shows.NOTHING
    if "group_class" in shown:
        return _Shows.GROUP
    if remark is Remark.SPOTLESS or "spots" in zeros & in_use or ("area" in zeros & in_use and "spots" in in_use):
        return _Shows.REGION_WITHOUT_SPOTS
    return _Shows.PERHAPS_A_PLAGE if "region" in shown and len(in_use & set(_MEASURES)) > 1 else _Shows.GROUP


def _is_a_total(group: dict[str, str], in_use: set[str]) -> bool:
    is_called_so = any(word in ranked("whole") for name in ("group", "region") for word in words_of(group[name]))
    return is_called_so or ("group" in in_use and not group["group"])


def _identity(group: dict[str, str]) -> tuple[str, ...]:
    """What tells a group from the others of its drawing."""
    return (
        (group["group"], group["region"])
        if group["group"] or group["region"]
        else (group["latitude"], group["longitude"])
    )


def _by_sitting(drawings: list[_Drawing], groups: Cells, found: list[Finding]) -> list[_Drawing]:
    """Join the drawings whose groups were only timed one by one, minutes apart.

    A group that comes again begins another drawing.
    """
    sittings: list[_Drawing] = []
    latest: dict[tuple[str, str], tuple[_Drawing, int, set[tuple[str, ...]]]] = {}
    for drawing in drawings:
        day, minute = _day_and_minute(drawing.shared)
        if minute is None or not (drawing.groups or drawing.has_empty_regions):
            sittings.append(drawing)
            continue
        key, own = (drawing.shared["observer"], day), {_identity(groups.row(at)) for at in drawing.groups}
        sitting, last_minute, known = latest.get(key, (drawing, minute, own))
        are_others = sitting is not drawing and own.isdisjoint(known)
        if are_others and abs(minute - last_minute) <= _ONE_SITTING:
            sitting.groups += drawing.groups
            sitting.fault = sitting.fault or drawing.fault
            known |= own
            latest[key] = sitting, minute, known
            continue
        if are_others and own and known and any(groups.row(drawing.groups[0])[name] for name in ("group", "region")):
            time, earlier = (each.shared["time"] or each.shared["day"] for each in (drawing, sitting))
            message = GroupRows.HOURS_APART(time=time, earlier=earlier)
            found.append(Kind.DOUBTFUL_READING.at(groups.row(drawing.first_row), message))
        sittings.append(drawing)
        latest[key] = drawing, minute, own
    return sittings


def _day_and_minute(shared: dict[str, str]) -> tuple[str, int | None]:
    """A drawing's day, and roughly its minute, since the style of the file's times is not yet known.

    The time may stand in the date's cell.
    """
    day = shared["day"]
    clock = _CLOCK.search(shared["time"] or (day if ":" in day else ""))
    if not clock:
        return day, None
    return day if shared["time"] else day[: clock.start()], 60 * int(clock[1]) + int(clock[2])


def _as_cells(drawings: list[_Drawing], rows: Cells, groups: Cells) -> Cells:
    counts, totals = groups["spots"], groups["day_spots"]
    counts_spots = any(counts) or any(totals) or not any(drawing.groups for drawing in drawings)

    def is_counted(drawing: _Drawing) -> bool:
        return bool(drawing.groups) or drawing.said_spotless or drawing.has_empty_regions

    def spots(drawing: _Drawing) -> str:
        """A drawing's spots, as its total or a sum.

        A group that has an area or a class, but 0 spots, was not counted.
        """
        if not drawing.groups:
            return "0" if is_counted(drawing) and counts_spots else ""
        total = next((totals[at] for at in drawing.groups if totals[at]), "")
        return total or as_sum(*("" if number_or_none(counts[at]) == 0 else counts[at] for at in drawing.groups))

    def fault(drawing: _Drawing) -> str:
        return GroupRows.SPOTLESS_WITH_GROUPS() if drawing.said_spotless and drawing.groups else drawing.fault

    made = rows.only([drawing.first_row for drawing in drawings])
    made.columns.pop("hemisphere", None)
    made.columns.update({name: [drawing.shared[name] for drawing in drawings] for name in _SHARED})
    made.columns["groups"] = [str(len(each.groups)) if is_counted(each) else "" for each in drawings]
    made.columns["spots"], made.columns["fault"] = list(map(spots, drawings)), list(map(fault, drawings))
    return made


def _their_groups(drawings: list[_Drawing], groups: Cells) -> SingleGroups:
    rows = groups.only([at for drawing in drawings for at in drawing.groups])
    return SingleGroups(rows, [position for position, drawing in enumerate(drawings) for _ in drawing.groups])
