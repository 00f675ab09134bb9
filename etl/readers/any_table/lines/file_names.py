"""What a file's name says, by a pattern such as `{observer}_{year}-{month}`; and the pattern that a name suggests."""

import re
from collections.abc import Collection

from etl.errors import UnreadableError
from etl.files.sources import Source
from etl.notation.moments import months
from etl.reading import Role
from etl.wording.reading.headings import Headings
from store import names

_PARTS = {"year": months.YEAR, "month": r"\d\d?|[^\W\d_]+", "observer": "[^/]+?", "station": "[^/]+?"}
# A year and a month in one number, `202003` or `032020`, and the pattern for each.
_GLUED = {rf"{months.YEAR}(0[1-9]|1[0-2])": "{year}{month}", rf"(0[1-9]|1[0-2]){months.YEAR}": "{month}{year}"}


def in_file_name(source: Source, pattern: str | None) -> dict[Role, str]:
    """The year, month, observer and station that the pattern finds in a file's path.

    Refuses a file that does not fit.
    """
    if not pattern:
        return {}
    expression = re.escape(pattern).replace(r"\*", "[^/]*")
    for role, part in _PARTS.items():
        expression = expression.replace(rf"\{{{role}\}}", f"(?P<{role}>{part})", 1)
    path = "/".join([*source.folders, source.file_name])
    match = re.search(rf"(?:^|/){expression}(?:\.\w+)*$", path, re.IGNORECASE)
    if not match:
        raise UnreadableError(Headings.NAME_DOES_NOT_FIT(pattern=pattern), asks_for=["name_pattern"])
    return {Role(role): text for role, text in match.groupdict().items()}


def guess(source: Source, wanted: Collection[Role]) -> tuple[str, str] | None:
    """The part of the path that seems to hold the wanted year or month, and its pattern."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,3})+$", "", source.file_name)
    for depth in range(min(len(source.folders), 2) + 1):
        name = "/".join([*source.folders[len(source.folders) - depth :], stem])
        pattern = _pattern_of(name, Role.MONTH in wanted)
        if all(pattern.count(f"{{{role}}}") == 1 for role in wanted) and pattern.count("{year}") < 2:
            return name, "/".join(map(_with_wildcards, pattern.split("/")))
    return None


def _pattern_of(name: str, with_the_month: bool) -> str:
    """`log_{year}-{month}` for `log_2020-03`.

    A number is taken for the month only if no word names one, and no other number could be it.
    """
    pieces = re.split(r"(\d+|[^\W\d_]+)", name)
    tokens = range(1, len(pieces), 2)
    years = [at for at in tokens if re.fullmatch(months.YEAR, pieces[at])]
    named = [at for at in tokens if len(pieces[at]) > 2 and names.unaccented(pieces[at]) in months.MONTH_NUMBERS]
    beside = [at for at in tokens if re.fullmatch(months.MONTH, pieces[at]) or _is_roman(pieces[at])]
    if len(beside) > 1 and not named:
        beside = []  # As in 2020-03-05, which is a day.
    for at in years[-1:] if len({pieces[at] for at in years}) == 1 else years:
        pieces[at] = "{year}"
    for at in (named[-1:] or beside) if with_the_month else []:
        pieces[at] = "{month}"
    for at in tokens:
        pieces[at] = next((glued for form, glued in _GLUED.items() if re.fullmatch(form, pieces[at])), pieces[at])
    return "".join(pieces)


def _is_roman(word: str) -> bool:
    return word.isupper() and len(word) > 1 and "Roman" in months.languages_of(word.lower())


def _with_wildcards(pattern: str) -> str:
    """`Huber_{year}` becomes `*_{year}`, which serves the next observer's file too."""
    if "{" not in pattern:
        return "*"
    return re.sub(r"(?<=\}[-_ .])[^{}]+$", "*", re.sub(r"^[^{}]+(?=[-_ .]\{)", "*", pattern))
