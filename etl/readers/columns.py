"""Find which column of a table plays which role: by its title, in English or Czech, or as the user says."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from etl.content import written_rows
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.grids import Grid, column_key
from store.frames import Frame

# For each role, titles that name it outright; then, after the bar, those that serve when none does.
_TITLES = {
    "observer": "observer observername pozorovatel | obs name jmeno",
    "date": "date datum observationdate dateobs | datetime ymd timestamp",
    "year": "year rok | yyyy",
    "month": "month mesic mesiac | mm",
    "day": "day den | dd",
    "time": "ut time timeut timeutc utc cas casut | hhmm",
    "hour": "hour hodina",
    "minute": "minute minuta",
    "quality": "q quality kvalita | seeing",
    "second_quality": "obr secondquality",
    "groups": "g groups skupiny pocetskupin | group groupcount numberofgroups",
    "spots": "f s spots skvrny pocetskvrn | sunspots spotcount numberofspots",
    "sunspot_number": "r sunspotnumber relativnicislo | wolf wolfnumber ssn",
    "station": "station stanice | observatory hvezdarna",
    "instrument": "instrument pristroj | telescope dalekohled",
    "value": "value hodnota",
}


class Layout:
    """What the options and the file's name say about a table's columns."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.mapped = {role: titles.split("+") for role, titles in document.options.columns.items()}
        self.from_name = _from_name(document)

    def tables(self, suffices: Callable[[Collection[str]], bool]) -> list["Columns"]:
        """The document's tables whose roles suffice."""

        def is_header(keys: list[str]) -> bool:
            return not _is_data(keys) and suffices(self._roles(keys))

        tables = self.document.tables(is_header)
        numbered = self.mapped and all(title.strip().isdigit() for titles in self.mapped.values() for title in titles)
        if not tables and numbered and suffices(self._roles([])):
            tables = self.document.bare_tables()
        return [Columns(table, self._positions(table), self.from_name) for table in tables]

    def _candidates(self, keys: list[str]) -> dict[str, list[int]]:
        found = {}
        for role, titles in self.mapped.items():
            wanted = [column_key(title) for title in titles]
            if all(key in keys or (key.isdecimal() and (not keys or int(key) <= len(keys))) for key in wanted):
                found[role] = [keys.index(key) if key in keys else int(key) - 1 for key in wanted]
        taken = {position for positions in found.values() for position in positions}
        for role in [role for role in _TITLES if role not in self.mapped]:
            for choice in _TITLES[role].split("|"):
                if positions := [at for at, key in enumerate(keys) if key in choice.split() and at not in taken]:
                    found[role] = positions
                    break
        return found

    def _roles(self, keys: list[str]) -> set[str]:
        roles = set(self._candidates(keys))
        if not roles >= set(self.mapped):
            return set()
        roles |= set(self.from_name)
        return roles | {"date"} if "day" in roles else roles

    def _positions(self, table: Grid) -> dict[str, list[int]]:
        found = self._candidates(table.keys)
        for role, positions in found.items():
            if not all(position in table.cells for position in positions):
                raise UnreadableError(f"--column {role}: the table has columns 1 to {table.cells.shape[1]}.")
            if role not in self.mapped and len(positions) > 1:
                titles = " and ".join(f"{table.header[at]!r} (column {at + 1})" for at in positions)
                raise UnreadableError(
                    f"{titles} could both be the {role}. Give --column {role}=NUMBER.", table.header_line
                )
        return found


@dataclass(frozen=True)
class Columns:
    """A table's columns by role."""

    table: Grid
    positions: dict[str, list[int]]
    constants: dict[str, str]

    def __contains__(self, role: str) -> bool:
        return role in self.positions or role in self.constants

    def __getitem__(self, role: str) -> pd.Series:
        """Several columns in one role are counts to add up, or the parts of a name."""
        if role not in self.positions:
            return pd.Series(self.constants.get(role, ""), index=self.table.cells.index, dtype="str")
        parts = [self.table.cells[position] for position in self.positions[role]]
        return joined(parts, "+" if role in ("groups", "spots") else " ")

    def dates(self) -> pd.Series:
        if "date" in self or not ("year" in self and "month" in self):
            return self["date" if "date" in self else "day"]
        day = self["day"]
        whole = date_from_parts(self["year"], self["month"], day)
        return whole.where(day.str.len() < 6, day)  # Beside a year and a month, `day` may still be a whole date.

    def times(self) -> pd.Series:
        return self["time"] if "time" in self or "hour" not in self else time_from_parts(self["hour"], self["minute"])

    def unread(self) -> list[str]:
        """The titles of the columns that have no role."""
        taken = {position for positions in self.positions.values() for position in positions}
        return [title for position, title in enumerate(self.table.header) if title and position not in taken]


def rows_of(kind: Frame, tables: list[Grid], cells_of: Callable[[Grid], dict[str, Any]]) -> pd.DataFrame:
    """The written rows of all sheets."""
    parts = [written_rows(kind, t.cells.index, {"sheet": t.sheet, "fault": t.faults} | cells_of(t)) for t in tables]
    return pd.concat(parts, ignore_index=True)


def joined(parts: list[pd.Series], between: str) -> pd.Series:
    whole = parts[0]
    for part in parts[1:]:
        whole = whole + between + part
    return whole.where(whole.str.len() > len(between) * (len(parts) - 1), "")


def whole_number(text: pd.Series) -> pd.Series:
    return text.str.replace(r"[.,]0*$", "", regex=True)


def date_from_parts(year: pd.Series, month: pd.Series, day: pd.Series) -> pd.Series:
    year, month, day = map(whole_number, (year, month, day))
    # With dots, a year of two digits cannot be taken for the day.
    return joined(
        [year, month.str.zfill(2).where(month.str.isdigit(), month), day.str.zfill(2).where(day != "", "")], "-"
    ).where(year.str.len() != 2, joined([day, month, year], "."))


def time_from_parts(hour: pd.Series, minute: pd.Series) -> pd.Series:
    return hour.where(minute == "", whole_number(hour) + ":" + whole_number(minute).str.zfill(2))


def _is_data(keys: list[str]) -> bool:
    return any(key.isdigit() and len(key) > 5 for key in keys) or sum(map(str.isdigit, keys)) > len(keys) / 2


def _from_name(document: Document) -> dict[str, str]:
    pattern = document.options.name_pattern
    if not pattern:
        return {}
    expression = re.escape(pattern).replace(r"\*", "[^/]*")
    parts = {"year": r"\d{4}", "month": r"\d\d?|[^\W\d_]+", "observer": "[^/]+?", "station": "[^/]+?"}
    for role, part in parts.items():
        expression = expression.replace(rf"\{{{role}\}}", f"(?P<{role}>{part})", 1)
    path = "/".join([*document.source.folders, document.source.name.rpartition("/")[2]])
    match = re.search(rf"(?:^|/){expression}(?:\.\w+)*$", path, re.IGNORECASE)
    if not match:
        raise UnreadableError(f"the file's name does not fit --name-pattern {pattern!r}.")
    return match.groupdict()
