"""The checks on the rows of a reference series. A bad row is skipped, with a warning."""

from etl.content import CHECKED_SERIES, CheckedSeries, WrittenSeries
from etl.errors import UnreadableError
from etl.findings import Kind
from etl.notation import dates, values
from etl.notation.parsing import parse
from etl.options import ImportOptions

_COMPARED = ["day", "value", "sigma", "observations", "provisional"]


def _number(text: str) -> float | None:
    return None if (value := values.number(text)) == -1 else value


def _whole(text: str) -> float | None:
    if (value := _number(text)) is not None and not (value.is_integer() and 0 <= value < 1e9):
        raise ValueError("is not a count")
    return value


def check(written: WrittenSeries, options: ImportOptions) -> CheckedSeries:
    text = written.rows
    cells = {
        "day": parse(text.day, dates.DateReader(text.day, text.line, options.dates).day),
        "value": parse(text.value, _number),
        "sigma": parse(text.sigma, _number),
        "observations": parse(text.observations, _whole),
    }
    rows = CHECKED_SERIES.of(text.assign(**{name: parsed.values for name, parsed in cells.items()}))
    problem = text.fault.mask(cells["day"].blank & rows.value.notna(), "there is no date")
    for name, parsed in cells.items():
        problem = problem.mask(
            parsed.faulty, f"the {name} '" + text[name].str[:80] + "' " + parsed.problems.astype("str")
        )
    good = (problem == "") & rows.value.notna()
    repeated = rows[good].duplicated("day")
    problem[repeated.index[repeated & ~rows[good].duplicated(_COMPARED)]] = "an earlier row has another value that day"
    findings = [
        Kind.BAD_REFERENCE_ROW.found(f"The row was skipped: {why}.", int(line))
        for line, why in zip(text.line[problem != ""], problem[problem != ""], strict=True)
    ]
    if findings and not good.any():
        raise UnreadableError(f"no row has a day and a value. {findings[0].message}", findings[0].line)
    rows = rows[good][~repeated]
    return CheckedSeries(written.name, written.quantity, written.period, rows, findings, len(text) - len(rows))
