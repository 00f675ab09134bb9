"""What the cells hold where only a month or a name stands over them: groups, both counts, or R."""

import re
from collections.abc import Sequence

from etl import cell_marks
from etl.errors import Answer, QuestionError
from etl.notation.majority import most
from etl.notation.values import number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.layouts import labels
from etl.reading import Role
from etl.wording.reading.layouts import Layouts, Unrecognised

UNTITLED = "cells"
"""The title by which an answer names cells that have no title of their own."""
BOTH = "g/f"
# Groups and spots in one cell: `3/12`, `3-12`, `3 12`, `3(12)`.
_PAIR = re.compile(r"(\d\d?) ?(?:[-/|:; ]|\() ?(\d{1,3})\)?")
# Wolf's notation, or a mean: `3.12`.
_DOTTED = re.compile(r"(\d\d?)[.,](\d{1,3})")
# A time from 5 to 19 o'clock: `9:10`, `9.10`, `14h05`.
_DAYTIME = re.compile(r"(0?[5-9]|1\d)([:.,h])([0-5]\d)")
_MOST_GROUPS = 30
_WIDEST_RATIO = 2.5
"""The most by which two observers' counts of the same thing differ. Spots outnumber groups by more."""
_TITLES = {Role.GROUPS: "groups", Role.SPOTS: "spots", Role.SUNSPOT_NUMBER: "R"}


def are_counts(groups: float, spots: float) -> bool:
    """Whether two numbers could be the groups and the spots of one drawing."""
    return groups <= min(spots, 2 * _MOST_GROUPS) and spots <= 60 * groups and groups % 1 == spots % 1 == 0


def nearly_all(verdicts: Sequence[bool]) -> bool:
    """Whether at least four in five verdicts are true. A slip here and there is for the checks to find."""
    return bool(verdicts) and 5 * sum(verdicts) >= 4 * len(verdicts)


def with_a_slash(cell: str) -> str:
    """3 12, 3-12 and 3(12) as 3/12."""
    pair = _PAIR.fullmatch(cell)
    return f"{pair[1]}/{pair[2]}" if pair else cell


def are_clock_times(cells: Sequence[str]) -> bool:
    """Whether the cells are times of day. 9.10 alone may be Wolf's notation, but not among 10.20 and 11.30, nor beside
    11.05.
    """
    times = [_DAYTIME.fullmatch(cell) for cell in cells if cell[:1].isdigit()]
    parts = [(int(time[1]), time[2], int(time[3])) for time in times if time]
    if not parts or len(parts) < len(times):
        return False
    are_round = len(parts) > 2 and all(minute % 5 == 0 for _, _, minute in parts)
    return are_round or any(mark in ":h" or minute < hour for hour, mark, minute in parts)


def are_written_alike(columns: list[list[str]]) -> bool:
    """Whether the columns could be several observers' counts: none holds times, and all hold whole numbers or none
    does.
    """
    filled = [[cell for cell in column if cell[:1].isdigit() and cell != "0"] for column in columns]
    are_whole = {most(map(str.isdigit, column)) for column in filled if column}
    return len(are_whole) < 2 and not any(map(are_clock_times, columns))


def far_exceeds(larger: Sequence[str], smaller: Sequence[str]) -> bool:
    """Whether these whole numbers stand to those of the same rows as spots do to groups."""
    pairs = [
        (int(g), int(f))
        for g, f in zip(smaller, larger, strict=True)
        if g.isdecimal() and f.isdecimal() and len(g + f) < 8
    ]
    is_far_above = sum(f for _, f in pairs) > _WIDEST_RATIO * sum(g for g, _ in pairs)
    return is_far_above and nearly_all([are_counts(g, f) for g, f in pairs])


def titles_of(rows: list[list[str]], heading: str, is_personal: bool) -> list[str] | None:
    """Titles for the columns of one month or observer, if their values or the heading show what they hold.

    `is_personal` says that the table is one observer's.
    """
    rows = [[cell_marks.unstruck(cell) for cell in row] for row in rows if row[0][:1].isdigit()]
    if rows and len(rows[0]) > 1:
        return _of_several(rows)
    cells = [cell for [cell] in rows if cell != "0"]
    if most(_PAIR.fullmatch(cell) for cell in cells):
        return [BOTH]
    role = _named_in(heading)
    if role is Role.COUNTS or _is_wolfs(cells, is_personal and role is not Role.SUNSPOT_NUMBER):
        return [BOTH]
    is_about_the_sun = any(word.startswith(("sun", "sonnen")) for word in words_of(heading))  # "Sunspots 2020"
    return [_TITLES[role]] if role in _TITLES and not (role is Role.SPOTS and is_about_the_sun) else None


def _of_several(rows: list[list[str]]) -> list[str] | None:
    """The titles of two or three columns whose values are groups, spots and perhaps R."""
    numbers = [[number for number in map(number_or_none, row) if number is not None] for row in rows]
    whole = [row for row in numbers if len(row) == len(rows[0])]
    if not nearly_all([are_counts(*row[:2]) for row in whole]):
        return None
    if len(rows[0]) == 2:
        return ["groups", "spots"]
    return ["groups", "spots", "R"] if nearly_all([row[2:] == [10 * row[0] + row[1]] for row in whole]) else None


def _is_wolfs(cells: list[str], is_personal: bool) -> bool:
    """Whether cells such as 3.12 are groups and spots, and no means.

    Means have the same number of decimals throughout, and often fewer "spots" than "groups". No single observer has
    means.
    """
    pairs = [found.groups() for cell in cells if (found := _DOTTED.fullmatch(cell))]
    fit = [are_counts(int(g), int(f)) or are_counts(int(g), int(f.ljust(2, "0"))) for g, f in pairs]
    one_decimal = [are_counts(int(g), int(f)) for g, f in pairs if len(f) == 1 and f != "1"]
    longer = [f for _, f in pairs if len(f) > 1]
    keeps_zeros = bool(one_decimal) and any(f.endswith("0") for f in longer)
    is_ragged = bool(longer) and (nearly_all(one_decimal) or keeps_zeros)
    fit_as_written = bool(pairs) and all(are_counts(int(g), int(f)) for g, f in pairs)
    return (is_ragged or (is_personal and fit_as_written)) and nearly_all(fit + [False] * (len(cells) - len(pairs)))


def _named_in(heading: str) -> Role | None:
    """The role that a heading names, if it says nothing else but a year: `Number of groups, 2020`."""
    text = labels.YEAR.sub("", heading).strip(" ,-–")
    telling = [word for word in words_of(text) if word not in ("daily", "for") and word not in ranked("filler")]
    return labels.role_of(text) or labels.role_of(" ".join(telling))


def question(cells: list[str], series: str | None, line: int) -> QuestionError:
    """Ask what untitled cells hold. `series` is the name to offer, if they can be a reference series."""
    numbers = [number for cell in cells if (number := number_or_none(cell))]
    example = next((cell for cell in cells if number_or_none(cell)), "0")
    answers = []
    if dotted := next(filter(None, map(_DOTTED.fullmatch, cells)), None):
        both = Layouts.GROUPS_AND_SPOTS(example=dotted[0], groups=int(dotted[1]), spots=int(dotted[2]))
        answers.append(Answer(both, {"columns": {Role.COUNTS: UNTITLED}}))
    else:
        answers.append(Answer(Layouts.GROUPS(), {"columns": {Role.GROUPS: UNTITLED}}))
    if series:
        are_large = max(numbers, default=0) > _MOST_GROUPS
        answers.insert(0 if are_large else 1, Answer(Unrecognised.A_SERIES(name=series), {"series": series}))
    return QuestionError(Layouts.WHAT_CELLS_HOLD(example=example), answers, line)
