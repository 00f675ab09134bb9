"""Plan the loading of a reference series. References are for comparison, and never mix with drawings."""

import pandas as pd
from sqlalchemy import Connection, column, insert, select, table

from etl.content import (
    CHECKED_SERIES,
    CheckedSeries,
)
from etl.errors import UnreadableError
from etl.findings import Kind
from etl.loading.plan import Plan
from store import bulk, names
from store.migrate import SCHEMA
from store.tables import archive

_COMPARED = [name for name in CHECKED_SERIES.names if name != "line"]
_standing_changes = table("standing_changes", column("change_id"), schema=SCHEMA)


def plan(connection: Connection, checked: CheckedSeries, *, rewrite: bool = False) -> Plan:
    rows, findings = checked.rows, list(checked.findings)
    series_id = _series_id(connection, checked)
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
        findings.append(Kind.SUPERSEDED_VALUES.found(message, int(outdated.line.iloc[0])))
    news = rows[~seen].assign(series_id=series_id)
    revised = int(news.day.isin(history.day).sum())

    def apply(change_id: int) -> None:
        bulk.copy_in(connection, archive.reference_values, news.assign(change_id=change_id))

    return Plan(
        len(news) - revised,
        int(seen.sum()),
        revised,
        findings,
        apply if len(news) else None,
        checked.skipped,
        reading=checked.reading,
    )


def _series_id(connection: Connection, checked: CheckedSeries) -> int:
    series = archive.reference_series
    name = names.tidy(checked.name).casefold()
    known = connection.execute(select(series).where(series.c.name == name)).first()
    if known is None:
        new = insert(series).values(name=name, quantity=checked.quantity, period=checked.period)
        known = connection.execute(new.returning(series)).one()
    if known.period != checked.period:
        raise UnreadableError(f"the series {name!r} has one value a {known.period}. Give another name with --series.")
    series_id: int = known.series_id
    return series_id
