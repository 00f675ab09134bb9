"""The checks on a single drawing: from text as written to values, or to a finding."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd

from etl.content import CHECKED_DRAWINGS, CheckedDrawings, WrittenDrawings
from etl.errors import UnreadableError
from etl.findings import Finding, Kind, quarantined
from etl.notation import dates, parsing, values
from etl.notation.parsing import Parsed, parse
from etl.options import ImportOptions
from store import days, names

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


def check(written: WrittenDrawings, options: ImportOptions) -> CheckedDrawings:
    text = _completed(written.rows, options)
    cells = _parse(text, written, options)
    rows = text[["sheet", "line"]].assign(
        **{name: cells[name].values for name in cells if name != "time"},
        minute=cells["time"].values,
        quality_written=text.quality.str.slice(0, 40).where(text.quality != ""),
    )
    rows["observer"] = _with_network(rows, options.network or written.network)

    empty = cells["groups"].blank & (cells["spots"].blank | (rows.spots == 0)) & (text.fault == "")
    empty |= _stray_totals(rows, cells)
    faults = _faults(text, rows, cells)
    faulty = np.logical_or.reduce([mask for mask, _ in faults.values()]) & ~empty
    if (cells["day"].problems[~empty] == dates.NOT_A_DATE).all() and not empty.all():
        first = text[~empty].iloc[0]
        cause = f"{first.day!r} {dates.NOT_A_DATE}, and no other row has one. Is --column date=TITLE needed?"
        raise UnreadableError(cause, first.line)

    passed = ~faulty & ~empty
    findings = [
        *written.findings,
        *_errors(text[faulty], rows[faulty], cells, faults),
        *_warnings(text, rows, cells, passed),
        *_no_observation(text[empty]),
    ]
    return CheckedDrawings(CHECKED_DRAWINGS.of(rows[passed]), findings, int(empty.sum()), written.identity)


def _completed(text: pd.DataFrame, options: ImportOptions) -> pd.DataFrame:
    """Options supply what the file lacks, and a date may bring its time along."""
    given = {name: getattr(options, name) for name in ("observer", "station", "instrument")}
    text = text.assign(**{name: text[name].replace("", value) for name, value in given.items() if value})
    timed = (text.time == "") & text.day.str.contains(":", regex=False)
    return text.assign(time=text.time.mask(timed, parse(text.day[timed], dates.time_within, "str").values))


def _parse(text: pd.DataFrame, written: WrittenDrawings, options: ImportOptions) -> dict[str, Parsed]:
    scale = values.QualityScale.parse(options.quality_scale) if options.quality_scale else written.scale
    calendar = dates.DateReader(text.day, text.line, options.dates)
    today = days.to_number(datetime.now(UTC).date())

    def past_day(cell: str) -> float | None:
        if (day := calendar.day(cell)) is not None and day > today:
            raise ValueError("is in the future")
        return day

    return {
        "day": parse(text.day, past_day),
        "time": parse(text.time, values.minute_of_day),
        "quality": parse(text.quality, scale.quality),
        "second_quality": parse(text.second_quality, lambda cell: values.number(cell) or None),
        **{name: parse(text[name], values.count) for name in ("groups", "spots", "sunspot_number")},
        **{name: parse(text[name], parsing.name, "str") for name in ("observer", "station", "instrument")},
    }


def _with_network(rows: pd.DataFrame, network: str | None) -> pd.Series:
    """A number is a code even where no network is named. It then belongs to its station."""
    if network:
        return parse(rows.observer.dropna(), lambda code: names.coded(code, names.tidy(network)), "str").values
    observers = rows.observer.copy()
    numbered = rows[rows.observer.str.isdigit() & rows.station.notna()]
    observers[numbered.index] = [names.coded(*pair) for pair in zip(numbered.observer, numbered.station, strict=True)]
    return observers


def _stray_totals(rows: pd.DataFrame, cells: dict[str, Parsed]) -> pd.Series:
    """Rows without a date whose groups are the sum of those since the last such row, or of all."""
    dateless = cells["day"].blank & rows.groups.notna()
    running = rows.groups.fillna(0).mask(dateless, 0).cumsum()[dateless]
    total = rows.groups[dateless]
    is_sum = ((total == running) | (total == running.diff())) & (total > rows.groups[~dateless].max())
    return is_sum.reindex(rows.index, fill_value=False)


def _faults(text: pd.DataFrame, rows: pd.DataFrame, cells: dict[str, Parsed]) -> dict[Kind, tuple[pd.Series, str]]:
    """For each kind of fault, the rows that have it and a message to fill with their cells."""
    return {
        Kind.MISSHAPEN_ROW: (text.fault != "", "{fault}"),
        Kind.NO_DATE: (cells["day"].blank, "there is no date"),
        Kind.NO_OBSERVER: (cells["observer"].blank, "there is no observer"),
        **{
            kind: (cells[name].faulty, f"the {title} {{{name}!r}} {{{name}_problem}}")
            for name, (kind, title) in _REQUIRED.items()
        },
        Kind.FEWER_SPOTS_THAN_GROUPS: (
            rows.spots < rows.groups,
            "there are fewer spots ({spots}) than groups ({groups})",
        ),
        Kind.SPOTS_WITHOUT_GROUPS: (
            (rows.spots > 0) & ((rows.groups == 0) | cells["groups"].blank),
            "there are spots ({spots}) but no groups ({groups!r})",
        ),
    }


def _errors(
    text: pd.DataFrame, rows: pd.DataFrame, cells: dict[str, Parsed], faults: dict[Kind, tuple[pd.Series, str]]
) -> list[Finding]:
    text = text.assign(**{f"{name}_problem": cells[name].problems[text.index] for name in _REQUIRED})
    flags = pd.DataFrame({kind: mask[text.index] for kind, (mask, _) in faults.items()})
    errors = []
    for written, row, flagged in zip(*(frame.to_dict("records") for frame in (text, rows, flags)), strict=True):
        kinds = [kind for kind in faults if flagged[kind]]
        message = "; ".join(faults[kind][1].format_map(written) for kind in kinds)
        unreadable = {name: written[name] for name in _REQUIRED if pd.notna(written[f"{name}_problem"])}
        errors.append(quarantined(row, kinds[0], f"{message[0].upper()}{message[1:500]}.", unreadable))
    return errors


def _warnings(text: pd.DataFrame, rows: pd.DataFrame, cells: dict[str, Parsed], passed: pd.Series) -> list[Finding]:
    warnings = []
    for name, kind in _OPTIONAL.items():
        flagged = cells[name].faulty & passed
        for row, problem in zip(text[flagged].to_dict("records"), cells[name].problems[flagged], strict=True):
            message = f"The {name} {row[name][:80]!r} {problem}, and counts as unknown."
            warnings.append(kind.at(row, message))
    number = 10 * rows.groups + rows.spots
    differs = passed & number.notna() & ~cells["sunspot_number"].blank & (rows.sunspot_number != number)
    for row, right in zip(text[differs].to_dict("records"), number[differs], strict=True):
        message = f"R is {row['sunspot_number'][:80]!r}, but 10g + f is {right:g}. The groups and spots stand."
        warnings.append(Kind.WRONG_SUNSPOT_NUMBER.at(row, message))
    return warnings


def _no_observation(text: pd.DataFrame) -> list[Finding]:
    """One note for all: a calendar of mostly cloudy days is no fault."""
    if text.empty:
        return []
    lines = ", ".join(map(str, text.line[:20])) + (", …" if len(text) > 20 else "")
    message = f"{len(text):,} row(s) skipped, with no observation (groups blank or -1, or a total): line {lines}."
    return [Kind.NO_OBSERVATION.at(text.iloc[0].to_dict(), message)]
