"""Infer from a whole column what its bare numbers mean: 9.30 may be 09:30 or 09:18, and 0.4 a part of the day."""

from collections.abc import Sequence

from etl.errors import Answer, QuestionError
from etl.notation.moments.times import (
    DOTTED,
    IN_WORDS,
    MINUTES_A_DAY,
    WHOLE,
    TimeFormat,
    TimeStyle,
    clock_time,
    decimals,
    is_a_quarter,
    is_near_midnight,
    may_be_a_clock,
    without_zone,
)
from etl.notation.values import is_blank, is_fill, number
from etl.wording.reading.moments import Times
from store.sayings import Saying

_DOTTED_TO_ASK = 4
"""With fewer different times such as 9.30, a file gets a warning in place of a question."""


def infer(cells: Sequence[str], lines: Sequence[int], told: TimeFormat | None) -> TimeStyle:
    """The style of a file's times, in the `told` format if there is one. Asks where two formats fit."""
    first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    line_of = {without_zone(text): line for text, line in sorted(first_lines.items(), key=lambda item: item[1])}
    written = [text for text in line_of if not is_blank(text) and not is_fill(text)]
    before_midnight = any(is_near_midnight(text) for text in written)
    if told:
        return TimeStyle(told, None, before_midnight)
    dotted = [text for text in written if DOTTED.fullmatch(text) and (number(text) or 0) < 24]
    wholes = [whole[1] for text in written if (whole := WHOLE.fullmatch(text))]
    chosen: TimeFormat | None
    if fractional := [text for text in dotted if not WHOLE.fullmatch(text)]:
        within_a_day = all((number(text) or 0) < 1 for text in (*dotted, *wholes))
        chosen, doubt = _of_fractions(fractional, line_of) if within_a_day else _of_dotted(dotted, fractional, line_of)
    else:
        chosen, doubt = _of_wholes(wholes)
    return TimeStyle(chosen, doubt, before_midnight)


def _of_dotted(dotted: list[str], fractional: list[str], line_of: dict[str, int]) -> tuple[TimeFormat, Saying | None]:
    """The format of times such as 9.30, and any doubt of it.

    Decimals above 59 show hours, unless they are so few as to be slips.
    """
    clocks = [text for text in fractional if may_be_a_clock(text)]
    if 20 * (len(fractional) - len(clocks)) >= len(fractional):
        return TimeFormat.HOURS, None
    telling = [text for text in clocks if not is_a_quarter(text)]
    example = (telling or clocks)[0]
    ask = bool(telling) and len({number(text) for text in dotted}) >= _DOTTED_TO_ASK
    # A comma, as in 9,45, or a 9:30 in the same column shows that a person typed the times, and people read a clock.
    is_typed = any("," in text or ":" in text for text in line_of)
    likeliest = TimeFormat.CLOCK if telling and is_typed else TimeFormat.HOURS
    return _ask_or_assume(example, line_of[example], [TimeFormat.CLOCK, TimeFormat.HOURS], ask, likeliest)


def _of_fractions(fractional: list[str], line_of: dict[str, int]) -> tuple[TimeFormat, Saying | None]:
    """The format of times that all lie below 1, and any doubt of it.

    They are parts of a day, or the hours of an observer in the Far East who always draws just after midnight UT.
    """
    precise = [text for text in fractional if len(decimals(text)) > 2]
    if precise and all(_is_whole_minutes(text, 60) for text in precise):
        return TimeFormat.HOURS, None
    if any(len(decimals(text)) > 3 for text in precise) and all(_is_whole_minutes(t, MINUTES_A_DAY) for t in precise):
        return TimeFormat.FRACTION, None
    formats = [TimeFormat.FRACTION, TimeFormat.HOURS]
    if all(map(may_be_a_clock, fractional)):
        formats.append(TimeFormat.CLOCK)
    return _ask_or_assume(fractional[0], line_of[fractional[0]], formats, ask=len(fractional) > 1)


def _of_wholes(wholes: list[str]) -> tuple[TimeFormat | None, Saying | None]:
    """The format of whole numbers, and any doubt of it: hours, or hhmm without its leading zeros, so that 15 is 00:15."""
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
    return chosen, _doubt(hours[0], chosen, other)


def _is_whole_minutes(text: str, minutes_in_one: int) -> bool:
    """Whether a number of hours or days comes to a whole minute, as nearly as its decimals can say."""
    minutes = (number(text) or 0) * minutes_in_one
    last_digit: float = minutes_in_one / 10 ** len(decimals(text))
    return abs(minutes - round(minutes)) <= 0.51 * last_digit + 1e-6


def _ask_or_assume(
    text: str, line: int, formats: list[TimeFormat], ask: bool, likeliest: TimeFormat = TimeFormat.HOURS
) -> tuple[TimeFormat, Saying]:
    """Ask which format is meant or, where the file has too few times for that, take the likeliest and tell the doubt."""
    answers = [_answer(text, chosen) for chosen in formats]
    if ask:
        raise QuestionError(Times.WHICH_TIME(text=text), answers, line)
    return likeliest, _doubt(text, likeliest, next(other for other in formats if other is not likeliest))


def _doubt(text: str, chosen: TimeFormat, other: TimeFormat) -> Saying:
    """The warning that a time was read in the `chosen` format, though the `other` may be meant."""
    taken, rival = _answer(text, chosen), _answer(text, other)
    return Times.READ_AS(text=text, taken=taken.meaning, rival=rival.meaning, flags=rival.flags())


def _answer(text: str, chosen: TimeFormat) -> Answer:
    time = TimeStyle(chosen).time(text)
    return Answer(
        Times.READING(time=clock_time(time.minute if time else 0), style=IN_WORDS[chosen]()), {"time_format": chosen}
    )
