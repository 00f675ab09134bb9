"""What a column's title claims. Words that change its meaning, such as north or JST, are kept."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from etl import limits
from etl.files.grids import cell_at
from etl.notation.moments import zones
from etl.notation.positions import NORTH as NORTH
from etl.notation.positions import SOUTH as SOUTH
from etl.notation.vocabulary import ranked, words_of
from etl.reading import Role

WHOLE = "whole"
HALVES = {
    Role.GROUPS: {NORTH: Role.GROUPS_NORTH, SOUTH: Role.GROUPS_SOUTH},
    Role.SPOTS: {NORTH: Role.SPOTS_NORTH, SOUTH: Role.SPOTS_SOUTH},
}
COUNTED = Role.GROUPS, Role.SPOTS, Role.SUNSPOT_NUMBER
# From the first opening bracket to the last closing one: `(UT)`, `[1-5]`.
_BRACKETS = re.compile(r"[(\[（].*[)\]）]")
# Letters for a hemisphere. In Czech, s is the north (sever) and j the south (jih).
_LETTERS = "n", "s", "j"
_LOOSEST = 3


@dataclass(frozen=True)
class Title:
    """What a column's title claims."""

    role: Role | None = None
    rank: int = 0
    """How surely the title has that role. 0 is the surest."""
    half: tuple[Role, str] | None = None
    """What the title counts in one hemisphere, and its word or letter for that. `ng` may be this, or all groups."""
    zone: str | None = None
    unknown_words: str = ""
    """The words in brackets that are not understood."""


@cache
def _roles() -> dict[str, tuple[Role, int]]:
    """The role and the rank of every title in the vocabulary."""
    listed = [(rank, word, role) for role in Role for word, rank in ranked(role).items() if role is not Role.COUNTS]
    return {word: (role, rank) for rank, word, role in sorted(listed, reverse=True)}


def side_of(word: str) -> str | None:
    """North, south or the whole disc, if the word names one of them."""
    return next((side for side in (NORTH, SOUTH, WHOLE) if word in ranked(side)), None)


@lru_cache(maxsize=10_000)
def hemisphere_in(text: str) -> str | None:
    """North, south or the whole disc, if the text names one of them and says nothing else."""
    words = [word for word in words_of(text) if word not in ranked("filler") or word == "n"]
    sides = {side_of(word) or {"n": NORTH, "s": SOUTH}.get(word) for word in words}
    return sides.pop() if len(sides) == 1 else None


@lru_cache(maxsize=10_000)
def read(title: str) -> Title:
    """What a title claims on its own. `claims` also weighs the titles beside it."""
    title = title[: limits.NAME_CHARACTERS]
    zone, rest = zones.named_in(title)
    if zone is None and (glued := re.fullmatch(r"(?i)(time|date|cas|zeit)(utc?|jst|cet)", title)):
        zone, rest = zones.named_in(f"{glued[1]} {glued[2]}")
    main, bracketed = _BRACKETS.sub(" ", rest), " ".join(_BRACKETS.findall(rest))
    if _is_wolfs(main) or _is_wolfs(bracketed[1:-1]):
        return Title(Role.COUNTS)
    words = words_of(main)
    if zone and not [word for word in words if word not in ranked("filler")]:
        return Title(Role.TIME, zone=zone)
    found = _role_of_words(words) or _led_by_its_role(words)
    claimed = Title(*found, zone=zone) if found else Title(zone=zone)
    if side := _side_in_brackets(bracketed):
        return Title(half=(claimed.role, side)) if claimed.role in COUNTED else claimed
    unknown = [word for word in words_of(bracketed) if not _changes_nothing(word, claimed.role)]
    half = _half(words)
    if claimed.role in COUNTED and any(word in ranked("area") for word in unknown):
        return Title()
    if half and words[-1] == "n" and len(words) > 1:  # Only before a word is N a number.
        return Title(half=half)
    if claimed.role in (Role.TIME, Role.HOUR) and not zone and _names_a_place(bracketed, unknown):
        claimed = replace(claimed, zone=zones.LOCAL)
    return replace(claimed, half=half, unknown_words=" ".join(unknown))


def _is_wolfs(text: str) -> bool:
    """Whether a title names groups and spots in one cell, as `g.f` and `groups/spots` do."""
    named = [_roles().get("".join(words_of(part)), (None,))[0] for part in re.split("[.,/]", text)]
    return named == [Role.GROUPS, Role.SPOTS]


def _names_a_place(bracketed: str, unknown: list[str]) -> bool:
    """Whether the brackets hold the name of a place, as in `Time (Tokyo)`."""
    capitalised = words_of(" ".join(re.findall(r"\b[A-Z]\w\w+", bracketed)))
    return any(word in unknown and not re.fullmatch(r"[hms]+|de[cz]imal|fraction|hours?", word) for word in capitalised)


def _changes_nothing(word: str, role: Role | None) -> bool:
    return word in ranked("filler") or word in ranked(WHOLE) or _roles().get(word, (None,))[0] is role


def _role_of_words(words: list[str]) -> tuple[Role, int] | None:
    """The role and rank of all the words together, or else of those that are left without fillers such as `number of`."""
    telling = [word for word in words if word not in ranked("filler") and word not in ranked(WHOLE)]
    key = "".join(telling)
    affixes = [
        affix
        for affix in (*ranked(WHOLE), "n", "num", "pocet", "anzahl")
        if len(key) > len(affix) + 3 or not key.isascii()
    ]
    cores = [core for affix in affixes for core in (key.removeprefix(affix), key.removesuffix(affix)) if core != key]
    for candidate in ("".join(words), key, *cores):
        if found := _roles().get(candidate):
            return found
    each = {_roles().get(word, (None, 0))[0] for word in telling}
    if each == {Role.DATE, Role.TIME}:
        return Role.DATE, 1
    return min(_roles()[word] for word in telling) if len(each) == 1 and None not in each else None


def _led_by_its_role(words: list[str]) -> tuple[Role, int] | None:
    """The role and rank of a title's first word, if only a scale or a spelling follows: `Seeing 1-5`, `Time hh mm`."""
    found = _roles().get(words[0]) if words else None
    if found and found[0] is Role.QUALITY and any(word.isdigit() for word in words):
        return found
    spelled = all(re.fullmatch("[dhmsy]+|decimal|dec|hours", word) for word in words[1:])
    spelled &= len("".join(words[1:])) > 2
    return found if found and found[0] in (Role.TIME, Role.HOUR, Role.DATE) and spelled else None


def _side_in_brackets(bracketed: str) -> str | None:
    """The hemisphere in `(N)` or `(south)`. A small n in brackets means a number."""
    letter = bracketed[1:-1].strip()
    if letter in ("N", "S", "J"):
        return letter.lower()
    return next((side for word in words_of(bracketed) if (side := side_of(word)) in (NORTH, SOUTH)), None)


def _half(words: list[str]) -> tuple[Role, str] | None:
    """What a title counts, and in which hemisphere.

    That may be a word or a letter, before or after, apart or joined: `g_n`, `Nordgruppen`, `南群数`.
    """
    for at in reversed(range(len(words))):
        side = words[at] if words[at] in _LETTERS else side_of(words[at])
        counted = _role_of_words(words[:at] + words[at + 1 :]) if side and side != WHOLE else None
        if side and counted and counted[0] in COUNTED:
            return counted[0], side
    key = "".join(words)
    if len(key) > 3 and key in _roles():  # The s of `groups` is no south.
        return None
    for mark in (*ranked(NORTH), *ranked(SOUTH), *_LETTERS):
        for core in (key.removesuffix(mark), key.removeprefix(mark)):
            if core != key and (counted := _roles().get(core)) and counted[0] in COUNTED:
                return counted[0], side_of(mark) or mark
    return None


@lru_cache(maxsize=100)
def claims(*header: str) -> tuple[Title, ...]:
    """Each title's claim among the others. Beside `sg`, `ng` is north; alone, it is the number of groups."""
    titles = [read(title) for title in header]
    marks = {title.half for title in titles if title.half}
    letters = {"n": NORTH, "s": SOUTH}
    if any((role, "j") in marks and (role, "s") in marks for role in COUNTED):  # Sever and jih.
        letters = {"s": NORTH, "j": SOUTH}
    halves = {(role, letters.get(mark, mark)) for role, mark in marks}
    claimed: list[Title] = []
    for at, title in enumerate(titles):
        if title.half:
            role, side = title.half[0], letters.get(title.half[1], title.half[1])
            paired = {(role, NORTH), (role, SOUTH)} <= halves
            if paired or not title.role:
                title = Title(HALVES.get(role, {}).get(side))
        elif title.role is Role.MONTH and title.rank and at and titles[at - 1].role is Role.HOUR:
            title = Title(Role.MINUTE)  # hh, mm.
        elif title.role is Role.SPOTS and title.rank and at > 1 and claimed[-1].role is Role.MINUTE:
            title = replace(title, rank=_LOOSEST)  # h, m, s.
        claimed.append(title)
    return tuple(claimed)


def combined(upper: list[str], lower: list[str]) -> list[str]:
    """One header from two rows. A title of the upper row also stands over the blank cells to its right."""
    header, above, under_it = [], "", set[str]()
    for at in range(max(len(upper), len(lower))):
        top, bottom = cell_at(upper, at), cell_at(lower, at)
        if top:
            above, under_it = top, set()
        elif not bottom or bottom in under_it:
            above = ""
        under_it.add(bottom)
        header.append(_stacked(above, bottom, directly=bool(top)))
    return header


def _stacked(top: str, bottom: str, directly: bool) -> str:
    """One title from an upper and a lower cell.

    `directly` says that the upper stands right above, and not further left.
    """
    if not (top and words_of(bottom)) or top == bottom:
        return top or bottom
    both = read(f"{top} {bottom}")
    if both.role or both.half:
        return f"{top} {bottom}"
    is_a_count_of_something_else = read(bottom).role in COUNTED and read(bottom).rank and not read(top).role
    if read(bottom).role and not (is_a_count_of_something_else and (directly or hemisphere_in(bottom))):
        return bottom
    if directly and (read(top).role or read(top).half):
        return f"{top} ({bottom})"
    return f"{top} {bottom}" if directly or hemisphere_in(bottom) else bottom
