"""The importer's options as the desk shows them: settings with labels."""

from dataclasses import dataclass, field
from typing import Any

from etl.wording.archive.deliveries import Ways
from etl.wording.terms import term
from store.sayings import Phrase


class SettingLabels(Phrase):
    """The labels of the settings. Each phrase is named like its option."""

    OBSERVER = "Observer"
    TIME_ZONE = "Time zone"
    STATION = "Station"
    INSTRUMENT = "Instrument"
    NETWORK = "Network"
    DATE_ORDER = "Date order"
    FIRST_YEAR = "Earliest year"
    MONTH = "Month of this file"
    MONTH_FROM = "This file's month is from"
    ROLLOVER = "This file's days that begin anew"
    DATE_FORMAT = "Dates as numbers"
    CALENDAR = "Calendar"
    TIME_FORMAT = "Time format"
    QUALITY_SCALE = "Seeing scale"
    ROWS = "Rows"
    NAME_PATTERN = "Name pattern"
    ENCODING = "Encoding"
    SEPARATOR = "Separator"
    SHEET = "Sheet"
    SERIES = "Series"
    DECIMAL_MARK = "Decimal mark"


class SettingHints(Phrase):
    IF_UNNAMED = "For rows that name none"
    ZONE = "Choose a city, or type it like Tokyo, JST or +9"
    NETWORK = "If observers are its codes"
    FIRST_YEAR = "For two-digit years"
    MONTH = "For rows that give only a day, like 2023-03"
    SCALE = "Worst..best like 5..1, or P=2,G=4"
    PATTERN = "Like {{observer}}_{{year}}-{{month}}"
    ENCODING = "Like windows-1250"
    SEPARATOR = "A mark, tab or space"
    SHEET = "Read only this one"
    SERIES = "If the file is a reference series"


class SettingValues(Phrase):
    SHEET = "the sheet's name"
    HEADING = "the heading"
    NEXT = "go into the next month"
    PREVIOUS = "follow the month before"
    NONE = "are of the same month"
    SERIAL = "a spreadsheet's days"
    SERIAL_1904 = "a spreadsheet's days from 1904"
    JD = "Julian dates"
    MJD = "modified Julian dates"
    GREGORIAN = "Gregorian"
    JULIAN = "Julian (Old Style)"
    HOURS = "decimal hours"
    HH_MM = "hours.minutes"
    HHMM = "like 1030"
    FRACTION = "part of a day"
    DRAWINGS = "each is a drawing"
    GROUPS = "each is a group"
    POINT = "point"
    COMMA = "comma"


class Chosen(Phrase):
    SETTING = "{label}: {value}"
    ROLES = "Roles: {roles}"
    ROLE = "{role} = {column}"


@dataclass(frozen=True)
class Setting:
    label: str
    hint: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    """The label of each value that can be chosen."""


def _called(*values: str) -> dict[str, str]:
    return {value: SettingValues[value.upper().replace("-", "_").replace(".", "_")]() for value in values}


_HINTS = {
    "observer": SettingHints.IF_UNNAMED(),
    "time_zone": SettingHints.ZONE(),
    "station": SettingHints.IF_UNNAMED(),
    "instrument": SettingHints.IF_UNNAMED(),
    "network": SettingHints.NETWORK(),
    "first_year": SettingHints.FIRST_YEAR(),
    "month": SettingHints.MONTH(),
    "quality_scale": SettingHints.SCALE(),
    "name_pattern": SettingHints.PATTERN(),
    "encoding": SettingHints.ENCODING(),
    "separator": SettingHints.SEPARATOR(),
    "sheet": SettingHints.SHEET(),
    "series": SettingHints.SERIES(),
}
_CHOICES: dict[str, dict[str, str]] = {
    "date_order": {"dmy": Ways.DMY(), "mdy": Ways.MDY(), "ymd": Ways.YMD()},
    "month_from": _called("sheet", "heading"),
    "rollover": _called("next", "previous", "none"),
    "date_format": _called("serial", "serial-1904", "jd", "mjd"),
    "calendar": _called("gregorian", "julian"),
    "time_format": _called("hours", "hh.mm", "hhmm", "fraction"),
    "rows": _called("drawings", "groups"),
    "decimal_mark": _called("point", "comma"),
}
_LABELS = {label.name.lower(): label() for label in SettingLabels}
SETTINGS = {name: Setting(label, _HINTS.get(name, ""), _CHOICES.get(name, {})) for name, label in _LABELS.items()}


def option_in_words(name: str, value: Any) -> str:
    if name == "columns":
        return Chosen.ROLES(roles=[Chosen.ROLE(role=term(role), column=column) for role, column in value.items()])
    return Chosen.SETTING(label=SETTINGS[name].label, value=SETTINGS[name].choices.get(value, value))
