"""The checks on a single drawing: from text as written to values, or to a finding."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from etl import limits
from etl.checks import hemispheres, moments, single_groups
from etl.content import CHECKED_DRAWINGS, Cells, CheckedDrawings, WrittenDrawings
from etl.errors import UnreadableError
from etl.findings import HALVES, Finding, Kind, fields_of, quarantined
from etl.notation import dates, parsing, proportions, values
from etl.notation.parsing import Mask, Parsed, parse
from etl.notation.seeing import QualityScale
from etl.notation.times import clock_time
from etl.options import ImportOptions
from store import days, names
from store.rows import Rows

# The finding for a cell that cannot be read, and what messages call the cell.
_REQUIRED = {
    "day": (Kind.BAD_DATE, "date"),
    "observer": (Kind.BAD_OBSERVER, "observer"),
    "groups": (Kind.BAD_GROUPS, "number of groups"),
    "spots": (Kind.BAD_SPOTS, "number of spots"),
}
_OPTIONAL = {
    "time": Kind.BAD_TIME,
    "quality": Kind.BAD_QUALITY,
    "station": Kind.BAD_STATION,
    "instrument": Kind.BAD_INSTRUMENT,
}
_DASHES = {"-", "--", "–", "—"}
_FIRST_ROWS = 3
_SAMPLE = 3000


def check(written: WrittenDrawings, options: ImportOptions) -> CheckedDrawings:
    rows = _Rows(written, options)
    groups = single_groups.check(written.groups) if written.groups else None
    halves = _halves(rows, groups)
    rows.values |= halves.values if halves else {}
    empty = rows.without_an_observation()
    rows.refuse_a_file_without_dates(empty)
    faults = rows.faults()
    faulty = np.logical_or.reduce([mask for _, mask, _ in faults]) & ~empty
    if faulty.sum() > limits.FAULTY_ROWS:
        first = rows.error(int(faulty.argmax()), faults)
        raise UnreadableError(f"more than {limits.FAULTY_ROWS:,} rows fail a check. {first.message}", first.line)
    passed = ~faulty & ~empty
    findings = [
        *written.findings,
        *(rows.error(at, faults) for at in _where(faulty)),
        *rows.warnings(passed),
        *(rows.of_the_halves(halves, passed) if halves else ()),
        *(groups.findings if groups else ()),
        *rows.skipped(empty),
    ]
    checked = CHECKED_DRAWINGS.rows(Rows(rows.values).take(passed))
    first_rows = [fields_of(rows.row(at)) for at in _where(passed)[:_FIRST_ROWS]]
    reading = replace(written.reading, first_rows=first_rows)
    return CheckedDrawings(
        checked, findings, int(empty.sum()), written.identity, reading, groups.of(passed) if groups else None
    )


def _halves(rows: "_Rows", groups: single_groups.CheckedGroups | None) -> hemispheres.Halves | None:
    if groups is None:
        return hemispheres.of_cells(rows.text, rows.values)
    if not groups.side.any():
        return None
    return hemispheres.of_groups(groups.rows.row, groups.side, groups.rows.spots, rows.values)


Fault = tuple[Kind, Mask, str]
"""The rows that have it, and a message to fill with their cells."""


def _where(mask: Mask) -> list[int]:
    return list(mask.nonzero()[0].tolist())


@lru_cache(maxsize=100)
def _scale(text: str) -> QualityScale:
    return QualityScale.parse(text)


class _Rows:
    """A file's rows, as text and as values."""

    def __init__(self, written: WrittenDrawings, options: ImportOptions) -> None:
        self.text = text = hemispheres.with_totals(_completed(written.rows, options))
        self.when = moments.read(written)
        scales = set(text["scale"])
        self.cells: dict[str, Parsed[Any]] = {
            "day": self.when.dates,
            "time": self.when.times,
            "quality": parse(text["quality"], _scale(next(iter(scales), "")).quality)
            if len(scales) < 2
            else parse(
                list(zip(text["scale"], text["quality"], strict=True)), lambda pair: _scale(pair[0]).quality(pair[1])
            ),
            "second_quality": parse(text["second_quality"], lambda cell: values.number(cell) or None),
            "groups": parse(text["groups"], values.group_count),
            "spots": parse(text["spots"], values.count),
            "sunspot_number": parse(text["sunspot_number"], _sunspot_number),
            **{name: parse(text[name], parsing.name) for name in ("observer", "station", "instrument")},
        }
        self.values: dict[str, NDArray[Any]] = {
            "line": np.array(text.lines, dtype=np.int64),
            "sheet": parse(text["sheet"], str).objects(),
            "day": self.when.day,
            "minute": self.when.minute,
            "quality_written": parse(text["quality"], lambda cell: cell[:40] or None).objects(),
            **{name: self.cells[name].numbers() for name in ("quality", "second_quality", "groups", "spots")},
            **{name: self.cells[name].objects() for name in ("station", "instrument")},
        }
        self.values["observer"] = self._observers(options.network or written.network)
        self.total = self.cells["sunspot_number"].numbers()
        self.misshapen = ~parse(text["fault"], lambda fault: fault or None).blank
        self.filled = {name: self.cells[name].failed_with(values.FillValueError) for name in ("groups", "spots")}
        self.half_counted = self.cells["spots"].failed_with(values.MissingPartError)
        self._take_dashes_for_spotless()

    def row(self, at: int) -> dict[str, Any]:
        return {name: column[at] for name, column in self.values.items()}

    def _observers(self, network: str | None) -> NDArray[np.object_]:
        """A number is a code even where no network is named. It then belongs to its station."""
        observers = self.cells["observer"]
        if network:
            return observers.objects(lambda code: names.coded(code, names.tidy(network)))
        spelled = observers.objects()
        coded = cache(names.coded)
        for at in _where(observers.numbers(str.isdigit) == 1):
            if station := self.values["station"][at]:
                spelled[at] = coded(spelled[at], station)
        return spelled

    def _take_dashes_for_spotless(self) -> None:
        """Beside a typed R of 0, a dash is no spot. A blank is not: a formula gives 0 for a day that nobody saw."""
        undecided = _where((self.total == 0) & self.cells["groups"].blank & self.cells["spots"].blank)
        groups = self.text["groups"] if undecided else []
        spotless = [at for at in undecided if set(groups[at].split("+")) <= _DASHES]
        self.values["groups"][spotless] = 0
        self.values["spots"][spotless] = 0 if "spots" in self.text.columns else np.nan

    @cached_property
    def _zones(self) -> NDArray[np.object_]:
        return self.when.times.objects(lambda time: time.zone)

    @cached_property
    def no_groups(self) -> Mask:
        return np.asarray((self.cells["groups"].blank | self.filled["groups"]) & np.isnan(self.values["groups"]))

    def without_an_observation(self) -> Mask:
        spots = self.values["spots"]
        no_spots = (
            self.cells["spots"].blank | self.filled["spots"] | (spots == 0) | (self.filled["groups"] & (spots == 99))
        )
        return np.asarray((self.no_groups & no_spots & ~self.misshapen) | self._stray_totals())

    def _stray_totals(self) -> Mask:
        """Rows without a date whose groups are the sum of those since the last such row, or of all."""
        groups = self.values["groups"]
        dateless: Mask = self.cells["day"].blank & ~np.isnan(groups)
        if not dateless.any():
            return dateless
        daily = np.where(dateless, 0, np.nan_to_num(groups))
        running, total = np.cumsum(daily)[dateless], groups[dateless]
        is_sum = np.zeros(len(groups), dtype=bool)
        is_sum[dateless] = (
            ((total == running) | (total == np.diff(running, prepend=0))) & (total > daily.max()) & (running > 0)
        )
        return is_sum

    def refuse_a_file_without_dates(self, empty: Mask) -> None:
        no_dates = self.cells["day"].failed_with(dates.NotADateError)
        if (no_dates | empty).all() and not empty.all():
            first = self.text.row(int((~empty).argmax()))
            cause = f"{first['day']!r} {dates.NOT_A_DATE}, and no other row has one. Is --column date=TITLE needed?"
            raise UnreadableError(cause, first["line"])

    def faults(self) -> list[Fault]:
        groups, spots = self.values["groups"], self.values["spots"]
        return [
            (Kind.MISSHAPEN_ROW, self.misshapen, "{fault}"),
            (Kind.NO_DATE, self.cells["day"].blank, "there is no date"),
            (Kind.NO_OBSERVER, self.cells["observer"].blank, "there is no observer"),
            (Kind.BAD_DATE, self._in_the_future(), "the date {day!r} is in the future"),
            *(
                (kind, self._unreadable(name), f"the {title} {{{name}!r}} {{{name}_problem}}")
                for name, (kind, title) in _REQUIRED.items()
            ),
            (Kind.FEWER_SPOTS_THAN_GROUPS, spots < groups, "there are fewer spots ({spots}) than groups ({groups})"),
            (
                Kind.SPOTS_WITHOUT_GROUPS,
                (spots > 0) & ((groups == 0) | self.no_groups),
                "there are spots ({spots}) but no groups ({groups!r})",
            ),
        ]

    def _in_the_future(self) -> Mask:
        return self.values["day"] > days.today()

    def _unreadable(self, name: str) -> Mask:
        """Spots that are a fill value, or known for one hemisphere only, leave a drawing of groups."""
        faulty = self.cells[name].faulty
        if name == "spots":
            return faulty & ~self.filled[name] & ~self.half_counted
        return faulty & ~self.filled[name] if name in self.filled else faulty

    def error(self, at: int, faults: list[Fault]) -> Finding:
        written = self.text.row(at)
        problems = {f"{name}_problem": self.cells[name].problem(at) for name in _REQUIRED}
        found = [(kind, message) for kind, mask, message in faults if mask[at]]
        message = "; ".join(message.format_map(written | problems) for _, message in found)
        unreadable = {name: written[name] for name in _REQUIRED if problems[f"{name}_problem"]}
        if self.values["day"][at] > days.today():
            unreadable["day"] = written["day"]
        if np.isnan(self.values["day"][at]) and (zone := self._zones[at]):
            # Without its date a time cannot be brought to UT. So it keeps its zone until the date is mended.
            unreadable["zone"] = zone
        return quarantined(self.row(at), found[0][0], f"{message[0].upper()}{message[1:500]}.", unreadable)

    def _each(self, flagged: Mask, kind: Kind, message: Callable[[int, dict[str, Any]], str]) -> Iterator[Finding]:
        rows = _where(flagged)
        if len(rows) > limits.FAULTY_ROWS:
            first = self.text.row(rows[0])
            yield kind.at(first, f"{message(rows[0], first)} So it is with {len(rows) - 1:,} more rows.")
            return
        for at in rows:
            written = self.text.row(at) | {"time": self.when.written_times[at]}
            yield kind.at(written, message(at, written))

    def warnings(self, passed: Mask) -> Iterator[Finding]:
        for name, kind in _OPTIONAL.items():
            yield from self._each(self.cells[name].faulty & passed, kind, self._counts_as_unknown(name))
        yield from self._each(self.filled["spots"] & passed, Kind.FILL_VALUE, self._counts_as_unknown("spots"))
        yield from self._each(self.half_counted & passed, Kind.SPOTS_PARTLY_MISSING, self._counts_as_unknown("spots"))
        yield from self._each(self.when.before_midnight & passed, Kind.BEFORE_MIDNIGHT, self._moved_back)
        if "sunspot_number" in self.text.columns:
            yield from self._against_the_total(passed)

    def of_the_halves(self, halves: hemispheres.Halves, passed: Mask) -> Iterator[Finding]:
        def told(row: dict[str, Any]) -> str:
            return ", ".join(
                f"{name.replace('_', ' ')} {row[name][:20]!r}" for name in HALVES if name in self.text.columns
            )

        def dropped(at: int, row: dict[str, Any]) -> str:
            return f"The halves ({told(row)}) do not add up to the total, and count as unknown."

        def odd(at: int, row: dict[str, Any]) -> str:
            return f"One hemisphere's spots do not fit its groups ({told(row)}). The counts stand."

        yield from self._each(halves.dropped & passed, Kind.BAD_HEMISPHERES, dropped)
        yield from self._each(halves.odd & passed, Kind.BAD_HEMISPHERES, odd)
        for first, last in hemispheres.one_sided_runs(halves):
            message = f"From here to line {self.text.lines[last]}, all groups are in one hemisphere. Are these totals?"
            yield Kind.BAD_HEMISPHERES.at(self.text.row(first), f"{message} The halves stand.")

    def _counts_as_unknown(self, name: str) -> Callable[[int, dict[str, Any]], str]:
        title = _REQUIRED[name][1] if name in _REQUIRED else name
        return lambda at, row: f"The {title} {row[name][:80]!r} {self.cells[name].problem(at)}, and counts as unknown."

    def _moved_back(self, at: int, written: dict[str, Any]) -> str:
        stored = f"{days.to_date(self.values['day'][at])} {clock_time(self.values['minute'][at])} UT"
        return f"The time {written['time']!r} is read as so long before that day's midnight: {stored}."

    def _against_the_total(self, passed: Mask) -> Iterator[Finding]:
        """R may be 10g + f, or a steady multiple of it where the observer has applied a k."""
        groups, spots = self.values["groups"], self.values["spots"]
        samples = (column[:: len(column) // _SAMPLE + 1].tolist() for column in (groups, spots, self.total))
        k = proportions.factor(*([None if value != value else value for value in sample] for sample in samples)) or 1
        number = 10 * groups + spots
        agrees = np.abs(self.total - k * number) <= (0 if k == 1 else 1 + 0.03 * self.total)
        differs = passed & ~np.isnan(number) & ~self.cells["sunspot_number"].blank & ~agrees
        expected = "10g + f" if k == 1 else f"{k:.2f} × (10g + f)"

        def message(at: int, row: dict[str, Any]) -> str:
            return f"R is {row['sunspot_number'][:80]!r}, but {expected} is {k * number[at]:.0f}. The groups and spots stand."

        return self._each(differs, Kind.WRONG_SUNSPOT_NUMBER, message)

    def skipped(self, empty: Mask) -> Iterator[Finding]:
        """One note for all, since a calendar of mostly cloudy days is no fault; a warning where more was written."""
        if not empty.any():
            return
        filled = empty & self.filled["groups"]
        undated = self.cells["day"].failed_with(dates.NotADateError)
        observed = ~self.cells["time"].blank | ~np.isnan(self.values["quality"]) | (self.total >= 0)
        reasons = (
            (Kind.FILL_VALUE, filled, "whose groups are a fill value such as 99 or -99"),
            (
                Kind.UNREAD_ROW,
                empty & undated,
                "that have no date and no counts; if one names an observer, write `Observer: NAME`",
            ),
            (
                Kind.UNREAD_ROW,
                empty & observed & ~filled & ~undated & self.no_groups,
                "that have a time, a seeing or an R but no groups (write 0 for a spotless day)",
            ),
            (Kind.NO_OBSERVATION, empty, "with no observation (groups blank or -1, or a total)"),
        )
        told = np.zeros(len(empty), dtype=bool)
        for kind, mask, why in reasons:
            if rows := _where(mask & ~told):
                lines = ", ".join(str(self.text.lines[at]) for at in rows[:20]) + (", …" if len(rows) > 20 else "")
                yield kind.at(self.text.row(rows[0]), f"{len(rows):,} row(s) skipped, {why}: line {lines}.")
            told |= mask


def _sunspot_number(cell: str) -> float | None:
    """With a k, it need not be whole."""
    if "+" in cell:
        return values.count(cell)
    return None if values.is_fill(cell) or (number := values.number(cell)) == -1 else number


def _completed(text: Cells, options: ImportOptions) -> Cells:
    """Options supply what the file lacks."""
    given = {name: value for name in ("observer", "station", "instrument") if (value := getattr(options, name))}
    filled = {name: [cell or value for cell in text[name]] for name, value in given.items()}
    return replace(text, columns=text.columns | filled)
