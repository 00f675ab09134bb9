"""Any table of a day, month or year and a value, as a reference series."""

import re
from collections.abc import Collection

from etl.content import Cells, WrittenSeries, written_rows
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.findings import Finding, Kind
from etl.frames import WRITTEN_SERIES
from etl.notation.moments import periods
from etl.notation.parsing import each
from etl.readers.any_table import timing
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.readers.any_table.evidence import circumstances
from etl.readers.any_table.finding.finder import Finder
from etl.readers.any_table.roles import DAYS
from etl.readers.parts import date_from_parts
from etl.readers.table import fault_the_struck, titled_dates, unstruck
from etl.reading import Reading, Role
from etl.wording.reading.layouts import Layouts, Unrecognised

_WHEN = {*DAYS, Role.YEAR, Role.MONTH}
_QUANTITIES = {Role.GROUPS: "groups", Role.SUNSPOT_NUMBER: "sunspot_number"}
_GROUP_NUMBER = "gn", "gsn", "groupnumber"


def read(document: Document) -> WrittenSeries | None:
    """The document as a reference series. None if it has no dated values, or if they may be one observer's counts."""
    options = document.options
    if (options.observer or options.rows) and not options.series:
        return None

    def suffices(roles: Collection[Role]) -> bool:
        by_day = not set(roles).isdisjoint(DAYS)
        return not _WHEN.isdisjoint(roles) and (bool(options.series) or not by_day or Role.OBSERVER not in roles)

    finder = Finder(document, suffices, with_facts=False)
    findings: list[Finding] = []
    tables = []
    for block in finder.blocks():
        columns = Columns(unstruck(block), finder.named, findings)
        if _assign_columns(columns, bool(options.series)):
            fault_the_struck(columns, block)
            tables.append(Table(columns, options, finder.from_name))
    if not tables:
        return None
    rows = Cells.joined([_rows(table) for table in tables])
    first = tables[0].columns
    quantity = _quantity(first)
    # Whole numbers under another title than "value" may just as well be one person's counts.
    is_averaged = 5 * sum(bool(re.search(r"[.,]\d*[1-9]", cell)) for cell in rows["value"]) > len(rows)
    is_titled = Role.VALUE in first.candidates or Role.VALUE in first.named or quantity == "sunspot_number"
    by_day = not set(first.positions).isdisjoint(DAYS)
    if by_day and not (options.series or is_titled or (is_averaged and Role.COUNTS not in first.candidates)):
        return None
    period, days = periods.infer(rows["day"])
    rows.columns["day"] = days
    name = options.series or document.source.stem
    reading = Reading([table.columns.reading(table.given) for table in tables], mapping={"columns": first.mapping()})
    return WrittenSeries(name, quantity, period, rows, findings, titled_dates(first), reading=reading)


def explain() -> UnreadableError:
    """Why a document that was said to be a series is none."""
    return UnreadableError(Unrecognised.NO_SERIES())


def _assign_columns(columns: Columns, called_a_series: bool) -> bool:
    """Find the date and the value, and say whether there are both.

    The value is the only column beside the date, or one that is titled as a value.
    """
    circumstances.assign_dates(columns)
    columns.take(Role.SIGMA)
    others = [position for position in range(len(columns.grid.header)) if columns.title(position)]
    others = [position for position in others if not any(position in taken for taken in columns.positions.values())]
    others = [position for position in others if columns.claims[position].role not in _WHEN]
    means = called_a_series or set(columns.positions).isdisjoint(DAYS)  # Nobody draws the Sun of a whole month.
    titled = [Role.VALUE, Role.SUNSPOT_NUMBER, Role.GROUPS] if means else [Role.VALUE]
    possible = [columns.candidates.get(role, []) for role in titled]
    possible.append([at for at in others if means and columns.grid.keys[at] in _GROUP_NUMBER])
    if Role.VALUE not in columns:
        named = [columns.positions.pop(role) for role in titled if role in columns]
        columns.take(Role.VALUE, next(filter(None, [*named, others if len(others) == 1 else [], *possible]), []))
    if Role.VALUE in columns and (unread := columns.unread()):
        listed = [columns.title(at)[:60] or columns.name(at) for at in unread[:20]]
        columns.warn(Layouts.LEFT_OUT(titles=listed), Kind.UNREAD_COLUMNS)
    return Role.VALUE in columns and not _WHEN.isdisjoint(columns.positions)


def _quantity(columns: Columns) -> str:
    """What the series measures, by its column's title: `groups`, `sunspot_number` or `other`."""
    position = columns.positions[Role.VALUE][0]
    named = next((role for role in _QUANTITIES if columns.named.get(role) == [position]), None)
    if position < len(columns.grid.keys) and columns.grid.keys[position] in _GROUP_NUMBER:
        return "groups"
    return _QUANTITIES.get(named or columns.claims[position].role or Role.VALUE, "other")


def _rows(table: Table) -> Cells:
    columns = table.columns
    if not set(columns.positions).isdisjoint(DAYS):
        days = timing.days(table)
    elif Role.YEAR in columns and Role.MONTH in columns:
        days = each(
            lambda year, month: date_from_parts(year, month, "1").removesuffix("-01"),
            columns[Role.YEAR],
            columns[Role.MONTH],
        )
    else:
        days = columns[Role.YEAR if Role.YEAR in columns else Role.MONTH]
    cells = {"day": days, "value": columns[Role.VALUE], "sigma": columns[Role.SIGMA], "fault": columns.grid.faults}
    return written_rows(WRITTEN_SERIES, columns.grid.lines, cells)
