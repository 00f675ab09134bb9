"""The monthly export of Slunce, the ČESLOPOL network's digitising program, in station/year/ folders."""

from typing import Any

from etl.content import WrittenDrawings
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.grids import CUT_OFF, Grid
from etl.findings import Finding, Kind
from etl.frames import WRITTEN_DRAWINGS
from etl.notation.parsing import each
from etl.readers.fixed_formats import reading_of, rows_of
from etl.readers.parts import date_from_parts, time_from_parts, whole_number
from etl.reading import Role
from etl.wording.reading.formats import FormatReadings, Formats

_TITLES = {"den", "u", "t", "cpoz", "g", "f"}
# The 20th column holds facts about the whole month, on the rows of these days.
_FACTS = 19
_MONTH, _YEAR, _INSTRUMENT, _FIRST_OBSERVER = 3, 4, range(5, 10), 10


_ROLES = {
    "den": Role.DAY,
    "u": Role.HOUR,
    "t": Role.MINUTE,
    "cpoz": Role.OBSERVER,
    "q": Role.QUALITY,
    "obr": Role.SECOND_QUALITY,
    "g": Role.GROUPS,
    "f": Role.SPOTS,
    "r": Role.SUNSPOT_NUMBER,
}


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES)
    if not tables:
        return None
    folders = document.source.folders
    in_tree = len(folders) > 1 and len(folders[-1]) == 4 and folders[-1].isdigit()
    station = folders[-2] if in_tree and not document.options.station else None
    findings: list[Finding] = []
    rows = rows_of(WRITTEN_DRAWINGS, tables, lambda table: _cells(table, findings) | {"station": station})
    drawn = [at for at, (time, fault) in enumerate(zip(rows["time"], rows["fault"], strict=True)) if time or fault]
    reading = reading_of(tables, _ROLES, month=FormatReadings.SLUNCE())
    return WrittenDrawings(rows.only(drawn), findings, reading=reading)


def _cells(table: Grid, findings: list[Finding]) -> dict[str, Any]:
    days, hours = each(whole_number, table["den"]), list(table["u"])
    # The row after the header is no day, unless it was empty and has been deleted.
    if table.lines[:1] == [table.header_line + 1] and "1" in days[1:]:
        days[0] = hours[0] = ""
    facts = _facts(table, days)
    if not (facts.get(_MONTH) and facts.get(_YEAR)):
        raise UnreadableError(Formats.SLUNCE_WITHOUT_A_MONTH(), table.header_line)
    observers = {str(n - _FIRST_OBSERVER + 1): name for n, name in facts.items() if n >= _FIRST_OBSERVER}
    for line, day, hour, groups in zip(table.lines, days, hours, table["g"], strict=True):
        if day and not hour and groups not in ("", "0"):
            findings.append(Kind.NO_HOUR.found(Formats.SLUNCE_WITHOUT_AN_HOUR(), line, table.sheet))
    return {role: table[key] for key, role in _ROLES.items()} | {
        "observer": [observers.get(whole_number(number), "") for number in table["cpoz"]],
        "day": [date_from_parts(facts[_YEAR], facts[_MONTH], day) for day in days],
        "time": [hour and time_from_parts(hour, minute) for hour, minute in zip(hours, table["t"], strict=True)],
        "instrument": " ".join(facts.get(fact, "") for fact in _INSTRUMENT),
        # Column 20 may well have no title, so no row is overfull.
        "fault": [fault if hour and fault == CUT_OFF else "" for fault, hour in zip(table.faults, hours, strict=True)],
    }


def _facts(table: Grid, days: list[str]) -> dict[int, str]:
    """The facts of the 20th column, by the day on whose row each stands.

    A second month pasted below is refused, so that it cannot lend its facts to the first.
    """
    facts: dict[int, str] = {}
    for line, day, fact in zip(table.lines, days, table.at(_FACTS), strict=True):
        if fact and day.isdecimal() and facts.setdefault(int(day), fact) != fact:
            raise UnreadableError(Formats.SLUNCE_OF_TWO_MONTHS(written=fact[:40], earlier=facts[int(day)][:40]), line)
    return facts
