"""Plan the loading of a reference series. References are for comparison, and never mix with drawings."""

import pandas as pd
from sqlalchemy import Connection, column, insert, select, table

from etl.errors import UnreadableError
from etl.findings import WARNING, Finding
from etl.loading.plan import Plan
from etl.notation import dates, values
from etl.notation.parsing import parse
from etl.options import ImportOptions
from etl.readers.content import WrittenSeries
from store import bulk, names
from store.migrate import SCHEMA
from store.tables import archive

_NUMBERS = ["value", "sigma", "observations"]
_COMPARED = ["day", *_NUMBERS, "provisional"]
_standing_changes = table("standing_changes", column("change_id"), schema=SCHEMA)


def plan(connection: Connection, written: WrittenSeries, options: ImportOptions) -> Plan:
    rows, findings = _checked(written.rows, options)
    series_id = _series_id(connection, written)
    v = archive.reference_values.c
    stored = select(v.change_id, v.day, v.value, v.sigma, v.observations, v.provisional)
    history = bulk.read_numbers(
        connection, stored.where(v.series_id == series_id, v.change_id.in_(select(_standing_changes)))
    ).sort_values("change_id")

    def among(known: pd.DataFrame) -> pd.Series:
        distinct = known[_COMPARED].drop_duplicates()
        return (rows[_COMPARED].merge(distinct, how="left", indicator=True)["_merge"] == "both").set_axis(rows.index)

    unchanged, seen = among(history.drop_duplicates("day", keep="last")), among(history)
    if len(outdated := rows[seen & ~unchanged]):
        message = f"{len(outdated):,} value(s), from this line on, have since been revised, and do not come back."
        findings.append(Finding(WARNING, "superseded values", message, int(outdated.line.iloc[0])))
    news = rows[~seen].assign(series_id=series_id)
    revised = int(news.day.isin(history.day).sum())

    def apply(change_id: int) -> None:
        bulk.copy_in(connection, archive.reference_values, news.assign(change_id=change_id))

    skipped = len(written.rows) - len(rows)
    return Plan(len(news) - revised, int(seen.sum()), revised, findings, apply if len(news) else None, skipped)


def _number(text: str) -> float | None:
    return None if (value := values.number(text)) == -1 else value


def _whole(text: str) -> float | None:
    if (value := _number(text)) is not None and not (value.is_integer() and 0 <= value < 1e9):
        raise ValueError("is not a count")
    return value


def _checked(text: pd.DataFrame, options: ImportOptions) -> tuple[pd.DataFrame, list[Finding]]:
    text = text.assign(**{name: "" for name in _NUMBERS if name not in text})
    cells = {
        "day": parse(text.day, dates.DateReader(text.day, text.line, options).day),
        "value": parse(text.value, _number),
        "sigma": parse(text.sigma, _number),
        "observations": parse(text.observations, _whole),
    }
    rows = pd.DataFrame({name: parsed.values for name, parsed in cells.items()})
    rows = rows.assign(line=text.line, provisional=text.get("provisional", False)).astype({"provisional": float})
    problem = text.fault.mask(cells["day"].blank & rows.value.notna(), "there is no date")
    for name, parsed in cells.items():
        problem = problem.mask(
            parsed.faulty, f"the {name} '" + text[name].str[:80] + "' " + parsed.problems.astype("str")
        )
    good = (problem == "") & rows.value.notna()
    repeated = rows[good].duplicated("day")
    problem[repeated.index[repeated & ~rows[good].duplicated(_COMPARED)]] = "an earlier row has another value that day"
    findings = [
        Finding(WARNING, "bad reference row", f"The row was skipped: {why}.", int(line))
        for line, why in zip(text.line[problem != ""], problem[problem != ""], strict=True)
    ]
    if findings and not good.any():
        raise UnreadableError(f"no row has a day and a value. {findings[0].message}", findings[0].line)
    return rows[good][~repeated], findings


def _series_id(connection: Connection, written: WrittenSeries) -> int:
    series = archive.reference_series
    name = names.tidy(written.name).casefold()
    known = connection.execute(select(series).where(series.c.name == name)).first()
    if known is None:
        new = insert(series).values(name=name, quantity=written.quantity, period=written.period)
        known = connection.execute(new.returning(series)).one()
    if known.period != written.period:
        raise UnreadableError(f"the series {name!r} has one value a {known.period}. Give another name with --series.")
    series_id: int = known.series_id
    return series_id
