"""What holds for many rows, and is said once: in a sheet's name, or on a line such as `Observer: B`.

A line states a fact only if all of it is understood. Any other line is a remark.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from etl import limits
from etl.notation import line_words, seeing
from etl.notation.moments import months, zones
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.reading import Role

_NAMED = Role.OBSERVER, Role.STATION, Role.INSTRUMENT
_OF_A_HEADING = Role.YEAR, Role.MONTH, Role.DATE, Role.SPOTS, Role.GROUPS, Role.SUNSPOT_NUMBER, Role.HEMISPHERE


@dataclass(frozen=True)
class Fact:
    """One thing that a line states, such as the observer or the month."""

    role: Role
    """What the fact gives. The legend of a seeing scale has `QUALITY`."""
    text: str
    line: int = 0
    """The fact holds from this line on, until another of its role. A sheet's name is on line 0."""
    position: int = 0
    """The column in which it stands, which matters where tables are side by side."""


@dataclass(frozen=True)
class Line:
    """A line that is neither a header nor a drawing."""

    number: int
    text: str
    facts: list[Fact]
    remark: str = ""
    """The part that was not understood."""


def read(number: int, cells: list[str], spaced: bool = False) -> Line:
    """The facts that a line states, and what is left of it as a remark.

    `spaced` says that only spaces part its cells.
    """
    filled = [(0, " ".join(cells))] if spaced else [(at, cell) for at, cell in enumerate(cells) if cell]
    filled = [(at, cell.lstrip("# ")[: limits.NAME_CHARACTERS]) for at, cell in filled[: limits.COLUMNS]]
    text = " ".join(cell for _, cell in filled)
    found, unlabelled = _take_labelled(number, filled)
    rest = " ".join(cell for _, cell in unlabelled)
    stated = [(at, _stated(cell)) for at, cell in unlabelled]
    if unlabelled and any(said is None for _, said in stated):
        stated = [(unlabelled[0][0], _stated(rest))]
    found += [Fact(role, value, number, at) for at, said in stated for role, value in (said or {}).items()]
    if any(word in ranked(Role.QUALITY) for word in words_of(text)) and seeing.scales_in(text):
        found.append(Fact(Role.QUALITY, text, number))
    return Line(number, text, found, rest if any(said is None for _, said in stated) else "")


def in_row(line: int, cells: list[str], spaced: bool = False) -> list[Fact]:
    return read(line, cells, spaced).facts


def of_sheet_name(name: str) -> Line:
    if name.upper() in ("N", "S"):
        return Line(0, name, [Fact(Role.HEMISPHERE, name)])
    return read(0, [name])


def _take_labelled(number: int, filled: list[tuple[int, str]]) -> tuple[list[Fact], list[tuple[int, str]]]:
    """The facts that have a label, and the cells that are left."""
    found, left, is_a_value = [], [], False
    for index, (position, cell) in enumerate(filled):
        if is_a_value:
            is_a_value = False
            continue
        following = filled[index + 1][1] if index + 1 < len(filled) else ""
        may_take_the_next = cell.endswith((":", "：", "=")) or (len(filled) == 2 and ":" not in cell)
        pairs = _pairs(f"{cell.rstrip(':：=')}: {following}" if may_take_the_next and following else cell)
        said = [_labelled(label, value) for label, value in pairs]
        if not any(said):
            left.append((position, cell))
            continue
        is_a_value = may_take_the_next
        found += [Fact(role, text, number, position) for each in said for role, text in each.items()]
        left += [(position, f"{label}: {value}") for (label, value), each in zip(pairs, said, strict=True) if not each]
    return found, left


def _pairs(cell: str) -> list[tuple[str, str]]:
    """The labels and values in `Observer: Ann Month: May`.

    Before an observer's name, a space or a dash does for the colon.
    """
    pieces = re.split(r"\s*(?:(?<!\d):|:(?!\d)|[：=])\s*", cell)
    if len(pieces) == 1:
        unmarked = re.fullmatch(r"((?i:observed by)|\w+)[\s\-–]+(.+)", cell)
        is_a_name = unmarked and _role_of(unmarked[1]) is Role.OBSERVER and not unmarked[2].split()[-1].islower()
        return [(unmarked[1], unmarked[2])] if unmarked and is_a_name else []
    pairs, label = [], pieces[0]
    for index, piece in enumerate(pieces[1:], 2):
        value, _, next_label = piece.rpartition(" ") if index < len(pieces) else (piece, "", "")
        pairs.append((label, value.strip(" ,;")))
        label = next_label
    return pairs


def _role_of(label: str) -> Role | None:
    """The role that a label names. A weak title for the observer, such as `Name`, names none."""
    title = titles.read(label)
    return None if title.role is Role.OBSERVER and title.rank else title.role


def _labelled(label: str, value: str) -> dict[Role, str]:
    """The facts that a label and its value state. Empty if either is not understood."""
    role = _role_of(label)
    if not value:
        return {}
    if role is Role.OBSERVER:
        return _observer(value)
    if role in _NAMED:
        return {role: value}
    if role is Role.MONTH and re.fullmatch(months.MONTH, value):
        return {role: str(int(value))}
    if role is Role.MONTH and (cell := re.fullmatch(rf"({months.YEAR})-({months.MONTH})-01(?:[T ]00:00:00)?", value)):
        return {Role.YEAR: cell[1], role: str(int(cell[2]))}  # What a spreadsheet makes of a typed month.
    if role is Role.YEAR and re.fullmatch(r"\d\d", value):
        return {role: value}
    if role is Role.ZONE:
        return {role: value} if zones.is_known(value) else _stated(value) or {role: zones.LOCAL}
    if role is Role.HEMISPHERE and (side := titles.hemisphere_in(value)):
        return {role: side}
    return (role in (Role.YEAR, Role.MONTH) and _stated(value)) or {}


def _observer(value: str) -> dict[Role, str]:
    """The facts in what follows `Observer:`, which is a name and perhaps a month.

    A sentence, such as `ill since May`, has none.
    """
    small_words = [words_of(word) for word in value.split() if word.islower()]
    if any(parts and parts[0] in line_words.SENTENCE for parts in small_words):
        return {}
    dated = re.fullmatch(rf"(.+?)[ ,;–-]+(\w+[ ./-]+{months.YEAR}|{months.YEAR}[./-]\d\d?)", value)
    if dated and Role.MONTH in (period := _stated(dated[2]) or {}):
        return {Role.OBSERVER: dated[1]} | period
    return {Role.OBSERVER: value}


@lru_cache(maxsize=10_000)
def _stated(text: str) -> dict[Role, str] | None:
    """The month, year, zone and hemisphere that a text states. None if it has a word that is about something else."""
    zone, without_the_zone = zones.named_in(text)
    period, words = months.split_off(without_the_zone)
    said = {role: str(value) for role, value in ((Role.YEAR, period.year), (Role.MONTH, period.month)) if value}
    if zone:
        words = [word for word in words if word not in line_words.TIMES and word not in line_words.STATING]
        if zone == zones.LOCAL and not speaks_of_a_clock(text):
            return None
        said[Role.ZONE] = zone
    sides = {titles.side_of(word) for word in words} & {titles.NORTH, titles.SOUTH}
    if len(text) > 1 and (side := titles.hemisphere_in(text)) in (titles.NORTH, titles.SOUTH):
        return {Role.HEMISPHERE: side}
    if len(sides) == 1:
        said[Role.HEMISPHERE] = str(min(sides, key=str))
        words = [word for word in words if not titles.side_of(word) and word != "only"]
    return said if all(map(_changes_no_heading, words)) else None


def _changes_no_heading(word: str) -> bool:
    is_a_title = any(word in ranked(role) for role in _OF_A_HEADING) and (len(word) > 2 or not word.isascii())
    return is_a_title or word in line_words.HEADING or (word in ranked("filler") and len(word) > 2)


def speaks_of_a_clock(text: str) -> bool:
    """Whether a text may be about the time of day. `Local time` and `Ortszeit` are, and `local club` is not."""
    words = set(words_of(text))
    is_one_word = len(words) == 1 and not words & {"test", "best", "west", "sheet", "list"}
    return is_one_word or any(
        word in line_words.TIMES or word.endswith(("zeit", "tijd", "時", "時間")) for word in words
    )
