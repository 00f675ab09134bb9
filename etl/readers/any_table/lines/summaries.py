"""Tables that only sum up the months of other tables in the file."""

from etl.findings import Kind
from etl.notation import line_words
from etl.notation.moments import months
from etl.notation.moments.dates import DateStyle
from etl.readers.any_table import titles
from etl.readers.any_table.block import Block
from etl.reading import Role
from etl.wording.reading.headings import Headings
from store import days

_MOST_ROWS = 1200  # The months of a century.
_STYLE = DateStyle(order="dmy", first_year=1950)


def without_summaries(blocks: list[Block]) -> list[Block]:
    """The blocks that are no summaries.

    A summary has one row a month; it is called a summary, or dated at the months' edges beside a log of those months.
    """
    if len(blocks) < 2:
        return blocks
    dated = [_days_of(block) for block in blocks]
    monthly = [_is_monthly(own) for own in dated]
    logged = {day[:2] for own, once in zip(dated, monthly, strict=True) if not once for day in own}
    kept = []
    for block, own, once in zip(blocks, dated, monthly, strict=True):
        is_at_the_edges = all(day == 1 for *_, day in own) or all(day > 27 for *_, day in own)
        repeats_a_log = len(own) > 1 and is_at_the_edges and all(day[:2] in logged for day in own)
        if once and not all(monthly) and (repeats_a_log or _is_called_a_summary(block)):
            block.around.add_finding(Kind.UNREAD_SHEET, Headings.SUMMARY(), block.grid.header_line)
        else:
            kept.append(block)
    return kept


def _days_of(block: Block) -> list[tuple[int, int, int]]:
    """The year, month and day of a sample of the rows, if the table has whole dates."""
    claims = titles.claims(*block.grid.header)
    cells = next((block.grid.at(at) for at, title in enumerate(claims) if title.role is Role.DATE), [])
    found = []
    for cell in cells[:: len(cells) // _MOST_ROWS + 1]:
        try:
            moment = _STYLE.moment(cell)
        except ValueError:
            continue
        if moment:
            day = days.to_date(moment.day)
            found.append((day.year, day.month, day.day))
    return found


def _is_monthly(dated: list[tuple[int, int, int]]) -> bool:
    return bool(dated) and len({day[:2] for day in dated}) == len(dated)


def _is_called_a_summary(block: Block) -> bool:
    """Whether the sheet's name, or a line right above the table, calls it a summary.

    `Monthly report` is what a log is called.
    """
    top = block.around.rows_above(block.grid.header_line)
    above = [line for line in block.lines if not line.number or block.around.rows_above(line.number) == top]
    words = {word for line in above for word in months.words_in(line.text)}
    return bool(words & line_words.SUMMARY) and "report" not in words
