"""What a cell at the edge of a table names: a month, a day or a person."""

import re
from typing import NamedTuple

from etl import cell_marks, limits
from etl.files.grids import is_a_summary
from etl.notation.majority import most
from etl.notation.moments import dates, months
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.reading import Role

YEAR = re.compile(rf"(?<!\d){months.YEAR}(?!\d)")
COUNTS = Role.GROUPS, Role.SPOTS, Role.COUNTS, Role.SUNSPOT_NUMBER
# A day of the month: `5`, `05.`, `5th`, `5日`.
_DAY_NUMBER = re.compile(r"(0?[1-9]|[12]\d|3[01])(\.|日|st|nd|rd|th)?")
# What is left of a month in digits without its year: `-03`, `3/`, `年3月`, `-03-01`.
_NUMBERED_MONTH = re.compile(r"[-./ 年]*(0?[1-9]|1[0-2])(月|-01|[-./ ]*)")
_INITIALS = list("JFMAMJJASOND")


class Month(NamedTuple):
    number: int
    year: str = ""


def role_of(cell: str) -> Role | None:
    """The role that a cell claims as a title. A title of one hemisphere's count has the role of the whole."""
    title = titles.read(cell)
    return title.role or (title.half[0] if title.half else None)


def month_in(cell: str) -> Month | None:
    """The month of a cell that says nothing else: Jan, March 2020, 2020-03, 3月, or a workbook's first of the month."""
    cell = cell[: limits.NAME_CHARACTERS]
    year = found[0] if (found := YEAR.search(cell)) else ""
    rest = cell.replace(year, "", 1)
    if (year or rest.endswith("月")) and (numbered := _NUMBERED_MONTH.fullmatch(rest)):
        return Month(int(numbered[1]), year)
    number = months.MONTH_NUMBERS.get(" ".join(words_of(rest)))
    return Month(number, year) if number else None


def with_months_named(cells: list[str]) -> list[str]:
    """A run such as 1, 2, 3 or J, F, M, spelled so that `month_in` knows it. Other cells stay."""
    if cells[:12] == _INITIALS:
        return [*(f"{number}月" for number in range(1, 13)), *cells[12:]]
    numbers = [day_number(cell) for cell in cells if cell[:1].isdigit()]
    first = numbers[0] if numbers else None
    if not first or numbers != list(range(first, 13))[: len(numbers)]:
        return cells
    return [f"{day_number(cell)}月" if cell[:1].isdigit() else cell for cell in cells]


def day_number(cell: str) -> int | None:
    found = _DAY_NUMBER.fullmatch(cell_marks.unstruck(cell))
    return int(found[1]) if found else None


def title_for(cells: list[str]) -> Role | None:
    """The role that most of these cells show for themselves: a day of the month, a year or a date."""
    filled = [cell_marks.unstruck(cell) for cell in cells if cell and not is_a_summary(cell)][:50]
    for role, fits in ((Role.DAY, day_number), (Role.YEAR, YEAR.fullmatch), (Role.DATE, dates.is_a_date)):
        if most(fits(cell) for cell in filled):
            return role
    return None


def may_be_a_name(text: str) -> bool:
    """Whether a text begins as names do, and is nothing else that stands over a column, such as North, Total or
    Morning.
    """
    words = words_of(text)
    if not words or not text[0].isalpha() or text[0].islower() or is_a_summary(text) or titles.hemisphere_in(text):
        return False
    is_a_title = (role_of(text) and len(text) > 1) or (len(words) > 1 and titles.read(text).zone)
    return not is_a_title and not any(word in ranked("nobody") for word in words)
