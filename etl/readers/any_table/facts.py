"""What holds for many rows, and is said once: in the file's or the sheet's name, or on a line such as `Observer: B`."""

import re
from dataclasses import dataclass

from etl.errors import UnreadableError
from etl.files.sources import Source
from etl.notation import seeing, zones
from etl.notation.dates import MONTH_NUMBERS
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.reading import Role

_LABELLED = (Role.OBSERVER, Role.STATION, Role.INSTRUMENT, Role.YEAR, Role.MONTH, Role.ZONE, Role.HEMISPHERE)
_YEAR = r"(?<![\d./-])(1[6-9]\d\d|20\d\d)"
_YEAR_AND_MONTH = re.compile(rf"{_YEAR} ?[-_/.年] ?(0?[1-9]|1[0-2])(?![-/.]?\d)")
_MONTH_AND_YEAR = re.compile(r"(?<![\d./-])(0?[1-9]|1[0-2]) ?[-_/.] ?(1[6-9]\d\d|20\d\d)(?!\d)")
_ABOUT_TIME = {Role.TIME, Role.HOUR, Role.ZONE}


@dataclass(frozen=True)
class Fact:
    role: Role
    """For a seeing scale's legend, `QUALITY`."""
    text: str
    line: int = 0
    """It holds from here on, until another of its role."""
    position: int = 0
    """The column in which it stands, which matters where tables are side by side."""


def in_row(line: int, cells: list[str], spaced: bool = False) -> list[Fact]:
    filled = [(0, " ".join(cells))] if spaced else [(at, cell) for at, cell in enumerate(cells) if cell]
    found = []
    for index, (position, cell) in enumerate(filled):
        following = filled[index + 1][1] if index + 1 < len(filled) else ""
        said = _labelled(cell.lstrip("# "), following, alone=len(filled) == 2 and index == 0)
        found += [Fact(role, text, line, position) for role, text in said.items()]
    taken = {fact.text for fact in found if fact.role is not Role.MONTH}
    for position, cell in filled:
        if not any(text in cell for text in taken):
            found += [Fact(role, text, line, position) for role, text in _unlabelled(cell).items()]
    whole = " ".join(cell for _, cell in filled)
    if any(word in ranked(Role.QUALITY) for word in words_of(whole)) and seeing.scales_in(whole):
        found.append(Fact(Role.QUALITY, whole, line))
    return found


def in_sheet_name(name: str | None) -> list[Fact]:
    said = _unlabelled(name) if name else {}
    if name and name.upper() in ("N", "S"):
        said[Role.HEMISPHERE] = name
    return [Fact(role, text) for role, text in said.items()]


def _labelled(cell: str, following: str, alone: bool) -> dict[Role, str]:
    """`Label: value`, perhaps several in a cell; or a label with its value in the next cell."""
    pieces = re.split(r"\s*[:：=]\s*", cell)
    if len(pieces) == 1 and words_of(cell)[:1] and ranked(Role.OBSERVER).get(words_of(cell)[0]) == 0 and not following:
        pieces = re.split(r"[\s\-–]+", cell, maxsplit=1)
    if len(pieces) == 1 and not alone:
        return {}
    pieces = [pieces[0], following] if len(pieces) == 1 else [*pieces[:-1], pieces[-1] or following]
    said, label = {}, pieces[0]
    for index, piece in enumerate(pieces[1:], 2):
        value, _, next_label = piece.rpartition(" ") if index < len(pieces) else (piece, "", "")
        role = titles.read(label).role
        if role in _LABELLED and (role is not Role.OBSERVER or not titles.read(label).rank):
            said[role] = value.strip(" ,;")
        label = next_label
    if Role.ZONE in said:
        said[Role.ZONE] = zones.named_in(cell + " " + following)[0] or zones.LOCAL
    if Role.HEMISPHERE in said:
        said[Role.HEMISPHERE] = titles.hemisphere_in(said[Role.HEMISPHERE]) or ""
    if month := said.pop(Role.MONTH, None):
        said |= _period(month) or {Role.MONTH: month}
    return {role: text for role, text in said.items() if text}


def _unlabelled(text: str) -> dict[Role, str]:
    said, words = _period(text), words_of(text)
    roles = {titles.read(word.removesuffix("s") if word == "times" else word).role for word in words}
    zone = zones.named_in(text)[0]
    if zone and (zone != zones.LOCAL or roles & _ABOUT_TIME) and not any(word in ranked("date") for word in words):
        said[Role.ZONE] = zone
    if len(text) > 1 and (side := titles.hemisphere_in(text)) in (titles.NORTH, titles.SOUTH):
        said[Role.HEMISPHERE] = side
    elif any(word in ranked("hemisphere") for word in words):
        sides = {titles.side_of(word) for word in words} - {None}
        said |= {Role.HEMISPHERE: str(sides.pop())} if len(sides) == 1 else {}
    return said


def _period(text: str) -> dict[Role, str]:
    if numbered := _YEAR_AND_MONTH.search(text):
        return {Role.YEAR: numbered[1], Role.MONTH: numbered[2]}
    if numbered := _MONTH_AND_YEAR.search(text):
        return {Role.YEAR: numbered[2], Role.MONTH: numbered[1]}
    words = words_of(text)
    years = {word for word in words if re.fullmatch(_YEAR, word)}
    # A Roman numeral or a short word is a month only where little else is said.
    months = {MONTH_NUMBERS[w] for w in words if w in MONTH_NUMBERS and (len(words) < 3 or (len(w) > 2 and years))}
    if len(years) > 1 or len(months) > 1 or sum(word.isdigit() for word in words) > len(years):
        return {}
    return {role: str(next(iter(found))) for role, found in ((Role.YEAR, years), (Role.MONTH, months)) if found}


def in_file_name(source: Source, pattern: str | None) -> dict[Role, str]:
    if not pattern:
        return {}
    expression = re.escape(pattern).replace(r"\*", "[^/]*")
    parts = {"year": r"\d{4}", "month": r"\d\d?|[^\W\d_]+", "observer": "[^/]+?", "station": "[^/]+?"}
    for role, part in parts.items():
        expression = expression.replace(rf"\{{{role}\}}", f"(?P<{role}>{part})", 1)
    path = "/".join([*source.folders, source.name.rpartition("/")[2]])
    match = re.search(rf"(?:^|/){expression}(?:\.\w+)*$", path, re.IGNORECASE)
    if not match:
        raise UnreadableError(f"the file's name does not fit --name-pattern {pattern!r}.")
    return {Role(role): text for role, text in match.groupdict().items()}
