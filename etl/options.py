"""What a user can tell the importer about a file."""

import codecs
import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from etl.notation.moments import months, zones
from etl.notation.moments.dates import DateFormat, DateStyle
from etl.notation.moments.times import TimeFormat
from etl.notation.seeing import QualityScale
from etl.reading import Role
from etl.wording.reading.settings import BadOptions
from store.errors import SunspotError

_CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "calendar": ("gregorian", "julian"),
    "date_format": tuple(DateFormat),
    "time_format": tuple(TimeFormat),
    "rows": ("drawings", "groups"),
    "decimal_mark": ("point", "comma"),
    "month_from": ("sheet", "heading"),
    "rollover": ("next", "previous", "none"),
}


@dataclass(frozen=True)
class ImportOptions:
    """Each field is an option of `sunspotdb import`, and a key of a mapping file."""

    observer: str | None = None
    station: str | None = None
    instrument: str | None = None
    network: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    name_pattern: str | None = None
    date_order: str | None = None
    first_year: int | None = None
    calendar: str | None = None
    quality_scale: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    series: str | None = None
    rewrite: bool = False
    date_format: str | None = None
    time_format: str | None = None
    time_zone: str | None = None
    decimal_mark: str | None = None
    rows: str | None = None
    month_from: str | None = None
    rollover: str | None = None
    month: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                flag = f"--{name.replace('_', '-')}"
                raise SunspotError(BadOptions.NO_SUCH_CHOICE(written=getattr(self, name), flag=flag, allowed=allowed))
        if unknown := set(self.columns) - set(Role):
            raise SunspotError(BadOptions.NO_SUCH_ROLE(written=min(unknown), roles=list(Role)))
        if self.separator not in (None, "tab", "space") and not re.fullmatch(r'[^\w"\r\n]', self.separator or ""):
            raise SunspotError(BadOptions.SEPARATOR())
        if self.name_pattern and not re.search(r"\{(year|month|observer|station)\}", self.name_pattern):
            raise SunspotError(BadOptions.NAME_PATTERN())
        if self.month and not re.fullmatch(rf"{months.YEAR}-{months.MONTH}", self.month):
            raise SunspotError(BadOptions.MONTH(written=self.month))
        if self.time_zone and not zones.is_known(self.time_zone):
            raise SunspotError(BadOptions.TIME_ZONE(written=self.time_zone))
        try:
            codecs.lookup(self.encoding or "utf-8")
            "".encode(self.encoding or "utf-8")
        except LookupError:
            raise SunspotError(BadOptions.ENCODING(written=self.encoding)) from None
        QualityScale.parse(self.quality_scale)

    @property
    def dates(self) -> DateStyle:
        kind = DateFormat(self.date_format) if self.date_format else None
        return DateStyle(kind, self.date_order, self.first_year, self.calendar == "julian")

    def given(self) -> dict[str, Any]:
        """The options that are set, by name."""
        return {name: value for name, value in vars(self).items() if value}

    def over(self, mapping_file: Path) -> "ImportOptions":
        """These options, with the unset ones filled from a mapping file in TOML."""
        try:
            saved = tomllib.loads(mapping_file.read_text(encoding="utf-8-sig"))
        except (tomllib.TOMLDecodeError, UnicodeError) as error:
            raise SunspotError(BadOptions.NOT_TOML(file=mapping_file, cause=error)) from None
        kinds = {option.name: str for option in fields(self)} | {"columns": dict, "first_year": int, "rewrite": bool}
        for name, value in saved.items():
            if name not in kinds:
                raise SunspotError(BadOptions.NO_SUCH_OPTION(file=mapping_file, name=name, options=list(kinds)))
            if not isinstance(value, kinds[name]):
                raise SunspotError(BadOptions.WRONG_KIND(file=mapping_file, name=name, written=repr(value)))
        columns = {role: str(name) for role, name in saved.get("columns", {}).items()} | dict(self.columns)
        return replace(ImportOptions(**saved | self.given()), columns=columns)


def as_toml(mapping: Mapping[str, Any]) -> str:
    """The text of a mapping file. Values are written as JSON, whose strings, numbers and booleans are TOML's too."""

    def lines(values: Mapping[str, Any]) -> list[str]:
        return [f"{name} = {json.dumps(value, ensure_ascii=False)}\n" for name, value in values.items()]

    options = lines({name: value for name, value in mapping.items() if name != "columns"})
    return "".join([*options, "\n[columns]\n", *lines(mapping.get("columns", {}))])
