"""The zone of a table's times, wherever the file speaks of it."""

import re

from etl.errors import Answer, QuestionError, UnreadableError
from etl.notation import line_words
from etl.notation.moments import zones
from etl.notation.vocabulary import words_of
from etl.readers.any_table import facts
from etl.readers.any_table.context import Table
from etl.readers.any_table.facts import Line
from etl.readers.any_table.lines import calendars
from etl.reading import Role
from etl.wording.reading.headings import Zones
from store.sayings import Saying

# A number of hours, in several languages: `2 hours`, `5:30 h`, `1 Stunde`.
_HOURS = re.compile(r"(?<![\d.,:])(1[0-4]|0?\d)(?::([0-5]\d))? ?(?:h|or[ae]|st|uur|godz|час)", re.IGNORECASE)
# `hora de Madrid` or `heure de Paris`, but not the time of an observation's start or end.
_TIME_OF_A_PLACE = re.compile(r"(?i:hor[aá]rio|hora|heure|ora) d[ei] (?!Obs|Oss|In[ií]|D[eé]b|Fin)[A-Z][^\W\d]{3,}")
# `Tokyo time` or `Eastern Standard Time`, but not the start time or Universal Time.
_NAMED_TIME = re.compile(r"\b(?!Start|End|Observ|Universal|Exposure|The\b|No\b)[A-Z][a-z]+ (?:[Ss]tandard )?[Tt]ime\b")


def remarks_beside(table: Table) -> list[Line]:
    """The texts about a zone or a calendar that stand in unread columns, or as titles over empty ones."""
    columns, grid = table.columns, table.columns.grid
    texts = {columns.title(at): grid.header_line for at, column in enumerate(grid.columns) if not any(column)}
    texts = {title: line for title, line in texts.items() if ":" in title or _says_all(title)}
    for at in columns.unread():
        texts |= dict(zip(reversed(grid.columns[at]), reversed(grid.lines), strict=True))
    return [Line(line, text, [], text) for text, line in texts.items() if _is_about_zone_or_calendar(text)]


def _is_about_zone_or_calendar(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{2}|O\.", text)) and bool(
        _zone_spoken_of(text) or calendars.speaks_of_a_calendar(text)
    )


def zones_of(table: Table, has_times: bool) -> list[str]:
    """Each row's zone. The file's own word is obeyed: a row's, a title's, or a line's.

    The option serves where the file has none.
    """
    columns, told = table.columns, table.options.time_zone
    timing = [at for role in (Role.TIME, Role.HOUR, Role.DATE) for at in columns.positions.get(role, [])]
    titled = next((at for at in timing if columns.claims[at].zone), None)
    of_title = None if titled is None else columns.claims[titled].zone
    needs_a_zone = has_times and not told and not all(columns[Role.ZONE])
    if titled is not None and of_title and of_title != zones.LOCAL:
        if has_times and (against := _line_against(table, of_title)):
            if not told:
                doubt = Zones.TITLE_OR_LINE(column=columns.name(titled), zone=of_title, text=against.text[:120])
                raise _which_zone(doubt, [of_title, *_guesses(against)], against.number or None, is_routine=False)
            of_title = told
        said = [of_title] * len(columns.grid.lines)
    else:
        said = [zone or of_title or "" for zone in _stated_zones(table, needs_a_zone)]
    if zones.LOCAL in said and needs_a_zone:
        cause = Zones.LOCAL_FILE() if titled is None else Zones.LOCAL_COLUMN(column=columns.name(titled))
        raise UnreadableError(cause, columns.grid.header_line or None, asks_for=["time_zone"])
    for zone in set(said) - {"", zones.LOCAL}:
        if told and _offset(zone) != _offset(told):
            columns.warn(Zones.OBEYED(zone=zone, told=told))
    fallback = [told or "" if zone in ("", zones.LOCAL) else zone for zone in said]
    return [own or other for own, other in zip(columns[Role.ZONE], fallback, strict=True)]


def _line_against(table: Table, of_title: str) -> Line | None:
    """A line that gives the times another zone than their title does, and is not about a second column of times."""
    if sum(bool(claim.zone) or claim.role is Role.TIME for claim in table.columns.claims) > 1:
        return None
    for line in table.columns.block.lines:
        zone = _zone_of(line) or (facts.speaks_of_a_clock(line.remark) and _zone_spoken_of(line.remark))
        if zone and (zones.is_ut(of_title) if zone == zones.LOCAL else _offset(zone) != _offset(of_title)):
            return line
    return None


def _offset(zone: str) -> int:
    return zones.minutes_ahead(zones.find(zone), 0, 0)


def _stated_zones(table: Table, may_ask: bool) -> list[str]:
    """For each row, the zone that lines give it. If its own sheet has none, what the rest of the file says holds."""
    block, count = table.columns.block, len(table.columns.grid.lines)
    beside = [_of_all_rows(line) for line in remarks_beside(table)]
    own = [line for line in block.lines if _zone_of(line)]
    stating = own or [line for line in (*beside, *block.around.elsewhere) if _zone_of(line)]
    stated = {_zone_of(line) for line in stating}
    if len(stated) == 1 and (not own or any(_says_all(line.text) for line in own)):
        said = [_zone_of(stating[0])] * count
    else:
        said = block.stated(Role.ZONE) or [""] * count
    if not may_ask:
        return said
    if "" in said and (named := [line for line in stating if _zone_of(line) != zones.UT]):
        zone = _zone_of(named[0])
        doubt = Zones.ABOVE_THE_LINE(zone=zone) if own else Zones.REMARK(text=named[0].text[:120])
        raise _which_zone(doubt, _guesses(named[0]), named[0].number if own else None)
    in_force = {_offset(zone or zones.UT) for zone in set(said) - {zones.LOCAL}}
    for line in (*block.lines, *beside, *(() if own else block.around.elsewhere)):
        spoken = _zone_spoken_of(line.remark)
        if spoken and (spoken == zones.LOCAL or _offset(spoken) not in in_force):
            asking = Zones.REMARK if _guesses(line) else Zones.REMARK_WITHOUT_A_GUESS
            raise _which_zone(asking(text=line.text[:120]), _guesses(line), line.number or None)
    return said


def _zone_of(line: Line) -> str:
    return next((fact.text for fact in line.facts if fact.role is Role.ZONE), "")


def _says_all(text: str) -> bool:
    return any(word in line_words.ALL or word == "times" for word in words_of(text))


def _of_all_rows(remark: Line) -> Line:
    """Read a remark beside a row as a statement if it is about all rows, as `All times JST` is.

    A mere `JST` may be of that row alone.
    """
    return facts.read(remark.number, [remark.text]) if _says_all(remark.text) else remark


def _zone_spoken_of(remark: str) -> str | None:
    """The zone other than UT that a remark hints at: its name, or `LOCAL` if it is not clear which."""
    zone, words = zones.named_in(remark)[0], set(words_of(remark))
    of_a_clock = facts.speaks_of_a_clock(remark)
    if zone == zones.UT:
        return zones.LOCAL if words & line_words.SHIFTING and (of_a_clock or len(words) < 8) else None
    if zone and zone != zones.LOCAL:
        return zone
    is_another_clock = any(word in line_words.OTHER_CLOCKS and (len(words) > 1 or len(word) > 7) for word in words)
    several = zone and any(map(zones.is_abbreviation, remark.replace("/", " ").split()))
    names_a_place = ("times" in words and _NAMED_TIME.search(remark)) or _NAMED_TIME.fullmatch(remark.strip("(). "))
    names_a_place = names_a_place or _TIME_OF_A_PLACE.search(remark)
    return zones.LOCAL if several or names_a_place or (of_a_clock and (zone or is_another_clock)) else None


def _guesses(line: Line) -> list[str]:
    """The zones to offer as answers: the one that a line names and UT, or both offsets for `subtract 2 hours`.

    A place's time has none.
    """
    zone = _zone_of(line) or _zone_spoken_of(line.remark)
    if zone and zone != zones.LOCAL:
        return [zone, zones.UT]
    words, hours = set(words_of(line.text)), _HOURS.search(line.text)
    if hours and words & line_words.SHIFTING:
        signs = "+-" if words & line_words.TAKING_OFF else "-+"
        return [f"{sign}{int(hours[1]):02}:{hours[2] or '00'}" for sign in signs]
    return [] if _TIME_OF_A_PLACE.search(line.text) or _NAMED_TIME.search(line.text) else [zones.UT]


def _which_zone(doubt: Saying, guesses: list[str], line: int | None, is_routine: bool = True) -> QuestionError:
    answers = [Answer(Zones.ALL_IN(zone=zone), {"time_zone": zone}) for zone in dict.fromkeys(guesses)]
    return QuestionError(doubt, answers, line, asks_for=["time_zone"], is_routine=is_routine)
