"""Values that a person types get the same checks as the rows of a file."""

from collections.abc import Mapping
from datetime import date

from etl.archive.values import (
    COMPARED,
)
from etl.checks import drawing_rows
from etl.content import CheckedDrawings, WrittenDrawings, written_rows
from etl.findings import COLUMN_OF, Severity
from etl.frames import WRITTEN_DRAWINGS
from etl.options import ImportOptions
from etl.wording.archive.edits import Edits
from etl.wording.refusals import bare_fault
from store import days
from store.errors import SunspotError


def checked_row(fields: Mapping[str, str], line: int = 0, sheet: str | None = None) -> CheckedDrawings:
    """Check typed values as one row of a file. Even a warning refuses them, since their typist is at hand."""
    checked = drawing_rows.check(
        WrittenDrawings(written_rows(WRITTEN_DRAWINGS, [line], {**fields, "sheet": sheet})), ImportOptions()
    )
    for finding in checked.findings:
        if finding.severity != Severity.NOTE:
            raise SunspotError(Edits.FAULTY(fault=bare_fault(finding.message)))
    if not len(checked.rows):
        raise SunspotError(Edits.NEEDS_GROUPS())
    return checked


def checked_name(typed: str) -> str:
    """A typed observer's name, tidied as a file's would be. Refuses a name that no file could give."""
    try:
        [row] = checked_row({"observer": typed, "day": "2000-01-01", "groups": "0"}).rows.records()
    except SunspotError as error:
        raise SunspotError(bare_fault(error.said)) from None
    return str(row["observer"])


def checked_day(typed: str) -> date:
    """A typed date, in any form that a file could give it in."""
    [row] = checked_row({"observer": "Nobody", "day": typed, "groups": "0"}).rows.records()
    return days.to_date(row["day"])


def columns_given(changes: Mapping[str, str]) -> frozenset[str]:
    """The archive's columns that typed changes set: `time` sets `minute`, for one."""
    return frozenset(COLUMN_OF.get(name, name) for name in changes).intersection(COMPARED)
