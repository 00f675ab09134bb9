"""The checks on a single drawing: from text as written to values, or to a finding."""

from dataclasses import replace

import numpy as np

from etl import limits
from etl.checks import drawing_errors, drawing_warnings, hemispheres, single_groups
from etl.checks.drawing_values import DrawingValues, where
from etl.content import CheckedDrawings, WrittenDrawings
from etl.errors import UnreadableError
from etl.findings import fields_of
from etl.frames import CHECKED_DRAWINGS
from etl.options import ImportOptions
from etl.wording.checks import Checks
from store.arrays.rows import Rows

_FIRST_ROWS = 3


def check(written: WrittenDrawings, options: ImportOptions) -> CheckedDrawings:
    rows = DrawingValues(written, options)
    groups = single_groups.check(written.groups) if written.groups else None
    halves = _halves(rows, groups)
    rows.values |= halves.values if halves else {}
    empty = rows.without_an_observation()
    drawing_errors.refuse_a_file_without_dates(rows, empty)
    faults = drawing_errors.faults(rows)
    faulty = np.logical_or.reduce([fault.rows for fault in faults]) & ~empty
    if faulty.sum() > limits.FAULTY_ROWS:
        first = drawing_errors.error(rows, int(faulty.argmax()), faults)
        raise UnreadableError(Checks.TOO_MANY_FAULTS(n=limits.FAULTY_ROWS, first=first.message), first.line)
    passed = ~faulty & ~empty
    findings = [
        *written.findings,
        *(drawing_errors.error(rows, at, faults) for at in where(faulty)),
        *drawing_warnings.of_cells(rows, passed),
        *(drawing_warnings.of_halves(rows, halves, passed) if halves else ()),
        *(groups.findings if groups else ()),
        *drawing_warnings.of_skipped(rows, empty),
    ]
    checked = CHECKED_DRAWINGS.rows(Rows(rows.values).take(passed))
    first_rows = [fields_of(rows.row(at)) for at in where(passed)[:_FIRST_ROWS]]
    reading = replace(written.reading, first_rows=first_rows)
    return CheckedDrawings(
        checked, findings, int(empty.sum()), written.identity, reading, groups.of(passed) if groups else None
    )


def _halves(rows: DrawingValues, groups: single_groups.CheckedGroups | None) -> hemispheres.Halves | None:
    if groups is None:
        return hemispheres.of_cells(rows.text, rows.values)
    if not groups.side.any():
        return None
    return hemispheres.of_groups(groups.rows.row, groups.side, groups.rows.spots, rows.values)
