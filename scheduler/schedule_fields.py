"""A schedule as plain choices, and as the cron expression that is stored."""

import re
from collections.abc import Mapping

from store.errors import SunspotError
from store.sayings import Phrase, Saying

LAST_DAY = 28  # Every month has it.
_PLAIN = re.compile(r"(?P<minute>\d\d?) (?P<hour>\d\d?) (?P<day>\*|\d\d?) \* (?P<weekday>\*|[0-6])", re.ASCII)
_TIME = re.compile(r"([01]?\d|2[0-3])(?:[:.]([0-5]\d))?", re.ASCII)


class ScheduleRefusals(Phrase):
    TIME = "{typed!r} is no time of day. Write it like 6:00."
    DAY = "Choose a day from 1 to {last}, which every month has."
    HOW_OFTEN = "Choose how often to publish."


class Schedules(Phrase):
    DAILY = "every day at {at}"
    WEEKLY = "every {weekday} at {at}"
    MONTHLY = "day {day} of every month at {at}"
    PATTERN = "the pattern “{pattern}”"


class Weekdays(Phrase):
    """The days of the week, in the order of their numbers in a cron expression."""

    SUNDAY = "Sunday"
    MONDAY = "Monday"
    TUESDAY = "Tuesday"
    WEDNESDAY = "Wednesday"
    THURSDAY = "Thursday"
    FRIDAY = "Friday"
    SATURDAY = "Saturday"


def weekdays() -> list[tuple[int, Saying]]:
    """Each weekday's number in cron and its name, from Monday on."""
    sunday, *others = ((number, weekday()) for number, weekday in enumerate(Weekdays))
    return [*others, sunday]


def in_words(expression: str) -> Saying:
    shown = fields(expression)
    match shown["every"]:
        case "day":
            return Schedules.DAILY(at=shown["at"])
        case "week":
            return Schedules.WEEKLY(weekday=list(Weekdays)[int(shown["weekday"])](), at=shown["at"])
        case "month":
            return Schedules.MONTHLY(day=shown["day"], at=shown["at"])
    return Schedules.PATTERN(pattern=expression)


def fields(expression: str) -> dict[str, str]:
    """What the form shows for a stored expression."""
    shown = {"every": "cron", "cron": expression, "at": "06:00", "weekday": "1", "day": "5"}
    if not (plain := _PLAIN.fullmatch(expression)):
        return shown
    at = f"{int(plain['hour']):02}:{int(plain['minute']):02}"
    match plain["day"], plain["weekday"]:
        case "*", "*":
            return shown | {"every": "day", "at": at}
        case "*", weekday:
            return shown | {"every": "week", "at": at, "weekday": weekday}
        case day, "*" if int(day) <= LAST_DAY:
            return shown | {"every": "month", "at": at, "day": str(int(day))}
    return shown


def expression(form: Mapping[str, str]) -> str:
    match form.get("every"):
        case "day":
            return f"{_minute_and_hour(form)} * * *"
        case "week":
            return f"{_minute_and_hour(form)} * * {form.get('weekday', '')}"
        case "month":
            return f"{_minute_and_hour(form)} {_day(form)} * *"
        case "cron":
            return form.get("cron", "")
    raise SunspotError(ScheduleRefusals.HOW_OFTEN())


def _minute_and_hour(form: Mapping[str, str]) -> str:
    typed = form.get("at", "").strip()
    if not (time := _TIME.fullmatch(typed)):
        raise SunspotError(ScheduleRefusals.TIME(typed=typed[:20]))
    return f"{int(time[2] or 0)} {int(time[1])}"


def _day(form: Mapping[str, str]) -> str:
    if form.get("day", "") not in map(str, range(1, LAST_DAY + 1)):
        raise SunspotError(ScheduleRefusals.DAY(last=LAST_DAY))
    return form["day"]
