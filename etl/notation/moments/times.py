"""Read one time of day in any common spelling. What a bare number means comes from a `TimeStyle`."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from etl.notation.moments import zones
from etl.notation.values import is_blank, normalised, number
from etl.wording.reading.moments import Times
from store.sayings import Saying

MINUTES_A_DAY = 24 * 60
# `9:30`, `09:30:15`, `9h30m`, `9時30分` or `2 pm`.
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3}) ?(?:[:h時] ?(?P<minute>\d{1,2})(?:m|min|分)?(?:[: ](?P<second>\d{1,2}(?:[.,]\d+)?)s?)?|h|時)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?",
    re.ASCII,
)
# A time and what may be its zone: `9:30 cet`, `9:30+02:00`, `0930 (ut+1)`.
_WITH_ZONE = re.compile(
    r"(.*?\d ?(?:[ap]\.?m\.?|h)?) ?\(?((?:utc?|gmt)? ?[+-]\d\d:?\d\d|(?:utc?|gmt)[+-]\d\d?|(?<=:\d\d)[+-]\d\d|[^\W\d]{1,4})\)?"
)
# `am`, `pm` or `p.m.`
_HALF = r"[ap]\.?m\.?"
# An hour and a minute: `9:15`, `9h15`, `9.15` or `0915`.
_ON_A_CLOCK = r"(\d\d?(?=[:h.])|\d\d?(?=\d\d))[:h.]?([0-5]\d)"
# The start and the end of an observation: `9:15-9:40`, `11.50 to 12.10 pm`, `0915-0940 ut`.
_SPAN = re.compile(
    rf"(?P<start>{_ON_A_CLOCK}) ?(?P<own>{_HALF})? ?(?:[-–—~〜]|to|bis) ?{_ON_A_CLOCK}(?!\d) ?(?P<last>{_HALF})?(?P<zone>.*)"
)
_LONGEST_SPAN = 180  # Minutes, over midnight. Beyond it, 17:15-08:00 is a time with its offset.
# A time with its language's word for the clock: `9.15 uhr`, `9 o'clock`.
_O_CLOCK = re.compile(r"(\d\d?)(?:[.:,](\d\d))? ?(?:uhr|uur|hod|hrs|godz|ч|o'clock)\.?(?![^\W\d])")
# A time without a colon before am or pm: `9.15 am`, `915pm`.
_BEFORE_A_HALF = re.compile(rf"(\d\d?)\.?([0-5]\d)(?= ?{_HALF}(?![^\W\d]))")
_HALVES_OF_A_DAY = {"午前": "am", "午後": "pm", "上午": "am", "下午": "pm", "vorm.": "am", "nachm.": "pm"}
# A spreadsheet's time cell that carries a date: `1899-12-30t09:30:00`.
_WITH_DATE = re.compile(r"(\d{4}-\d\d-\d\d)[t ](.+)", re.ASCII)
# Time counted back from the day's start: `-20` and `m20` are 23:40 of the day before, and `-1:20` is 22:40.
_BEFORE_MIDNIGHT = re.compile(r"(?!-99)[-m](?:(\d):(?=[0-5]\d))?(\d\d?)", re.ASCII)
# A number with decimals: `9.30`, `9,5`.
DOTTED = re.compile(r"(\d\d?)[.,](\d+)", re.ASCII)
# A whole number, also with a spreadsheet's decimals: `930`, `930.0`.
WHOLE = re.compile(r"(\d{1,4})(?:[.,]0+)?", re.ASCII)
_EARLY = 240  # Minutes. Whoever observes so soon after midnight UT also observes just before it.


class TimeFormat(StrEnum):
    """What a bare number means. hh:mm and four digits are a clock's in any of them."""

    HOURS = "hours"
    CLOCK = "hh.mm"
    HHMM = "hhmm"
    FRACTION = "fraction"


IN_WORDS = {
    TimeFormat.HOURS: Times.HOURS,
    TimeFormat.CLOCK: Times.CLOCK,
    TimeFormat.HHMM: Times.HHMM,
    TimeFormat.FRACTION: Times.FRACTION,
    None: Times.WITH_A_COLON,
}


@dataclass(frozen=True)
class Time:
    minute: int
    """Minutes since the day's start, rounded. Negative for a time on the evening before."""
    zone: str | None = None
    date: str | None = None
    """The date that a spreadsheet's time cell carries along."""


@dataclass(frozen=True)
class TimeStyle:
    """How all times of one file are written."""

    format: TimeFormat | None = None
    """What a bare number means. None if the file has no bare numbers."""
    doubt: Saying | None = None
    """A warning of what speaks against the format, where the file has too few times to ask."""
    before_midnight: bool = False
    """Whether even -1 and -9, which are often fill values, count back from midnight."""

    def __str__(self) -> str:
        return IN_WORDS[self.format]()

    @lru_cache(maxsize=10_000)  # noqa: B019  Styles are few and small.
    def time(self, text: str) -> Time | None:
        """The time in a cell. None for a blank; ValueError says what is wrong."""
        text, date, zone = normalised(text), None, None
        if is_blank(text) or (text == "-1" and not self.before_midnight):
            return None
        if dated := _WITH_DATE.fullmatch(text):
            date, text = dated.groups()
        text = _in_usual_spelling(text)
        if (zoned := _WITH_ZONE.fullmatch(text)) and not _CLOCK.fullmatch(text):
            text, zone = zoned[1].strip(), zoned[2]
            zones.find(zone)
        if (back := _BEFORE_MIDNIGHT.fullmatch(text)) and (self.before_midnight or text != "-9"):
            return Time(-60 * int(back[1] or 0) - int(back[2]), zone, date)
        minutes = self._minutes(text)
        if not 0 <= minutes < MINUTES_A_DAY:
            raise ValueError(Times.IMPOSSIBLE())
        return Time(min(int(minutes + 0.5), MINUTES_A_DAY - 1), zone, date)

    def _minutes(self, text: str) -> float:
        if len(text) == 6 and text.isdecimal():
            return _on_the_clock(int(text[:2]), int(text[2:4]), int(text[4:]))
        whole, dotted = WHOLE.fullmatch(text), DOTTED.fullmatch(text)
        if whole and (len(whole[1]) == 4 or self.format is TimeFormat.HHMM):
            return _on_the_clock(*divmod(int(whole[1]), 100))
        if dotted and self.format is TimeFormat.CLOCK:
            return _on_the_clock(int(dotted[1]), float(f"0.{dotted[2]}") * 100)
        if dotted and self.format is None and may_be_a_clock(text) and not is_a_quarter(text):
            raise ValueError(Times.CLOCK_OR_HOURS())
        if not whole and (clock := _CLOCK.fullmatch(text)):
            return _of_a_clock(clock)
        try:
            return (number(text) or 0) * (MINUTES_A_DAY if self.format is TimeFormat.FRACTION else 60)
        except ValueError:
            raise ValueError(Times.NOT_A_TIME()) from None


def clock_time(minute: float) -> str:
    """`09:30` for minute 570."""
    return "{:02}:{:02}".format(*divmod(int(minute), 60))


def is_am_or_pm(text: str) -> bool:
    return text in _HALVES_OF_A_DAY or bool(re.fullmatch(_HALF, text))


def _in_usual_spelling(text: str) -> str:
    """`9:15` for `9.15 Uhr` or `9:15-9:40`, and `2:00 pm` for `午後2:00`."""
    for word, half in _HALVES_OF_A_DAY.items():
        if word in text:
            text = f"{text.replace(word, '').strip()} {half}"
    text = _start_of_a_span(text)
    if spoken := _O_CLOCK.match(text):
        return f"{spoken[1]}:{spoken[2] or '00'}{text[spoken.end() :]}"
    if halved := _BEFORE_A_HALF.match(text):
        return f"{halved[1]}:{halved[2]}{text[halved.end() :]}"
    return text


def _start_of_a_span(text: str) -> str:
    """`9:15` for `9:15-9:40`; other text stays. An am or pm at the end is the start's too, unless noon lies between."""
    if not (span := _SPAN.fullmatch(text)):
        return text
    hour, minute, last_hour, last_minute = map(int, span.group(2, 3, 5, 6))
    length = 60 * (last_hour - hour) + last_minute - minute
    half = span["own"] or span["last"] or ""
    if not span["own"] and half.startswith("p") and hour % 12 > last_hour % 12:
        half = "am"
    if not half and length < 0 and length + MINUTES_A_DAY > _LONGEST_SPAN:
        return text
    start = span["start"] if "." in span["start"] else f"{hour}:{minute:02}"
    return f"{start}{half}{span['zone']}"


def _on_the_clock(hour: float, minute: float, second: float = 0) -> float:
    if round(minute, 6) >= 60 or second >= 60:
        raise ValueError(Times.IMPOSSIBLE())
    return hour * 60 + minute + second / 60


def _of_a_clock(clock: re.Match[str]) -> float:
    hour, minute, second = (float((clock[part] or "0").replace(",", ".")) for part in ("hour", "minute", "second"))
    if clock["half"]:
        if not (1 <= hour <= 12 or (hour < 24 and (hour > 12) == (clock["half"] == "p"))):
            raise ValueError(Times.IMPOSSIBLE())
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    return _on_the_clock(hour, minute, second)


@lru_cache(maxsize=10_000)
def without_zone(text: str) -> str:
    """A cell's time in its usual spelling, without a known zone behind it: `9.30` for `9.30 UT`."""
    zoned = _WITH_ZONE.fullmatch(text := _in_usual_spelling(normalised(text)))
    return zoned[1].strip() if zoned and zones.is_known(zoned[2]) else text


def is_near_midnight(text: str) -> bool:
    """Whether a time lies in the first hours of the day, or counts back from its start."""
    if _BEFORE_MIDNIGHT.fullmatch(text):
        return text != "-1"
    clock = _CLOCK.fullmatch(text)
    return bool(clock and clock["minute"] and int(clock["hour"]) * 60 < _EARLY)


def decimals(text: str) -> str:
    return re.split("[.,]", text)[1]


def may_be_a_clock(text: str) -> bool:
    """Whether a number's decimals could be minutes, as those of 9.30 could and those of 9.75 could not."""
    return len(decimals(text)) <= 2 and decimals(text)[0] < "6"


def is_a_quarter(text: str) -> bool:
    """Whether a number is a whole quarter of an hour in decimals, such as 9.25 or 9.5."""
    return decimals(text).ljust(2, "0") in ("00", "25", "50", "75")
