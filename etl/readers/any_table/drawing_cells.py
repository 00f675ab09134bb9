"""Write a table's columns out as the cells of drawings, with all that its titles and facts add to them."""

import re
from typing import Any

from etl.content import WRITTEN_DRAWINGS, Cells, written_rows
from etl.errors import Answer, UnreadableError
from etl.findings import Kind
from etl.notation import dates, seeing, zones
from etl.notation.parsing import each
from etl.notation.seeing import QualityScale
from etl.notation.values import is_blank, is_fill, number_or_none
from etl.options import ImportOptions
from etl.readers.any_table import titles
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.roles import NONE
from etl.readers.parts import added, date_from_parts, time_from_parts
from etl.reading import Role

_DAY_NUMBER = re.compile(r"\d\d?([.,]\d*)?")
_DAY_AND_MONTH = re.compile(r"\d\d?\. ?\d\d?\.|\d\d?\.? ?[^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?")
_WOLF = re.compile(r"(\d\d?) ?[.,/] ?(\d{1,3})")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?")
_SHIFTED = "the row lacks a cell, and the spaces do not show which (write - for a blank one)"


class Table:
    def __init__(self, columns: Columns, options: ImportOptions, from_name: dict[Role, str]) -> None:
        self.columns, self.options, self.from_name = columns, options, from_name
        self.given: dict[str, str] = {}
        """What was taken from elsewhere than the columns."""

    def drawings(self, from_a_workbook: bool) -> Cells:
        columns = self.columns
        groups, spots = self._counts(from_a_workbook)
        quality, scale = self._seeing()
        cells: dict[str, Any] = {
            **{role: self._with_facts(role) for role in (Role.OBSERVER, Role.STATION, Role.INSTRUMENT)},
            **{role: columns[role] for role in (Role.SECOND_QUALITY, Role.SUNSPOT_NUMBER) if role in columns},
            "day": self.days(),
            "time": self._times(),
            "zone": self._zone(),
            "hemisphere": each(lambda cell: titles.hemisphere_in(cell) or "", self._with_facts(Role.HEMISPHERE)),
            "groups": groups,
            "spots": spots,
            "quality": quality,
            "scale": scale,
            "sheet": columns.grid.sheet,
            "fault": self._faults(groups),
        }
        self._tell_what_is_unread()
        return written_rows(WRITTEN_DRAWINGS, columns.grid.lines, cells)

    def _with_facts(self, role: Role) -> list[str]:
        """A row's own cell comes first. A line such as `Observer: B` yields to an option, unless it changes."""
        own, said = self.columns[role], self.columns.block.said(role)
        told = (role not in self.columns and self.from_name.get(role)) or getattr(self.options, role, None)
        if said and (not told or len({f.text for f in self.columns.block.facts if f.role is role}) > 1):
            fallback = [text or told or "" for text in said]
        else:
            fallback = [told or ""] * len(own)
        if all(own) or not any(fallback):
            return own
        self.given[role] = ", ".join(list(dict.fromkeys(filter(None, fallback)))[:12])
        return [cell or other for cell, other in zip(own, fallback, strict=True)]

    def days(self) -> list[str]:
        """Under any title, a bare number is the day of a month that is given elsewhere."""
        written = self.columns.days()
        if Role.JULIAN_DATE in self.columns or not any(map(_is_partial, set(written))):
            return written
        years, months = (self._carried_down(role, written) for role in (Role.YEAR, Role.MONTH))
        filled = [cell for cell in written if cell]
        if not (any(years) and any(months)) and 2 * sum(map(bool, map(_DAY_NUMBER.fullmatch, filled))) > len(filled):
            raise UnreadableError(
                f"the date {filled[0]!r} has no month and year. If the file's name has them, give --name-pattern "
                '"{year}-{month}" or the like.',
                self.columns.grid.lines[written.index(filled[0])],
            )
        if Role.MONTH not in self.columns:
            self._refuse_a_second_month(written, years, months)
        return each(_whole_date, years, months, written)

    def _carried_down(self, role: Role, days: list[str]) -> list[str]:
        """A year or month may be written only where it changes. It holds while the days do not begin anew."""
        cells = list(self._with_facts(role))
        months = self.columns[Role.MONTH]
        for at in range(1, len(cells)):
            if not cells[at] and days[at]:
                turning = months if role is Role.YEAR and months[at] else days
                before = next((cell for cell in reversed(turning[max(at - 40, 0) : at]) if cell), "")
                if (number_or_none(turning[at]) or 99) >= (number_or_none(before) or 0):
                    cells[at] = cells[at - 1]
        return cells

    def _refuse_a_second_month(self, days: list[str], years: list[str], months: list[str]) -> None:
        """Days that run up a month again, under no new heading, would land on the first one's."""
        rows = zip(self._with_facts(Role.OBSERVER), self._with_facts(Role.HEMISPHERE), years, months, strict=True)
        latest: dict[tuple[str, ...], float] = {}
        numbers = [number_or_none(day) for day in days]
        for at, (key, day) in enumerate(zip(rows, numbers, strict=True)):
            following = [number for number in numbers[at : at + 3] if number]
            if (
                day
                and day + 10 < latest.get(key, 0)
                and len(following) == 3
                and following == sorted(following)
                and following[-1] < latest[key]
            ):
                cause = "the days begin anew, as if another month or observer did, but no line such as `April 2020` says which."
                raise UnreadableError(cause, self.columns.grid.lines[at])
            latest[key] = day or latest.get(key, 0)

    def _times(self) -> list[str]:
        hours = self.columns[Role.TIME if Role.TIME in self.columns else Role.HOUR]
        return each(time_from_parts, hours, self.columns[Role.MINUTE]) if Role.MINUTE in self.columns else hours

    def _zone(self) -> list[str]:
        """The file's own word is obeyed: a row's, a title's, or a line's. The option serves where it has none."""
        columns, told = self.columns, self.options.time_zone
        timing = [at for role in (Role.TIME, Role.HOUR, Role.DATE) for at in columns.positions.get(role, [])]
        titled = next((zone for at in timing if (zone := columns.claims[at].zone)), None)
        said = [titled] * len(columns.grid.lines) if titled else columns.block.said(Role.ZONE)
        has_times = any(self._times()) or any(":" in cell for cell in columns.days()[:100])
        if zones.LOCAL in said and not told and has_times:
            where = next((columns.name(at) for at in timing if columns.claims[at].zone), "the file")
            raise UnreadableError(
                f"{where} has local times, and does not say of which zone. Give --time-zone, like Europe/Prague or +09:00.",
                columns.grid.header_line or None,
            )
        for zone in {zone for zone in said if zone not in ("", zones.LOCAL)}:
            if told and zones.minutes_ahead(zones.find(zone), 0, 0) != zones.minutes_ahead(zones.find(told), 0, 0):
                columns.warn(f"The file says that its times are in {zone}, which is obeyed in place of {told}.")
        fallback = [
            told or "" if zone in ("", zones.LOCAL) else zone for zone in said or [""] * len(columns.grid.lines)
        ]
        return [own or other for own, other in zip(columns[Role.ZONE], fallback, strict=True)]

    def _counts(self, from_a_workbook: bool) -> tuple[list[str], list[str]]:
        if Role.COUNTS in self.columns:
            return self._in_wolfs_notation(from_a_workbook)
        return self._whole(Role.GROUPS), self._whole(Role.SPOTS)

    def _whole(self, role: Role) -> list[str]:
        north, south = titles.HALVES[role].values()
        if north not in self.columns or south not in self.columns:
            return self.columns[role]
        return each(
            lambda whole, *halves: whole or added(*halves), *(self.columns[part] for part in (role, north, south))
        )

    def _in_wolfs_notation(self, from_a_workbook: bool) -> tuple[list[str], list[str]]:
        """A spreadsheet takes 2.10 for a number and drops its zero, so that 1.1 may be one spot or ten."""
        written = self.columns[Role.COUNTS]
        pairs = [
            found.groups() if (found := _WOLF.fullmatch(cell)) else (cell, "0" if cell == "0" else "")
            for cell in written
        ]
        padded = any(len(f) > 1 and f.startswith("0") and int(f) for _, f in pairs)
        zeros_kept = any(
            f.endswith("0") and cell != "0" for cell, (_, f) in zip(written, pairs, strict=True)
        ) or "/" in "".join(written)
        too_few = any(len(f) == 1 and g.isdigit() and int(f) < int(g) for g, f in pairs)
        spots = [f.ljust(2, "0") if padded and f else f for _, f in pairs]
        if not (padded or zeros_kept) and (from_a_workbook or too_few):
            doubtful = [at for at, (g, f) in enumerate(pairs) if len(f) == 1 and f != "0"]
            for at in doubtful:
                spots[at] = spots[at] + "0" if int(pairs[at][1]) < int(pairs[at][0]) else ""
            if unknown := [at for at in doubtful if not spots[at]]:
                self.columns.warn(
                    f"{len(unknown):,} count(s) such as {written[unknown[0]]!r} may have lost a last zero, so only their "
                    "groups were read. Write groups and spots in two columns."
                )
        return [g for g, _ in pairs], spots

    def _seeing(self) -> tuple[list[str], str]:
        """The cells and their scale. A column that does not stay on its scale is no seeing, or not on this one."""
        columns = self.columns
        if Role.QUALITY not in columns:
            return [], ""
        position = columns.positions[Role.QUALITY][0]
        written = [
            cell for cell in columns.sample(position) if not is_blank(cell) and not is_fill(cell) and cell != "99"
        ]
        scale = self.options.quality_scale or self._declared_scale(position, written)
        off = [cell for cell in written if not _is_on(QualityScale.parse(scale), cell)]
        like_a_wider_scale = all(0 < (number_or_none(cell) or 0) <= 10 for cell in off) and 5 * len(off) >= len(written)
        if off and len(off) < len(written) and (like_a_wider_scale or (len(off) > 1 and 10 * len(off) >= len(written))):
            del columns.positions[Role.QUALITY]
            columns.warn(
                f"{columns.name(position)} was not read as the seeing: {len(off)} of {len(written)} values, such as "
                f"{off[0][:20]!r}, are off the scale {QualityScale.parse(scale)}. Give its --quality-scale, like 1..10."
            )
            return [], ""
        return columns[Role.QUALITY], scale

    def _declared_scale(self, position: int, written: list[str]) -> str:
        legends = [self.columns.title(position), *(f.text for f in self.columns.block.facts if f.role is Role.QUALITY)]
        legend = next((legend for legend in legends if seeing.scales_in(legend)), "")
        scales = seeing.scales_in(legend)
        fitting = [
            scale for scale in scales if all(_is_on(QualityScale.parse(scale), cell) for cell in written)
        ] or scales
        if len(fitting) > 1 and written:
            answers = [Answer(str(QualityScale.parse(scale)), {"quality_scale": scale}) for scale in fitting]
            answers.append(Answer("leave it unknown", {"columns": {Role.QUALITY: NONE}}))
            raise self.columns.ask(f"{legend[:80]!r} does not say both ends of the seeing's scale.", answers)
        letters = {cell.upper() for cell in written}
        return fitting[0] if fitting else seeing.LETTERS if len(letters) > 1 and letters <= set("EGFP") else ""

    def _faults(self, groups: list[str]) -> list[str]:
        grid = self.columns.grid
        if not self.columns.block.shifty:
            return grid.faults
        needed = max(position for positions in self.columns.positions.values() for position in positions) + 1
        rows = zip(grid.faults, grid.widths, groups, strict=True)
        return [fault or (_SHIFTED if width < needed and counted else "") for fault, width, counted in rows]

    def _tell_what_is_unread(self) -> None:
        columns = self.columns
        for position in (
            at for role in titles.HALVES for at in columns.positions.get(role, []) if role not in columns.named
        ):
            if words := columns.claims[position].unknown_words:
                columns.warn(
                    f"{columns.name(position)} is read as the whole disc's count; {words!r} was not understood."
                )
        unread = columns.unread()
        if suspect := [at for at in unread if _may_hold_drawings(columns, at)]:
            listed = ", ".join(map(columns.name, suspect))[:500]
            columns.warn(f"These columns may hold drawings or times, and were not read: {listed}. Give them titles.")
        has_spots = (
            columns.positions.keys() & {Role.SPOTS, Role.SPOTS_NORTH, Role.COUNTS} or Role.SPOTS in columns.named
        )
        if rest := ", ".join(columns.title(at) or columns.name(at) for at in unread if at not in suspect)[:500]:
            if has_spots:
                columns.warn(f"These columns were not read: {rest}.", Kind.UNREAD_COLUMNS)
            else:
                advice = "No column of spots was found; if one is, give --column spots=TITLE."
                columns.warn(f"These columns were not read: {rest}. {advice}", Kind.UNREAD_COLUMNS, serious=True)


def _is_partial(cell: str) -> bool:
    return bool(_DAY_NUMBER.fullmatch(cell) or _DAY_AND_MONTH.fullmatch(cell))


def _whole_date(year: str, month: str, day: str) -> str:
    if year and _DAY_AND_MONTH.fullmatch(day):
        return f"{day} {year}"
    return date_from_parts(year, month, day) if _DAY_NUMBER.fullmatch(day) else day


def _is_on(scale: QualityScale, cell: str) -> bool:
    try:
        scale.quality(cell)
    except ValueError:
        return False
    return True


def _may_hold_drawings(columns: Columns, position: int) -> bool:
    """The only times, or numbers or dates without a title under a header that gives the others theirs."""
    cells = [cell for cell in columns.sample(position)[:100] if cell]
    if not columns.positions.keys() & {Role.TIME, Role.HOUR} and cells and all(map(_CLOCK.fullmatch, cells)):
        return True
    if columns.title(position) or not columns.grid.header or not position:
        return False
    return 2 * sum(number_or_none(cell) is not None or dates.is_a_date(cell) for cell in cells) > len(cells)
