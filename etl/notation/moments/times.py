"""Read a time of day, and tell from a whole column how its bare numbers are meant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from etl.errors import Answer, QuestionError
from etl.notation.moments import zones
from etl.notation.values import is_blank, is_fill, number, plain
from etl.wording.reading.moments import Times
from store.sayings import Saying

MINUTES_A_DAY = 24 * 60
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3}) ?(?:[:h時] ?(?P<minute>\d{1,2})(?:m|min|分)?(?:[: ](?P<second>\d{1,2}(?:[.,]\d+)?)s?)?|h|時)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?",
    re.ASCII,
)
_WITH_ZONE = re.compile(
    r"(.*?\d ?(?:[ap]\.?m\.?|h)?) ?\(?((?:utc?|gmt)? ?[+-]\d\d:?\d\d|(?:utc?|gmt)[+-]\d\d?|(?<=:\d\d)[+-]\d\d|[^\W\d]{1,4})\)?"
)
_HALF = r"[ap]\.?m\.?"
_ON_A_CLOCK = r"(\d\d?(?=[:h.])|\d\d?(?=\d\d))[:h.]?([0-5]\d)"
_SPAN = re.compile(
    rf"(?P<start>{_ON_A_CLOCK}) ?(?P<own>{_HALF})? ?(?:[-–—~〜]|to|bis) ?{_ON_A_CLOCK}(?!\d) ?(?P<last>{_HALF})?(?P<zone>.*)"
)
_LONGEST_SPAN = 180  # Minutes, over midnight. Beyond it, 17:15-08:00 is a time with its offset.
_O_CLOCK = re.compile(r"(\d\d?)(?:[.:,](\d\d))? ?(?:uhr|uur|hod|hrs|godz|ч|o'clock)\.?(?![^\W\d])")
_BEFORE_A_HALF = re.compile(rf"(\d\d?)\.?([0-5]\d)(?= ?{_HALF}(?![^\W\d]))")
_HALVES_OF_A_DAY = {"午前": "am", "午後": "pm", "上午": "am", "下午": "pm", "vorm.": "am", "nachm.": "pm"}
_WITH_DATE = re.compile(r"(\d{4}-\d\d-\d\d)[t ](.+)", re.ASCII)
_BEFORE_MIDNIGHT = re.compile(r"(?!-99)[-m](?:(\d):(?=[0-5]\d))?(\d\d?)", re.ASCII)
_DOTTED = re.compile(r"(\d\d?)[.,](\d+)", re.ASCII)
_WHOLE = re.compile(r"(\d{1,4})(?:[.,]0+)?", re.ASCII)
_DOTTED_TO_ASK = 4
_EARLY = 240  # Minutes. Whoever observes so soon after midnight UT also observes just before it.


class TimeFormat(StrEnum):
    """What a bare number means. hh:mm and four digits are a clock's in any of them."""

    HOURS = "hours"
    CLOCK = "hh.mm"
    HHMM = "hhmm"
    FRACTION = "fraction"


_IN_WORDS = {
    TimeFormat.HOURS: Times.HOURS,
    TimeFormat.CLOCK: Times.CLOCK,
    TimeFormat.HHMM: Times.HHMM,
    TimeFormat.FRACTION: Times.FRACTION,
    None: Times.WITH_A_COLON,
}


@dataclass(frozen=True)
class Time:
    minute: int
    """Rounded. Below 0 before the day's midnight."""
    zone: str | None = None
    date: str | None = None
    """The date that a spreadsheet's time cell carries along."""


@dataclass(frozen=True)
class TimeStyle:
    format: TimeFormat | None = None
    """None where no bare number calls for one."""
    doubt: Saying | None = None
    """What speaks against it, where the file has too few times to ask."""
    before_midnight: bool = False
    """Whether even -1 and -9, which are often fill values, count back from midnight."""

    def __str__(self) -> str:
        return _IN_WORDS[self.format]()

    @lru_cache(maxsize=10_000)  # noqa: B019  Styles are few and small.
    def time(self, text: str) -> Time | None:
        text, date, zone = plain(text), None, None
        if is_blank(text) or (text == "-1" and not self.before_midnight):
            return None
        if dated := _WITH_DATE.fullmatch(text):
            date, text = dated.groups()
        text = _usual(text)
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
        whole, dotted = _WHOLE.fullmatch(text), _DOTTED.fullmatch(text)
        if whole and (len(whole[1]) == 4 or self.format is TimeFormat.HHMM):
            return _on_the_clock(*divmod(int(whole[1]), 100))
        if dotted and self.format is TimeFormat.CLOCK:
            return _on_the_clock(int(dotted[1]), float(f"0.{dotted[2]}") * 100)
        if dotted and self.format is None and _may_be_a_clock(text) and not _is_a_quarter(text):
            raise ValueError(Times.CLOCK_OR_HOURS())
        if not whole and (clock := _CLOCK.fullmatch(text)):
            return _of_a_clock(clock)
        try:
            return (number(text) or 0) * (MINUTES_A_DAY if self.format is TimeFormat.FRACTION else 60)
        except ValueError:
            raise ValueError(Times.NOT_A_TIME()) from None


def clock_time(minute: float) -> str:
    return "{:02}:{:02}".format(*divmod(int(minute), 60))


def is_am_or_pm(text: str) -> bool:
    return text in _HALVES_OF_A_DAY or bool(re.fullmatch(_HALF, text))


def _usual(text: str) -> str:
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
    """An am or pm at the end is the start's too, unless noon lies between."""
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


def settle(cells: Sequence[str], lines: Sequence[int], told: TimeFormat | None) -> TimeStyle:
    """The style of a file's times. Asks where two fit."""
    first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    line_of = {_bare(text): line for text, line in sorted(first_lines.items(), key=lambda item: item[1])}
    written = [text for text in line_of if not is_blank(text) and not is_fill(text)]
    before_midnight = any(_is_early(text) for text in written)
    if told:
        return TimeStyle(told, None, before_midnight)
    dotted = [text for text in written if _DOTTED.fullmatch(text) and (number(text) or 0) < 24]
    wholes = [whole[1] for text in written if (whole := _WHOLE.fullmatch(text))]
    chosen: TimeFormat | None
    if fractional := [text for text in dotted if not _WHOLE.fullmatch(text)]:
        within_a_day = all((number(text) or 0) < 1 for text in (*dotted, *wholes))
        chosen, doubt = _of_fractions(fractional, line_of) if within_a_day else _of_dotted(dotted, fractional, line_of)
    else:
        chosen, doubt = _of_wholes(wholes)
    return TimeStyle(chosen, doubt, before_midnight)


@lru_cache(maxsize=10_000)
def _bare(text: str) -> str:
    zoned = _WITH_ZONE.fullmatch(text := _usual(plain(text)))
    return zoned[1].strip() if zoned and zones.is_known(zoned[2]) else text


def _is_early(text: str) -> bool:
    if _BEFORE_MIDNIGHT.fullmatch(text):
        return text != "-1"
    clock = _CLOCK.fullmatch(text)
    return bool(clock and clock["minute"] and int(clock["hour"]) * 60 < _EARLY)


def _decimals(text: str) -> str:
    return re.split("[.,]", text)[1]


def _may_be_a_clock(text: str) -> bool:
    return len(_decimals(text)) <= 2 and _decimals(text)[0] < "6"


def _is_a_quarter(text: str) -> bool:
    return _decimals(text).ljust(2, "0") in ("00", "25", "50", "75")


def _is_whole_minutes(text: str, minutes_in_one: int) -> bool:
    """Within what its digits can say."""
    minutes = (number(text) or 0) * minutes_in_one
    last_digit: float = minutes_in_one / 10 ** len(_decimals(text))
    return abs(minutes - round(minutes)) <= 0.51 * last_digit + 1e-6


def _answer(text: str, chosen: TimeFormat) -> Answer:
    time = TimeStyle(chosen).time(text)
    return Answer(
        Times.READING(time=clock_time(time.minute if time else 0), style=_IN_WORDS[chosen]()), {"time_format": chosen}
    )


def _choice(
    text: str, line: int, formats: list[TimeFormat], ask: bool, likeliest: TimeFormat = TimeFormat.HOURS
) -> tuple[TimeFormat, Saying]:
    """Ask which format is meant or, where the file has too few times for that, take the likeliest and tell the doubt."""
    answers = [_answer(text, chosen) for chosen in formats]
    if ask:
        raise QuestionError(Times.WHICH_TIME(text=text), answers, line)
    taken = _answer(text, likeliest)
    rival = _answer(text, next(other for other in formats if other is not likeliest))
    return likeliest, Times.READ_AS(text=text, taken=taken.meaning, rival=rival.meaning, flags=rival.flags())


def _of_dotted(dotted: list[str], fractional: list[str], line_of: dict[str, int]) -> tuple[TimeFormat, Saying | None]:
    """A clock has no minute above 59. One such time among very many is a slip, and proves nothing."""
    clocks = [text for text in fractional if _may_be_a_clock(text)]
    if 20 * (len(fractional) - len(clocks)) >= len(fractional):
        return TimeFormat.HOURS, None
    telling = [text for text in clocks if not _is_a_quarter(text)]
    example = (telling or clocks)[0]
    ask = bool(telling) and len({number(text) for text in dotted}) >= _DOTTED_TO_ASK
    # A comma, as in 9,45, or a 9:30 in the same column shows that a person typed the times, and people read a clock.
    is_typed = any("," in text or ":" in text for text in line_of)
    likeliest = TimeFormat.CLOCK if telling and is_typed else TimeFormat.HOURS
    return _choice(example, line_of[example], [TimeFormat.CLOCK, TimeFormat.HOURS], ask, likeliest)


def _of_fractions(fractional: list[str], line_of: dict[str, int]) -> tuple[TimeFormat, Saying | None]:
    """All lie below 1: parts of a day, or an observer in the Far East who always draws in the first hour."""
    precise = [text for text in fractional if len(_decimals(text)) > 2]
    if precise and all(_is_whole_minutes(text, 60) for text in precise):
        return TimeFormat.HOURS, None
    if any(len(_decimals(text)) > 3 for text in precise) and all(_is_whole_minutes(t, MINUTES_A_DAY) for t in precise):
        return TimeFormat.FRACTION, None
    formats = [TimeFormat.FRACTION, TimeFormat.HOURS]
    if all(map(_may_be_a_clock, fractional)):
        formats.append(TimeFormat.CLOCK)
    return _choice(fractional[0], line_of[fractional[0]], formats, ask=len(fractional) > 1)


def _of_wholes(wholes: list[str]) -> tuple[TimeFormat | None, Saying | None]:
    """Hours, or hhmm whose zeros a spreadsheet has dropped, so that 15 is 00:15."""
    hours = [text for text in wholes if len(text) < 3 and int(text) < 24]
    clocks = [text for text in wholes if text not in hours and int(text) % 100 < 60 and int(text) < 2400]
    if not clocks:
        return (TimeFormat.HOURS if hours else None), None
    if not hours:
        return TimeFormat.HHMM, None
    shortened = [text for text in clocks if len(text) < 4]
    if any(len(text) == 2 for text in shortened) and 2 * len(clocks) >= len(hours):
        return TimeFormat.HHMM, None
    chosen, other = TimeFormat.HOURS, TimeFormat.HHMM
    if shortened and len(clocks) >= len(hours):
        chosen, other = other, chosen
    taken, rival = _answer(hours[0], chosen), _answer(hours[0], other)
    return chosen, Times.READ_AS(text=hours[0], taken=taken.meaning, rival=rival.meaning, flags=rival.flags())
