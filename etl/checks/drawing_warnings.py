"""Warnings about drawings that are stored despite a faulty cell, and notes about rows that are skipped."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from etl.checks import hemispheres
from etl.checks.drawing_values import DrawingValues, where
from etl.findings import Finding, Kind
from etl.gathering import gathered
from etl.notation import proportions
from etl.notation.moments import dates
from etl.notation.moments.times import clock_time
from etl.notation.parsing import Mask
from etl.wording.checks import Checks
from store import days
from store.sayings import Saying

_OPTIONAL = {
    "time": (Kind.BAD_TIME, Checks.BAD_TIME),
    "quality": (Kind.BAD_QUALITY, Checks.BAD_QUALITY),
    "station": (Kind.BAD_STATION, Checks.BAD_STATION),
    "instrument": (Kind.BAD_INSTRUMENT, Checks.BAD_INSTRUMENT),
}
_HALVES = {
    "groups_north": Checks.GROUPS_NORTH,
    "groups_south": Checks.GROUPS_SOUTH,
    "spots_north": Checks.SPOTS_NORTH,
    "spots_south": Checks.SPOTS_SOUTH,
}
_SAMPLE = 3000
_LINES_SHOWN = 20


def of_cells(rows: DrawingValues, passed: Mask) -> Iterator[Finding]:
    for name, (kind, phrase) in _OPTIONAL.items():
        yield from _unknown(rows, rows.cells[name].faulty & passed, name, kind, phrase)
    yield from _unknown(rows, rows.filled["spots"] & passed, "spots", Kind.FILL_VALUE, Checks.BAD_SPOTS)
    yield from _unknown(rows, rows.half_counted & passed, "spots", Kind.SPOTS_PARTLY_MISSING, Checks.BAD_SPOTS)
    yield from _before_midnight(rows, passed)
    if "sunspot_number" in rows.text.columns:
        yield from _against_the_total(rows, passed)


def _each(
    rows: DrawingValues, flagged: Mask, kind: Kind, message: Callable[[int], Saying], cells: Sequence[str] = ()
) -> list[Finding]:
    text = rows.text
    return gathered(where(flagged), lambda at: kind.at(text.row(at), message(at)), text.lines, len(text), cells)


def _unknown(rows: DrawingValues, flagged: Mask, name: str, kind: Kind, phrase: Checks) -> list[Finding]:
    """Warnings that the cell `name` of the flagged rows could not be read, and is stored as unknown."""
    if not flagged.any():
        return []
    cells = rows.when.written_times if name == "time" else rows.text[name]

    def message(at: int) -> Saying:
        return Checks.UNKNOWN(fault=phrase(written=cells[at][:80], problem=rows.cells[name].problem(at)))

    return _each(rows, flagged, kind, message, cells)


def _before_midnight(rows: DrawingValues, passed: Mask) -> list[Finding]:
    cells = rows.when.written_times

    def message(at: int) -> Saying:
        day, time = days.to_date(rows.values["day"][at]), clock_time(rows.values["minute"][at])
        return Checks.BEFORE_MIDNIGHT(written=cells[at], day=day, time=time)

    return _each(rows, rows.when.before_midnight & passed, Kind.BEFORE_MIDNIGHT, message, cells)


def _against_the_total(rows: DrawingValues, passed: Mask) -> list[Finding]:
    """Warnings where R is not 10g + f, nor the steady multiple of it that an observer's k would give."""
    groups, spots, cells = rows.values["groups"], rows.values["spots"], rows.text["sunspot_number"]
    samples = (column[:: len(column) // _SAMPLE + 1].tolist() for column in (groups, spots, rows.total))
    k = proportions.factor(*([None if value != value else value for value in sample] for sample in samples)) or 1
    expected = k * (10 * groups + spots)
    agrees = np.abs(rows.total - expected) <= (0 if k == 1 else 1 + 0.03 * rows.total)
    differs = passed & ~np.isnan(expected) & ~rows.cells["sunspot_number"].blank & ~agrees

    def message(at: int) -> Saying:
        compared = {"written": cells[at][:80], "expected": expected[at]}
        return Checks.WRONG_R(**compared) if k == 1 else Checks.WRONG_SCALED_R(**compared, k=k)

    return _each(rows, differs, Kind.WRONG_SUNSPOT_NUMBER, message, cells)


def of_halves(rows: DrawingValues, halves: hemispheres.Halves, passed: Mask) -> Iterator[Finding]:
    text = rows.text

    def halves_in_words(at: int) -> list[Any]:
        return [phrase(written=text[name][at][:20]) for name, phrase in _HALVES.items() if name in text.columns]

    kind = Kind.BAD_HEMISPHERES
    yield from _each(rows, halves.dropped & passed, kind, lambda at: Checks.HALVES_DROPPED(halves=halves_in_words(at)))
    yield from _each(rows, halves.odd & passed, kind, lambda at: Checks.HALVES_ODD(halves=halves_in_words(at)))
    for first, last in hemispheres.one_sided_runs(halves):
        yield kind.at(text.row(first), Checks.ONE_SIDED(line=text.lines[last]))


def of_skipped(rows: DrawingValues, empty: Mask) -> Iterator[Finding]:
    """One finding for each reason why rows were skipped.

    Empty rows get only a note, since a calendar of mostly cloudy days is no fault. Rows that say more get a warning.
    """
    if not empty.any():
        return
    observed = ~rows.cells["time"].blank | ~np.isnan(rows.values["quality"]) | (rows.total >= 0)
    reasons = (
        (Kind.FILL_VALUE, rows.filled["groups"], Checks.SKIPPED_FILLS),
        (Kind.UNREAD_ROW, rows.cells["day"].failed_with(dates.NotADateError), Checks.SKIPPED_UNDATED),
        (Kind.UNREAD_ROW, observed & rows.no_groups, Checks.SKIPPED_UNCOUNTED),
        (Kind.NO_OBSERVATION, empty, Checks.SKIPPED_EMPTY),
    )
    unreported = empty
    for kind, mask, phrase in reasons:
        if found := where(mask & unreported):
            shown = [rows.text.lines[at] for at in found[:_LINES_SHOWN]]
            lines = (Checks.LINES if len(found) == len(shown) else Checks.FIRST_LINES)(n=len(found), lines=shown)
            yield kind.at(rows.text.row(found[0]), phrase(n=len(found), lines=lines))
        unreported = unreported & ~mask
