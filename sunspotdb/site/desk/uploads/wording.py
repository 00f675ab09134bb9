"""The importer's options as the desk shows them: settings with labels."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Setting:
    label: str
    hint: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    """Each value, and what it is called."""


def _among(label: str, choices: dict[str, str]) -> Setting:
    return Setting(label, choices=tuple(choices.items()))


SETTINGS = {
    "observer": Setting("Observer", "For rows that name none"),
    "time_zone": Setting("Time zone", "Like Europe/Prague or +09:00"),
    "station": Setting("Station", "For rows that name none"),
    "instrument": Setting("Instrument", "For rows that name none"),
    "network": Setting("Network", "If observers are its codes"),
    "date_order": _among("Date order", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
    "first_year": Setting("Earliest year", "For two-digit years"),
    "month": Setting("Month", "For rows that give only a day, like 2023-03"),
    "month_from": _among("Month from", {"sheet": "the sheet's name", "heading": "the heading"}),
    "rollover": _among(
        "Days that begin anew",
        {"next": "go into the next month", "previous": "follow the month before", "none": "are of the same month"},
    ),
    "date_format": _among(
        "Dates as numbers",
        {
            "serial": "a spreadsheet's days",
            "serial-1904": "a spreadsheet's days from 1904",
            "jd": "Julian dates",
            "mjd": "modified Julian dates",
        },
    ),
    "calendar": _among("Calendar", {"gregorian": "Gregorian", "julian": "Julian (Old Style)"}),
    "time_format": _among(
        "Time format",
        {"hours": "decimal hours", "hh.mm": "hours.minutes", "hhmm": "like 1030", "fraction": "part of a day"},
    ),
    "quality_scale": Setting("Seeing scale", "Worst..best like 5..1, or P=2,G=4"),
    "rows": _among("Rows", {"drawings": "each is a drawing", "groups": "each is a group"}),
    "name_pattern": Setting("Name pattern", "Like {observer}_{year}-{month}"),
    "encoding": Setting("Encoding", "Like windows-1250"),
    "separator": Setting("Separator", "A mark, tab or space"),
    "sheet": Setting("Sheet", "Read only this one"),
    "series": Setting("Series", "If the file is a reference series"),
    "decimal_mark": _among("Decimal mark", {"point": "point", "comma": "comma"}),
}


def option_in_words(name: str, value: Any) -> str:
    if name == "columns":
        return "Roles: " + ", ".join(f"{role.replace('_', ' ')} = {column}" for role, column in value.items())
    if name not in SETTINGS:
        return name.capitalize()
    return f"{SETTINGS[name].label}: {dict(SETTINGS[name].choices).get(value, value)}"
