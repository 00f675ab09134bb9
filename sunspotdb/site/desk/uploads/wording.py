"""The importer's messages name flags. At the desk, those are settings with labels."""

import re
from dataclasses import dataclass
from typing import Any

from etl.deliveries.previews import FilePreview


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
_FLAGS = "|".join(name.replace("_", "-") for name in SETTINGS)
_CHOSEN = "|".join(re.escape(value) for setting in SETTINGS.values() for value, _ in setting.choices)
_PHRASES = {
    r"If names look wrong, undo the import and give --encoding": "If names look wrong, set “Encoding”",
    r"import it again with --replace": "tick “This is a mended copy”",
    r"Say which column is which, .*": "Choose each column's role above it.",
    r"Type its counts into a `sunspotdb template`": "Type its counts at the desk, or into a spreadsheet",
    r", so it needs --column \w+=NUMBER": "",
    r" A file saved as UTF-8 needs no option\.": "",
    r"--column: ": "",
    r"--column does not know": "There is no role",
    r"Is --column date=TITLE needed\?": "Is the date in another column?",
    r"--column (\w+)=none": r"no column the role “\1”",
    r"--column (\w+)=(\d+)\+(\d+)": r"the role “\1” for columns \2 and \3",
    r"--column (\w+)=(?:\"[^\"]*\"|'[^']*'|[\w+]+)": r"a column the role “\1”",
    r"” a column the role": "” and another the role",
    r"--rewrite": "leave to rewrite it",
}


def for_the_desk(message: str) -> str:
    for pattern, words in _PHRASES.items():
        message = re.sub(pattern, words, message)
    return re.sub(rf"--({_FLAGS})\b(?: NAME| ({_CHOSEN})(?![\w-]))?", _as_setting, message)


def _as_setting(flag: re.Match[str]) -> str:
    setting = SETTINGS[flag[1].replace("-", "_")]
    chosen = f" as “{dict(setting.choices).get(flag[2], flag[2])}”" if flag[2] else ""
    return f"“{setting.label}”{chosen}"


def refusal_of(file: FilePreview) -> str:
    """A question loses its closing list of answers, which become buttons."""
    refusal = file.refused or ""
    question = refusal.rpartition(" Give --")[0] if file.answers else ""
    return for_the_desk(question or refusal)


def option_in_words(name: str, value: Any) -> str:
    if name == "columns":
        return "Roles: " + ", ".join(f"{role.replace('_', ' ')} = {column}" for role, column in value.items())
    if name not in SETTINGS:
        return name.capitalize()
    return f"{SETTINGS[name].label}: {dict(SETTINGS[name].choices).get(value, value)}"
