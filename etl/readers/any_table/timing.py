"""A table's dates, times and zone, put together from its columns, titles and facts."""

import re

from etl.errors import UnreadableError
from etl.notation import zones
from etl.notation.parsing import each
from etl.notation.values import number_or_none
from etl.readers.any_table.context import Table
from etl.readers.parts import date_from_parts, time_from_parts
from etl.reading import Role

_DAY_NUMBER = re.compile(r"\d\d?([.,]\d*)?")
_DAY_AND_MONTH = re.compile(r"\d\d?\. ?\d\d?\.|\d\d?\.? ?[^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?")


def days(table: Table) -> list[str]:
    """Under any title, a bare number is the day of a month that is given elsewhere."""
    written = table.columns.days()
    if Role.JULIAN_DATE in table.columns or not any(map(_is_partial, set(written))):
        return written
    years, months = (_carried_down(table, role, written) for role in (Role.YEAR, Role.MONTH))
    filled = [cell for cell in written if cell]
    if not (any(years) and any(months)) and 2 * sum(map(bool, map(_DAY_NUMBER.fullmatch, filled))) > len(filled):
        raise UnreadableError(
            f"the date {filled[0]!r} has no month and year. If the file's name has them, give --name-pattern "
            '"{year}-{month}" or the like.',
            table.columns.grid.lines[written.index(filled[0])],
        )
    if Role.MONTH not in table.columns:
        _refuse_a_second_month(table, written, years, months)
    return each(_whole_date, years, months, written)


def _carried_down(table: Table, role: Role, written: list[str]) -> list[str]:
    """A year or month may be written only where it changes. It holds while the days do not begin anew."""
    cells = list(table.with_facts(role))
    months = table.columns[Role.MONTH]
    for at in range(1, len(cells)):
        if not cells[at] and written[at]:
            turning = months if role is Role.YEAR and months[at] else written
            before = next((cell for cell in reversed(turning[max(at - 40, 0) : at]) if cell), "")
            if (number_or_none(turning[at]) or 99) >= (number_or_none(before) or 0):
                cells[at] = cells[at - 1]
    return cells


def _refuse_a_second_month(table: Table, days: list[str], years: list[str], months: list[str]) -> None:
    """Days that run up a month again, under no new heading, would land on the first one's."""
    rows = zip(table.with_facts(Role.OBSERVER), table.with_facts(Role.HEMISPHERE), years, months, strict=True)
    latest: dict[tuple[str, ...], float] = {}
    numbers = [number_or_none(day) for day in days]
    for at, (key, day) in enumerate(zip(rows, numbers, strict=True)):
        if day and day + 10 < latest.get(key, 0) and _three_rise_below(numbers[at : at + 3], latest[key]):
            cause = (
                "the days begin anew, as if another month or observer did, but no line such as `April 2020` says which."
            )
            raise UnreadableError(cause, table.columns.grid.lines[at])
        latest[key] = day or latest.get(key, 0)


def _three_rise_below(numbers: list[float | None], limit: float) -> bool:
    known = [number for number in numbers if number]
    return len(known) == 3 and known == sorted(known) and known[-1] < limit


def times(table: Table) -> list[str]:
    hours = table.columns[Role.TIME if Role.TIME in table.columns else Role.HOUR]
    return each(time_from_parts, hours, table.columns[Role.MINUTE]) if Role.MINUTE in table.columns else hours


def zones_of(table: Table) -> list[str]:
    """The file's own word is obeyed: a row's, a title's, or a line's. The option serves where it has none."""
    columns, told = table.columns, table.options.time_zone
    timing = [at for role in (Role.TIME, Role.HOUR, Role.DATE) for at in columns.positions.get(role, [])]
    titled = next((zone for at in timing if (zone := columns.claims[at].zone)), None)
    said = [titled] * len(columns.grid.lines) if titled else columns.block.said(Role.ZONE)
    has_times = any(times(table)) or any(":" in cell for cell in columns.days()[:100])
    if zones.LOCAL in said and not told and has_times:
        where = next((columns.name(at) for at in timing if columns.claims[at].zone), "the file")
        raise UnreadableError(
            f"{where} has local times, and does not say of which zone. Give --time-zone, like Europe/Prague or +09:00.",
            columns.grid.header_line or None,
        )
    for zone in {zone for zone in said if zone not in ("", zones.LOCAL)}:
        if told and zones.minutes_ahead(zones.find(zone), 0, 0) != zones.minutes_ahead(zones.find(told), 0, 0):
            columns.warn(f"The file says that its times are in {zone}, which is obeyed in place of {told}.")
    fallback = [told or "" if zone in ("", zones.LOCAL) else zone for zone in said or [""] * len(columns.grid.lines)]
    return [own or other for own, other in zip(columns[Role.ZONE], fallback, strict=True)]


def _is_partial(cell: str) -> bool:
    return bool(_DAY_NUMBER.fullmatch(cell) or _DAY_AND_MONTH.fullmatch(cell))


def _whole_date(year: str, month: str, day: str) -> str:
    if year and _DAY_AND_MONTH.fullmatch(day):
        return f"{day} {year}"
    return date_from_parts(year, month, day) if _DAY_NUMBER.fullmatch(day) else day
