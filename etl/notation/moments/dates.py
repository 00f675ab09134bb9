"""Read dates in any common spelling, without guessing what a file leaves open."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import lru_cache

from etl.errors import Answer, QuestionError
from etl.notation.moments.months import MONTH_NUMBERS
from etl.notation.values import is_blank, plain, refuse_spreadsheet_error
from etl.wording.reading.moments import Dates
from store import days, names
from store.sayings import Saying

FIRST_YEAR = 1600
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", re.ASCII)
_WEEKDAYS = (
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so|(?:diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|po|ut|st|ct|pa|ne|ma|wo|vr|za|zo|пн|вт|ср|чт|пт|сб|вс"
)
_WEEKDAY = re.compile(
    rf"^(?:{_WEEKDAYS})\.?,? |,? ?\((?:{_WEEKDAYS}|[月火水木金土日]|(?:星期|周).)\.?\)|(?:星期|周).$|.曜日"
)
_AFTER_THE_YEAR = re.compile(r"(?<=\d{4}) ?(?:г|года|r|roku)\.?$")
_WITH_TIME = re.compile(r"(.*\d\.?)(?:t|,? )(\d{1,2}:\d\d.*)", re.ASCII)
_WITH_BARE_TIME = re.compile(
    r"(\d+[-./] ?\d+[-./] ?\d+|\d{8})(?:t|,? )(\d\d?)[.h]?([0-5]\d)(?:\.?[0-5]\d)?( ?[a-z]{1,4})?"
)
_WITH_FRACTION = re.compile(r"(\d{4}[-/ ](?:\d\d?|[a-z]+)[-/ ]\d\d?)[.,](\d+)")
_WITH_UNITS = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?")
_COUNTED = re.compile(r"0?(\d{4,7})(?:[.,](\d*))?", re.ASCII)
_ORDINAL = "(?:st|nd|rd|th|er|o)?"
_BETWEEN = r"(?:\., | ?[-./, ] ?)"
_PARTS = re.compile(
    rf"([0-9]{{1,4}}|[^\W\d]+){_ORDINAL}({_BETWEEN})([0-9]{{1,2}}|[^\W\d]+){_ORDINAL}{_BETWEEN}([0-9]{{1,4}})\.?"
)
_MIDNIGHT = re.compile(r"(0?0:00(:00([.,]0+)?)?|12:00(:00)? ?am) ?(z|utc|[+-]\d\d:?\d\d)?")
_JULIAN_DAY_OF_1970 = 2440588
NOT_A_DATE = Dates.NOT_A_DATE()


class NotADateError(ValueError):
    """The cell is not even a wrong date."""


class DateFormat(StrEnum):
    CALENDAR = "calendar"
    SERIAL = "serial"
    SERIAL_1904 = "serial-1904"
    JD = "jd"
    MJD = "mjd"


# For each count of days: what it is on 1970-01-01 at midnight, and its name.
_COUNTS = {
    DateFormat.SERIAL: (25569, Dates.SERIAL()),
    DateFormat.SERIAL_1904: (24107, Dates.SERIAL_1904()),
    DateFormat.JD: (_JULIAN_DAY_OF_1970 - 0.5, Dates.JD()),
    DateFormat.MJD: (40587, Dates.MJD()),
}
_ORDERS = {"dmy": Dates.DAY_FIRST(), "mdy": Dates.MONTH_FIRST(), "ymd": Dates.YEAR_FIRST()}


@dataclass(frozen=True)
class Moment:
    day: int
    time: str = ""
    """The time that stands in the same cell, as hh:mm and perhaps its zone."""


@dataclass(frozen=True)
class _Spelled:
    """A date's three numbers as they stand, and their order where the spelling itself settles it."""

    numbers: tuple[str, str, str]
    order: str | None
    dotted: bool = False


@dataclass(frozen=True)
class DateStyle:
    """How all dates of one file are written. None is what neither the user nor the file has said."""

    format: DateFormat | None = None
    order: str | None = None
    first_year: int | None = None
    julian: bool = False
    doubt: Saying | None = None
    """What speaks against it, though not enough to ask."""

    def __str__(self) -> str:
        words = _COUNTS[self.format][1] if self.format in _COUNTS else _ORDERS.get(self.order or "", Dates.AS_WRITTEN())
        return Dates.IN_OLD_STYLE(style=words) if self.julian else words

    def moment(self, text: str) -> Moment | None:
        if iso := _ISO.fullmatch(text):
            return Moment(self._day(*iso.groups()))
        refuse_spreadsheet_error(text)
        if is_blank(text):
            return None
        if self.format in _COUNTS and (counted := _COUNTED.fullmatch(text)):
            return _from_count(counted, self.format)
        day, time = _apart(text)
        if not (parts := _spell(day)):
            raise NotADateError(NOT_A_DATE)
        return Moment(self._day(*self._year_month_day(parts)), time)

    def _day(self, year: str, month: str, day: str) -> int:
        full_year = int(year)
        if len(year) == 2:
            if self.first_year is None:
                raise ValueError(Dates.NO_CENTURY())
            full_year = self.first_year + (full_year - self.first_year) % 100
        if full_year < FIRST_YEAR:
            raise ValueError(Dates.BEFORE_THE_TELESCOPE())
        return day_number(full_year, int(month), int(day), julian=self.julian)

    def _year_month_day(self, parts: _Spelled) -> tuple[str, str, str]:
        order = parts.order or self.order or _own_order(parts)
        return (parts.numbers[order.index("y")], parts.numbers[order.index("m")], parts.numbers[order.index("d")])


def day_number(year: int, month: int, day: int, *, julian: bool = False) -> int:
    try:
        if not julian:
            return days.to_number(date(year, month, day))
        date(2000 if year % 4 == 0 else 2001, month, day)  # Every fourth Julian year is a leap year.
    except ValueError:
        is_a_julian_leap_day = (month, day, year % 100) == (2, 29, 0)
        raise ValueError(Dates.ONLY_IN_OLD_STYLE() if is_a_julian_leap_day else Dates.DOES_NOT_EXIST()) from None
    years, months = divmod(12 * (year + 4800) + month - 3, 12)  # Counted from March, so leap days come last.
    return day + (153 * months + 2) // 5 + 365 * years + years // 4 - 32083 - _JULIAN_DAY_OF_1970


def with_fraction(day: str, fraction: float, zone: str = "") -> str:
    """A date with the time that a fraction of its day stands for."""
    minutes, seconds = divmod(min(round(fraction * 86400), 86399), 60)
    return f"{day} {minutes // 60:02}:{minutes % 60:02}:{seconds:02}{zone}"


@lru_cache(maxsize=10_000)
def is_a_date(text: str) -> bool:
    return bool(_ISO.fullmatch(text) or _spell(_apart(text)[0]))


def _from_count(counted: re.Match[str], kind: DateFormat) -> Moment:
    """A count without a fraction, or at midnight, names a day and no time."""
    day, fraction = divmod(float(f"{counted[1]}.{counted[2] or 0}") - _COUNTS[kind][0], 1)
    if not days.to_number(date(FIRST_YEAR, 1, 1)) <= day <= days.to_number(date(9000, 1, 1)):
        raise ValueError(Dates.OUT_OF_RANGE(kind=_COUNTS[kind][1]))
    if not fraction or not counted[2]:
        return Moment(int(day))
    always_ut = kind in (DateFormat.JD, DateFormat.MJD)
    return Moment(int(day), with_fraction("", fraction, " ut" if always_ut else "").strip())


def _apart(text: str) -> tuple[str, str]:
    """The date and the time of one cell. Midnight is how spreadsheets write none."""
    text = _WITH_UNITS.sub(r"\1-\2-\3 ", plain(text)).strip()
    text = _WEEKDAY.sub("", names.unaccented(text).replace("–", "-")).replace(" de ", " ").replace(" of ", " ")
    text = _AFTER_THE_YEAR.sub("", " ".join(text.split()))
    if fractional := _WITH_FRACTION.fullmatch(text):
        text = with_fraction(fractional[1], float(f"0.{fractional[2]}"))
    if bare := _WITH_BARE_TIME.fullmatch(text):
        text = f"{bare[1]} {bare[2]}:{bare[3]}{bare[4] or ''}"
    if both := _WITH_TIME.fullmatch(text):
        return both[1], "" if _MIDNIGHT.fullmatch(both[2]) else both[2]
    return text, ""


def _own_order(parts: _Spelled) -> str:
    """With dots the day comes first. With slashes or dashes, a number above 12 has to show which it is."""
    first, second, _ = map(int, parts.numbers)
    if parts.dotted or first == second or first > 12:
        return "dmy"
    if second <= 12:
        raise ValueError(Dates.DAY_OR_MONTH_FIRST())
    return "mdy"


def _spell(text: str) -> _Spelled | None:
    if compact := _COMPACT.fullmatch(text):
        return _Spelled((compact[1], compact[2], compact[3]), "ymd")
    parts = _PARTS.fullmatch(text)
    if not parts:
        return None
    first, separator, second, third = parts.groups()
    order = "ymd" if len(first) > 2 else None
    if first in MONTH_NUMBERS:
        first, order = str(MONTH_NUMBERS[first]), "mdy"
    elif second in MONTH_NUMBERS:
        second, order = str(MONTH_NUMBERS[second]), order or "dmy"
    if not (first + second).isdigit():
        return None
    return _Spelled((first, second, third), order, "." in separator)


def settle(cells: Sequence[str], lines: Sequence[int], told: DateStyle, named_years: Collection[int] = ()) -> DateStyle:
    """The style of a file's dates. Asks where two fit. The years in its name or headings may settle the century."""
    distinct = [text for text in dict.fromkeys(cells) if text]
    unusual = [text for text in distinct if not _ISO.fullmatch(text)]
    if not unusual:
        return told
    line_of = dict(zip(reversed(cells), reversed(lines), strict=True))
    counted = [text for text in unusual if _COUNTED.fullmatch(text) and not _COMPACT.fullmatch(text)]
    if told.format is None and 2 * len(counted) > len(distinct):
        return _of_counts(counted, line_of[counted[0]], told)
    spelled = {(text, line_of[text]): parts for text in unusual if (parts := _spell(_apart(text)[0]))}
    of_dots = None if told.order else _order_of_dots(spelled)
    order = told.order or of_dots or _order_of(spelled)
    if order and not (told.order or of_dots) and any(parts.dotted and not parts.order for parts in spelled.values()):
        order = order if order == "dmy" else None  # Dots keep the day first, whatever the slashes show.
    style = replace(told, order=order)
    short = [place for place, parts in spelled.items() if len(parts.numbers[_year_at(parts, order)]) == 2]
    if short and told.first_year is None and 2 * len(short) >= len(distinct):
        endings = {int(spelled[place].numbers[_year_at(spelled[place], order)]) for place in short}
        fitting = {year for year in named_years if year % 100 in endings}
        if len(fitting) == len(endings) == len({year % 100 for year in fitting}) and max(fitting) - min(fitting) < 50:
            return replace(style, first_year=min(fitting))
        text, line = short[0]
        answers = [Answer(Dates.NONE_BEFORE(year=year), {"first_year": year}) for year in (1950, 1900, 1800, 1700)]
        raise QuestionError(Dates.WHICH_CENTURY(text=text), answers, line, asks_for=["first_year"])
    return style


def _year_at(parts: _Spelled, order: str | None) -> int:
    return (parts.order or order or "dmy").index("y")


def _of_counts(counted: list[str], line: int, told: DateStyle) -> DateStyle:
    """Days that are counted. Five digits are a spreadsheet's, unless that would put them in the future."""
    middle = sorted(counted)[len(counted) // 2]
    whole = re.split("[.,]", middle)[0].lstrip("0")

    def answer(kind: DateFormat) -> Answer:
        moment = DateStyle(kind).moment(middle)
        return Answer(Dates.THE_DAY(day=days.to_date(moment.day if moment else 0)), {"date_format": kind})

    if len(whole) == 7 and "2305" < whole < "2600":
        return replace(told, format=DateFormat.JD)
    if len(whole) != 5:
        return told
    if all(re.fullmatch(r"\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", text) for text in counted):
        raise QuestionError(Dates.SERIAL_OR_SHORTENED(text=middle), [answer(DateFormat.SERIAL)], line)
    if int(whole) - _COUNTS[DateFormat.SERIAL][0] > days.today():
        return replace(told, format=DateFormat.MJD)
    day, from_1904, mjd = (answer(kind).meaning for kind in (DateFormat.SERIAL, DateFormat.SERIAL_1904, DateFormat.MJD))
    doubt = Dates.READ_AS_SERIAL(text=middle, day=day, from_1904=from_1904, mjd=mjd)
    return replace(told, format=DateFormat.SERIAL, doubt=doubt)


def _order_of(spelled: dict[tuple[str, int], _Spelled]) -> str | None:
    evidence: dict[str, tuple[str, int]] = {}
    for place, parts in spelled.items():
        first, second, _ = map(int, parts.numbers)
        if parts.order or parts.dotted or first == second:
            continue
        if len(parts.numbers[2]) < 3:  # The year may come first, too.
            evidence.setdefault("short year", place)
        elif max(first, second) <= 12:
            evidence.setdefault("open", place)
        elif min(first, second) <= 12 and max(first, second) <= 31:
            evidence.setdefault("dmy" if first > 12 else "mdy", place)

    if "dmy" in evidence and "mdy" in evidence:
        (one, _), (other, line) = evidence["dmy"], evidence["mdy"]
        doubt = Dates.BOTH_ORDERS(one=one, other=other, line=line)
        raise _which_order(doubt, spelled, evidence["dmy"], ["dmy", "mdy"], is_routine=False)
    if "dmy" in evidence or "mdy" in evidence:
        return "dmy" if "dmy" in evidence else "mdy"
    if "open" in evidence:
        place = evidence["open"]
        raise _which_order(Dates.WHICH_ORDER(text=place[0]), spelled, place, ["dmy", "mdy"])
    if "short year" in evidence:
        place = evidence["short year"]
        raise _which_order(Dates.WHICH_ORDER_AND_CENTURY(text=place[0]), spelled, place, list(_ORDERS))
    return None


def _order_of_dots(spelled: dict[tuple[str, int], _Spelled]) -> str | None:
    """With dots the day comes first, unless most dates then fail, or the log would leap through the years."""
    dotted = {place: parts for place, parts in spelled.items() if parts.dotted and not parts.order}
    if len(dotted) < 2:
        return None
    is_short = all(len(parts.numbers[0]) == len(parts.numbers[2]) == 2 for parts in dotted.values())
    fits = {order: _fit(dotted, order) for order in (_ORDERS if is_short else ("dmy", "mdy"))}
    (failed, span), place = fits["dmy"], next(iter(dotted))
    rivals = [order for order, (fails, days) in fits.items() if not fails and (failed > 1 or 20 * days < span)]
    rivals = [order for order in rivals if failed or order == "ymd"]
    if len(rivals) == 1 and 2 * failed > len(dotted):
        return rivals[0]
    if rivals:
        orders = [*sorted(rivals, key=fits.__getitem__), "dmy"]
        raise _which_order(Dates.WHICH_ORDER(text=place[0]), spelled, place, orders)
    return None


def _fit(spelled: dict[tuple[str, int], _Spelled], order: str) -> tuple[int, int]:
    """How many dates do not exist in this order, and over how many days the others spread."""
    style, found = DateStyle(order=order, first_year=1950), []
    for text, _ in spelled:
        with suppress(ValueError):
            found += [moment.day] if (moment := style.moment(text)) else []
    return len(spelled) - len(found), max(found, default=0) - min(found, default=0)


def _which_order(
    doubt: Saying,
    spelled: dict[tuple[str, int], _Spelled],
    place: tuple[str, int],
    orders: Sequence[str],
    is_routine: bool = True,
) -> QuestionError:
    """The order in which the dates exist and lie closest together comes first."""
    numbers, answers = spelled[place].numbers, []
    for order in sorted(orders, key=lambda order: _fit(spelled, order)):
        written = "-".join(numbers[order.index(part)].zfill(2) for part in "ymd")
        answers.append(Answer(Dates.IN_ORDER(order=_ORDERS[order], written=written), {"date_order": order}))
    return QuestionError(doubt, answers, place[1], is_routine=is_routine)
