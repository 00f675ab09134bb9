"""The checks on the rows of a reference series. A bad row is skipped, with a warning."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from etl import gathering, limits
from etl.content import CheckedSeries, WrittenSeries
from etl.errors import UnreadableError
from etl.findings import Finding, Kind
from etl.frames import CHECKED_SERIES
from etl.notation import thousands, values
from etl.notation.moments import periods
from etl.notation.parsing import Mask, Parsed, parse
from etl.wording.checks import SeriesChecks
from etl.wording.reading.cells import CellProblems
from store import days
from store.sayings import Saying

_COMPARED = ["value", "sigma", "observations", "provisional"]
_FIRST_ROWS = 3
_UNREADABLE = {
    "day": SeriesChecks.BAD_DAY,
    "value": SeriesChecks.BAD_VALUE,
    "sigma": SeriesChecks.BAD_SIGMA,
    "observations": SeriesChecks.BAD_OBSERVATIONS,
}
_PERIODS = {"day": SeriesChecks.DAILY, "month": SeriesChecks.MONTHLY, "year": SeriesChecks.YEARLY}


def check(written: WrittenSeries) -> CheckedSeries:
    text = written.rows

    def number(cell: str) -> float | None:
        value = values.number(thousands.without_grouping(cell, written.decimal_mark))
        return None if value == -1 else value

    def whole(cell: str) -> float | None:
        if (value := number(cell)) is not None and not (value.is_integer() and 0 <= value < 1e9):
            raise ValueError(CellProblems.NOT_A_COUNT())
        return value

    cells: dict[str, Parsed[Any]] = {
        "day": parse(text["day"], written.dates.moment),
        "value": parse(text["value"], number),
        "sigma": parse(text["sigma"], lambda cell: None if values.is_fill(cell) else number(cell)),
        "observations": parse(text["observations"], whole),
    }
    columns: dict[str, NDArray[Any]] = {name: cells[name].numbers() for name in ("value", "sigma", "observations")}
    columns["day"] = cells["day"].numbers(lambda moment: moment.day)
    columns["provisional"] = parse(text["provisional"], bool).numbers()
    columns["line"] = np.array(text.lines, dtype=np.int64)

    problems = _problems(written, cells, ~np.isnan(columns["value"]))
    filled = _fill_values(text["value"], columns["value"])
    good = ~np.isnan(columns["value"]) & ~filled
    good[list(problems)] = False
    period = periods.of_whole_dates(columns["day"][good].tolist()) if written.period == "day" else written.period
    if period != written.period:
        columns["day"][good] = [periods.first_day(day, period) for day in columns["day"][good]]
    problems |= _without_repeats(columns, good)

    findings = [Kind.BAD_REFERENCE_ROW.found(problems[at], text.lines[at]) for at in sorted(problems)]
    if findings and (not good.any() or len(findings) > limits.FAULTY_ROWS):
        raise UnreadableError(SeriesChecks.HARDLY_A_ROW(first=findings[0].message), findings[0].line)
    findings = [*written.findings, *gathering.of_findings(findings, len(text)), *_of_fill_values(written, filled)]
    rows = CHECKED_SERIES.of({name: column[good] for name, column in columns.items()})
    companions = tuple(map(check, written.companions))
    first = zip(rows.day[:_FIRST_ROWS], rows.value[:_FIRST_ROWS], strict=True)
    reading = replace(
        written.reading,
        understood=written.reading.understood | {"series": _PERIODS[period](name=written.name)},
        first_rows=[{"day": str(days.to_date(day)), "value": f"{value:g}"} for day, value in first],
    )
    return CheckedSeries(
        written.name, written.quantity, period, rows, findings, len(text) - len(rows), reading, companions
    )


def _problems(written: WrittenSeries, cells: dict[str, Parsed[Any]], has_a_value: Mask) -> dict[int, Saying]:
    problems: dict[int, Saying] = {
        at: SeriesChecks.MISSHAPEN(fault=fault) for at, fault in enumerate(written.rows["fault"]) if fault
    }
    problems |= dict.fromkeys(np.flatnonzero(cells["day"].blank & has_a_value).tolist(), SeriesChecks.NO_DATE())
    for name, parsed in cells.items():
        column = written.rows[name]
        problems |= {
            at: _UNREADABLE[name](written=column[at][:80], problem=parsed.problem(at))
            for at in np.flatnonzero(parsed.faulty).tolist()
        }
    return problems


def _fill_values(written: list[str], numbers: NDArray[np.float64]) -> Mask:
    """The rows whose value stands for "unknown", such as 999 or 32767.

    It must lie well outside all the other values, since an area can truly be 999.
    """
    nines = parse(written, values.is_fill).numbers() == 1
    nines |= (np.abs(numbers) >= 1e20) | np.isin(np.abs(numbers), (32767, 32768))  # Those of binary formats.
    others = numbers[~nines & ~np.isnan(numbers)]
    low, high = others.min(initial=0), others.max(initial=0)
    return np.asarray(nines & ((numbers < 1.5 * low) | (numbers > 1.5 * high)))


def _of_fill_values(written: WrittenSeries, filled: Mask) -> list[Finding]:
    if not filled.any():
        return []
    first = written.rows.row(int(filled.argmax()))
    return [Kind.FILL_VALUE.at(first, SeriesChecks.FILL_VALUES(n=filled.sum(), written=first["value"]))]


def _without_repeats(columns: dict[str, NDArray[Any]], good: Mask) -> dict[int, Saying]:
    """Take the later rows of each day out of `good`, and return a problem for those that contradict the first."""
    rows = np.flatnonzero(good)
    _, first, same_day = np.unique(columns["day"][rows], return_index=True, return_inverse=True)
    standing = rows[first[same_day]]
    good[rows[standing != rows]] = False
    agrees = [np.isclose(columns[name][rows], columns[name][standing], 0, 0, equal_nan=True) for name in _COMPARED]
    return dict.fromkeys(rows[~np.logical_and.reduce(agrees)].tolist(), SeriesChecks.SECOND_VALUE())
