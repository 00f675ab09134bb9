"""Infer from a whole column how a file writes its dates, and ask where two readings fit."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from etl.errors import Answer, QuestionError
from etl.notation.moments import dates
from etl.notation.moments.dates import COMPACT, DAY_COUNT, DAY_COUNTS, ISO, ORDERS, DateFormat, DateParts, DateStyle
from etl.wording.reading.moments import Dates
from store import days
from store.sayings import Saying

Place = tuple[str, int]
"""A date as it is written, and the first line that has it."""


def infer(cells: Sequence[str], lines: Sequence[int], told: DateStyle, named_years: Collection[int] = ()) -> DateStyle:
    """The style of a file's dates, as far as the `told` style leaves it open.

    Asks where two fit. `named_years` are the years in the file's name or headings, which may give two-digit years their
    century.
    """
    distinct = [text for text in dict.fromkeys(cells) if text]
    unusual = [text for text in distinct if not ISO.fullmatch(text)]
    if not unusual:
        return told
    line_of = dict(zip(reversed(cells), reversed(lines), strict=True))
    counted = [text for text in unusual if DAY_COUNT.fullmatch(text) and not COMPACT.fullmatch(text)]
    if told.format is None and 2 * len(counted) > len(distinct):
        return _style_of_day_counts(counted, line_of[counted[0]], told)
    spelled = {(text, line_of[text]): parts for text in unusual if (parts := dates.parts_in(text))}
    of_dots = None if told.order else _order_of_dots(spelled)
    order = told.order or of_dots or _order_of_slashes(spelled)
    if order and not (told.order or of_dots) and any(parts.dotted and not parts.order for parts in spelled.values()):
        order = order if order == "dmy" else None  # Dots keep the day first, whatever the slashes show.
    style = replace(told, order=order)
    endings = {place: year for place, parts in spelled.items() if len(year := _year_of(parts, order)) == 2}
    if endings and told.first_year is None and 2 * len(endings) >= len(distinct):
        return replace(style, first_year=_first_year(endings, named_years))
    return style


def _first_year(short_years: dict[Place, str], named_years: Collection[int]) -> int:
    """The earliest year of a file with two-digit years. Asks unless each of them ends exactly one named year."""
    endings = set(map(int, short_years.values()))
    fitting = {year for year in named_years if year % 100 in endings}
    fit_one_to_one = len(fitting) == len(endings) == len({year % 100 for year in fitting})
    if fit_one_to_one and max(fitting) - min(fitting) < 50:
        return min(fitting)
    text, line = next(iter(short_years))
    answers = [Answer(Dates.NONE_BEFORE(year=year), {"first_year": year}) for year in (1950, 1900, 1800, 1700)]
    raise QuestionError(Dates.WHICH_CENTURY(text=text), answers, line, asks_for=["first_year"])


def _year_of(parts: DateParts, order: str | None) -> str:
    return parts.numbers[(parts.order or order or "dmy").index("y")]


def _style_of_day_counts(counted: list[str], line: int, told: DateStyle) -> DateStyle:
    """The style of dates that are counts of days.

    Seven digits are a Julian date. Five are a spreadsheet's serial, or an MJD if the serial would lie in the future.
    """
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
    if int(whole) - DAY_COUNTS[DateFormat.SERIAL][0] > days.today():
        return replace(told, format=DateFormat.MJD)
    day, from_1904, mjd = (answer(kind).meaning for kind in (DateFormat.SERIAL, DateFormat.SERIAL_1904, DateFormat.MJD))
    doubt = Dates.READ_AS_SERIAL(text=middle, day=day, from_1904=from_1904, mjd=mjd)
    return replace(told, format=DateFormat.SERIAL, doubt=doubt)


def _order_of_slashes(spelled: dict[Place, DateParts]) -> str | None:
    """The order of dates such as 3/5/2020 or 03-05-2020, which a number above 12 shows.

    Asks if none does, or if dates disagree.
    """
    evidence: dict[str, Place] = {}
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
        raise _which_order(Dates.WHICH_ORDER_AND_CENTURY(text=place[0]), spelled, place, list(ORDERS))
    return None


def _order_of_dots(spelled: dict[Place, DateParts]) -> str | None:
    """The order of dates with dots, if it is not the usual one with the day first.

    Another order is taken if most dates fail with the day first. It is asked about if several fail, or if the log would
    leap through the years.
    """
    dotted = {place: parts for place, parts in spelled.items() if parts.dotted and not parts.order}
    if len(dotted) < 2:
        return None
    is_short = all(len(parts.numbers[0]) == len(parts.numbers[2]) == 2 for parts in dotted.values())
    fits = {order: _failures_and_span(dotted, order) for order in (ORDERS if is_short else ("dmy", "mdy"))}
    (failed, span), place = fits["dmy"], next(iter(dotted))
    rivals = [order for order, (fails, days) in fits.items() if not fails and (failed > 1 or 20 * days < span)]
    rivals = [order for order in rivals if failed or order == "ymd"]
    if len(rivals) == 1 and 2 * failed > len(dotted):
        return rivals[0]
    if rivals:
        orders = [*sorted(rivals, key=fits.__getitem__), "dmy"]
        raise _which_order(Dates.WHICH_ORDER(text=place[0]), spelled, place, orders)
    return None


def _failures_and_span(spelled: dict[Place, DateParts], order: str) -> tuple[int, int]:
    """How many dates do not exist in this order, and over how many days the others spread."""
    style, found = DateStyle(order=order, first_year=1950), []
    for text, _ in spelled:
        with suppress(ValueError):
            found += [moment.day] if (moment := style.moment(text)) else []
    return len(spelled) - len(found), max(found, default=0) - min(found, default=0)


def _which_order(
    doubt: Saying,
    spelled: dict[Place, DateParts],
    place: Place,
    orders: Sequence[str],
    is_routine: bool = True,
) -> QuestionError:
    """Ask in which order the date at `place` is meant.

    The first answer is the one in which the dates exist and lie closest together.
    """
    numbers, answers = spelled[place].numbers, []
    for order in sorted(orders, key=lambda order: _failures_and_span(spelled, order)):
        written = "-".join(numbers[order.index(part)].zfill(2) for part in "ymd")
        answers.append(Answer(Dates.IN_ORDER(order=ORDERS[order], written=written), {"date_order": order}))
    return QuestionError(doubt, answers, place[1], is_routine=is_routine)
