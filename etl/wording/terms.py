"""The names of a drawing's values, and the ways in which other phrases quote them."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from store.sayings import Phrase, Saying


class Terms(Phrase):
    """Each is named like a column's role, a field of a row, or a heading of a reading."""

    OBSERVER = "observer"
    DATE = "date"
    YEAR = "year"
    MONTH = "month"
    DAY = "day"
    JULIAN_DATE = "julian date"
    TIME = "time"
    HOUR = "hour"
    MINUTE = "minute"
    ZONE = "zone"
    QUALITY = "seeing", "quality"
    SECOND_QUALITY = "second seeing", "second quality"
    GROUPS = "groups"
    SPOTS = "spots"
    GROUPS_NORTH = "groups north"
    GROUPS_SOUTH = "groups south"
    SPOTS_NORTH = "spots north"
    SPOTS_SOUTH = "spots south"
    COUNTS = "counts"
    HEMISPHERE = "hemisphere"
    NORTH = "north"
    SOUTH = "south"
    SUNSPOT_NUMBER = "sunspot number"
    STATION = "station"
    INSTRUMENT = "instrument"
    GROUP = "group"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    CARRINGTON_LONGITUDE = "Carrington longitude"
    POSITION = "position"
    AREA = "area"
    CLASS = "class"
    REGION = "region"
    VALUE = "value"
    SIGMA = "sigma"
    DATES = "dates"
    TIMES = "times"
    SEEING = "seeing"
    CALENDAR = "calendar"
    ENCODING = "encoding"
    SERIES = "series"
    COLUMNS = "columns"
    ROWS = "rows"


class Quoting(Phrase):
    GROUPS = "{n} {n:group|groups}"
    SPOTS = "{n} {n:spot|spots}"
    COUNTED = "{written} {term}"
    NAMED = "{term} {written}"
    UNKNOWN = "no {term}"
    SET_OF_GROUPS = "its set of {n} {n:group|groups}"
    AGAINST = "{term} {ours} against {theirs}"
    IN_A_ROW = "{items}"
    ALL_OF = "{items:and}"


def term(name: str) -> str:
    """A name that has no phrase, as from a newer reader, stands for itself."""
    return Terms[name.upper()]() if name.upper() in Terms.__members__ else name.replace("_", " ")


def quoted(name: str, written: object) -> str | date | float:
    """A field's text as a date or a number, for a page to write in its language. Any other text stays as it is."""
    text = str(written)
    with suppress(ValueError):
        if name == "day" and str(day := date.fromisoformat(text)) == text:
            return day
        if name in ("quality", "second_quality", "value") and str(number := float(text)) == text:
            return number
    return text


def counted(name: str, written: object) -> Saying:
    """Such as "9 spots". A faulty row's count may be any text."""
    text = str(written)[:60]
    if name in ("groups", "spots") and text.isascii() and text.isdigit():
        return Quoting[name.upper()](n=int(text))
    return Quoting.COUNTED(written=text, term=term(name))


def in_brief(fields: Mapping[str, object]) -> Saying:
    """A row or a drawing, such as "Ann, 2020-03-01, 10:30, 2 groups, 9 spots"."""
    who_and_when = [quoted(name, str(fields[name])[:60]) for name in ("observer", "day", "time") if fields.get(name)]
    counts = [counted(name, fields[name]) for name in ("groups", "spots") if fields.get(name) is not None]
    return Quoting.IN_A_ROW(items=[*who_and_when, *counts])
