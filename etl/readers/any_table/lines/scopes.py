"""For which rows an observer, a station, a zone or the like holds: those below its line, or above a footer."""

from dataclasses import replace

from etl.findings import Kind
from etl.notation import line_words
from etl.notation.moments import months
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.readers.any_table.block import Surroundings
from etl.readers.any_table.facts import Fact, Line
from etl.reading import Role
from etl.wording.reading.headings import Headings

_MAY_BE_FOOTERS = Role.OBSERVER, Role.STATION, Role.INSTRUMENT, Role.ZONE


def facts_of(around: Surroundings) -> list[Fact]:
    """All facts of a page, each with the line from which it holds.

    A footer holds from the footer before it, or from the top.
    """
    said = [fact for line in around.lines for fact in line.facts]
    for role in _MAY_BE_FOOTERS:
        own = [fact for fact in said if fact.role is role]
        if own and _are_footers(own, around):
            starts = [0, *(fact.line for fact in own[:-1])]
            moved = [replace(fact, line=start, position=0) for fact, start in zip(own, starts, strict=True)]
            ended = [Fact(role, "", own[-1].line)] if around.is_among_rows(own[-1].line) else []
            said = [*(fact for fact in said if fact.role is not role), *moved, *ended]
        elif role is Role.OBSERVER:
            said += _ends_of_observers(own, around)
    for line in around.lines:
        if _may_name_a_hemisphere(line) and not around.rows_above(line.number):
            around.add_finding(Kind.DOUBTFUL_READING, Headings.MAY_NAME_A_HEMISPHERE(text=line.text[:80]), line.number)
    return sorted(said, key=lambda fact: fact.line)


def _are_footers(own: list[Fact], around: Surroundings) -> bool:
    """Whether the facts of one role stand below their rows.

    None may stand above the first row; and the last ends the page, or the first has a blank line only below it.
    """
    above = around.rows_above(own[0].line)
    if not above:
        return False
    if not around.is_among_rows(own[-1].line):
        return True
    filled = {*around.rows[above : above + 1], *around.headers, *(line.number for line in around.lines)}
    return around.rows[above - 1] == own[0].line - 1 and own[0].line + 1 not in filled


def _ends_of_observers(own: list[Fact], around: Surroundings) -> list[Fact]:
    """Facts that end an observer's rows at a line which may name another, such as `from here on the observer is Huber`."""
    if own and around.rows and own[-1].line > around.rows[-1] and len({fact.text for fact in own[-2:]}) > 1:
        around.add_finding(Kind.UNREAD_ROW, Headings.OBSERVER_WITHOUT_ROWS(name=own[-1].text), own[-1].line)
    named_above = {around.rows_above(fact.line) for fact in own}
    ends = []
    for line in filter(_may_name_an_observer, around.lines):
        if around.is_among_rows(line.number) and around.rows_above(line.number) not in named_above:
            around.add_finding(Kind.UNREAD_ROW, Headings.MAY_NAME_AN_OBSERVER(text=line.text[:80]), line.number)
            ends += [Fact(Role.OBSERVER, "", line.number)] if own else []
    return ends


def _may_name_an_observer(line: Line) -> bool:
    words = words_of(line.remark)
    speaks_of_one = any(ranked(Role.OBSERVER).get(word) == 0 for word in words) or "observed by" in " ".join(words)
    return speaks_of_one and any(
        word[0].isupper() and not months.split_off(word)[0].month for word in line.remark.split()[1:]
    )


def _may_name_a_hemisphere(line: Line) -> bool:
    words = words_of(line.remark)
    sides = {titles.side_of(word) for word in words} & {titles.NORTH, titles.SOUTH}
    is_prose = not line_words.SENTENCE.isdisjoint(words)
    return len(sides) == 1 and any(word in ranked(Role.HEMISPHERE) for word in words) and not is_prose
