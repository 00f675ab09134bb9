"""Tell what a row of a page is: data, a statement such as `Observer: B`, a foreign header, or prose."""

from dataclasses import dataclass, field

from etl.files.grids import numbers_in
from etl.files.splitting import Row
from etl.notation.moments import dates
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import facts, titles
from etl.readers.any_table.facts import Line
from etl.reading import Role


@dataclass
class Stretch:
    """A header, and the rows under it up to the next different one."""

    head: list[Row]
    body: list[Row] = field(default_factory=list)
    understood: bool = True
    """False for a table about something else, whose rows are not read."""


def is_plainly_a_row(cells: list[str]) -> bool:
    """Whether a row is data at first sight, as most are: it has several numbers, or begins with a day of the month."""
    is_a_day = len(cells[0]) < 3 and cells[0].isdigit()
    return is_a_day or (numbers_in(cells) > 1 and not cells[0].endswith(":"))


def is_data(cells: list[str]) -> bool:
    """Whether a row cannot be a header: most of its cells are numbers, or one has as many digits as a date."""
    numbers = [cell for cell in cells if cell[:1].isdigit()]
    return len(numbers) > sum(map(bool, cells)) / 2 or any(sum(map(str.isdigit, cell)) > 5 for cell in numbers)


def holds_a_date(cells: list[str]) -> bool:
    """Whether a row has a date in a cell of its own, and not as the value of a label such as `Printed:`."""
    return not cells[0].endswith(":") and any(cell[-1:].isdigit() and dates.is_a_date(cell) for cell in cells[:8])


def is_prose(words: list[str]) -> bool:
    """Whether a line that was split at its spaces is a sentence with a few numbers in it."""
    return words[0].isalpha() and 3 * numbers_in(words) <= len(words) and not holds_a_date(words)


def names_an_observer(cells: list[str]) -> bool:
    """Whether a row states the observer, as `Observer: Ann` does."""
    if is_data(cells) and ":" not in cells[0]:
        return False
    words = {word for cell in cells[:20] for word in words_of(cell)}
    if not any(ranked(Role.OBSERVER).get(word) == 0 or word == "observed" for word in words):
        return False
    if sum(title.role is not None for title in titles.claims(*cells[:20])) > 1 and ":" not in "".join(cells):
        return False  # A header.
    return any(fact.role is Role.OBSERVER for spaced in (False, True) for fact in facts.in_row(0, cells, spaced))


def is_a_date_among_days(cells: list[str], above: Stretch) -> bool:
    """Whether a row with a whole date is a heading: the date stands alone, under days that are bare numbers."""
    day_above = above.body[-1][1][0] if above.body else ""
    return bool(cells[0]) and not any(cells[1:]) and day_above.isdecimal() and len(day_above) < 3


def is_a_statement(line: Line, cells: list[str], above: Stretch) -> bool:
    """Whether a line states facts, as `Observer: B` and `April 2020` do.

    A bare year does so only in the first column, and not under the title `Year`.
    """
    if line.text.isdecimal() and len(line.facts) == 1:
        return bool(cells[0]) and not (above.head and titles.read(above.head[-1][1][0]).role is Role.YEAR)
    return bool(line.facts) and not (line.remark and line.text[0].isdigit())


def is_a_strange_header(cells: list[str], above: Stretch) -> bool:
    """Whether a row is the header of a table about something else: different words across the width of the table above."""
    words = {cell for cell in cells if cell}
    if not (above.head and above.body) or any(character.isdigit() for character in "".join(words)):
        return False
    is_titled = any(titles.read(word).role and len(word) > 1 for word in words)
    across = len(words) >= max(sum(map(bool, above.head[0][1])), 3)
    fits_under_the_header = len(cells) <= len(above.head[0][1])
    return (across and len(cells) == len(words)) or (is_titled and len(words) > 2 and fits_under_the_header)
