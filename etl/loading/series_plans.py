"""Plan the loading of a reference series. References are for comparison, and never mix with drawings."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Row, column, exists, func, insert, select, table

from etl.content import CheckedSeries
from etl.errors import Answer, QuestionError, UnreadableError
from etl.findings import Kind
from etl.frames import CHECKED_SERIES
from etl.loading.plan import Plan
from etl.wording.archive.loading import Quantities, StoredSeries
from etl.wording.terms import term
from store import days, names
from store.arrays import bulk
from store.migrate import SCHEMA
from store.sayings import Phrase
from store.tables.references import reference_series, reference_values

_COMPARED = [name for name in CHECKED_SERIES.names if name != "line"]
_SMALL_MEND = 2  # A file may always change this many values without a question.
_MANY_VALUES = 100
_SHARE_OF_THE_SERIES = 0.25
_RUN_OF_VALUES = 20  # So many changed values raise a question if they are most of the days shared.
_SAME_SCALE = 1.1
_SAME_PROVISIONAL_SCALE = 1.4
_standing = table("standing_references", *(column(c.name, c.type) for c in reference_values.c), schema=SCHEMA)


def plan(connection: Connection, checked: CheckedSeries, *, rewrite: bool = False) -> Plan:
    """Work out what importing a series would change.

    Unless `rewrite` is set, raises a question if the file seems to hold another series than the stored one of its name.
    """
    plans = [_plan_one(connection, each, rewrite) for each in (checked, *checked.companions)]

    def store(change_id: int) -> None:
        for each in plans:
            each.store(change_id)

    return replace(
        plans[0],
        added=sum(each.added for each in plans),
        unchanged=sum(each.unchanged for each in plans),
        revised=sum(each.revised for each in plans),
        findings=list({repr(finding): finding for each in plans for finding in each.findings}.values()),
        store=store,
        has_news=any(each.has_news for each in plans),
    )


def _plan_one(connection: Connection, checked: CheckedSeries, rewrite: bool) -> Plan:
    rows, findings = checked.rows, list(checked.findings)
    series = series_of(connection, checked)
    v = _standing.c
    stored = select(v.change_id, v.day, v.value, v.sigma, v.observations, v.provisional)
    history = bulk.read_numbers(connection, stored.where(v.series_id == series.series_id)).sort_values("change_id")
    taken_away = history.value.isna().iloc[::-1].groupby(history.day).cummax()  # A reread's NULL voids earlier values.
    history = history[~taken_away.reindex(history.index)]
    current = history.drop_duplicates("day", keep="last")

    def among(known: pd.DataFrame) -> pd.Series:
        distinct = known[_COMPARED].drop_duplicates()
        return (rows[_COMPARED].merge(distinct, how="left", indicator=True)["_merge"] == "both").set_axis(rows.index)

    unchanged, seen = among(current), among(history)
    if len(outdated := rows[seen & ~unchanged]):
        message = StoredSeries.OUTDATED(n=len(outdated))
        findings.append(Kind.SUPERSEDED_VALUES.found(message, int(outdated.line.iloc[0])))
    news = rows[~seen].assign(series_id=series.series_id)
    revised = int(news.day.isin(history.day).sum())
    if len(news) and not rewrite:
        _protect(series, checked.quantity, rows[unchanged | ~seen], current)

    def store(change_id: int) -> None:
        bulk.copy_in(connection, reference_values, news.assign(change_id=change_id))

    added, has_news = len(news) - revised, len(news) > 0
    return Plan(added, int(seen.sum()), revised, findings, store, has_news, checked.skipped, reading=checked.reading)


def series_of(connection: Connection, checked: CheckedSeries) -> Row[Any]:
    """The series that a file's values belong to, which is made if need be.

    A name is taken only while values stand under it. Once they are undone, a series of another quantity or period
    can have it. The earlier series keeps its row, for the archive's past.
    """
    series = reference_series
    name, wanted = names.tidy(checked.name).casefold(), (checked.quantity, checked.period)
    named = connection.execute(select(series).where(series.c.name == name).order_by(series.c.series_id)).all()
    fitting = next((row for row in named if (row.quantity, row.period) == wanted), None)
    rival = next((row for row in named if row is not fitting and _has_values(connection, row)), None)
    if rival is None or (fitting and _has_values(connection, fitting)):
        new = insert(series).values(name=name, quantity=checked.quantity, period=checked.period)
        return fitting or connection.execute(new.returning(series)).one()
    if rival.period != checked.period:
        raise UnreadableError(StoredSeries.OTHER_PERIOD(name=name, period=term(rival.period)), asks_for=["series"])
    return rival


def _has_values(connection: Connection, series: Row[Any]) -> bool:
    current = func.core.reference_at(func.core.latest()).table_valued("series_id")
    return bool(connection.scalar(select(exists().where(current.c.series_id == series.series_id))))


def _protect(series: Row[Any], quantity: str, rows: pd.DataFrame, current: pd.DataFrame) -> None:
    """Raise a question if the file has another quantity or scale than the stored series, or would rewrite much of it."""
    shared = rows.merge(current, on="day", suffixes=("", "_stored"))
    changed = shared[shared.value != shared.value_stored]
    if quantity != series.quantity:
        ours, theirs = (Quantities[each.upper()]() for each in (quantity, series.quantity))
        doubt = StoredSeries.OTHER_QUANTITY(ours=ours, name=series.name, theirs=theirs)
    elif moved := _moved_scale(shared):
        doubt = moved(name=series.name)
    elif _rewrites_much(changed, len(shared), len(current)):
        doubt = StoredSeries.REWRITES_MUCH(n=len(changed), total=len(current), name=series.name)
    else:
        return
    examples = [
        StoredSeries.EXAMPLE(day=days.to_date(row["day"]), ours=row["value"], theirs=row["value_stored"])
        for row in changed.head(3).to_dict("records")
    ]
    answers = [
        Answer(StoredSeries.REWRITE(name=series.name, n=len(changed)), {"rewrite": True}),
        Answer(StoredSeries.KEEP_APART(), {"series": "another-name"}),
    ]
    line = int(changed.line.iloc[0]) if examples else None
    phrase = StoredSeries.DOUBT_WITH_EXAMPLES if examples else StoredSeries.DOUBT
    raise QuestionError(phrase(doubt=doubt, examples=examples), answers, line)


def _moved_scale(shared: pd.DataFrame) -> Phrase | None:
    """The phrase for "above" or "below" if the file's values are clearly so on most shared days; else None."""
    new, old, provisional = shared.value.abs(), shared.value_stored.abs(), shared.provisional_stored == 1
    # Zero is the same on every scale, and one small group more or less turns a provisional zero.
    telling = np.where(provisional, (new > 0) & (old > 0), (new > 0) | (old > 0))
    factor = np.where(provisional, _SAME_PROVISIONAL_SCALE, _SAME_SCALE)
    for direction, moved in ((StoredSeries.ABOVE, new > factor * old), (StoredSeries.BELOW, old > factor * new)):
        if (moved & telling).sum() > max(_SMALL_MEND, telling.sum() / 2):
            return direction
    return None


def _rewrites_much(changed: pd.DataFrame, shared: int, stored: int) -> bool:
    """Whether the file changes many final values. Provisional values are there to be revised, and do not count."""
    final = int((changed.provisional_stored == 0).sum())
    of_the_series = final > max(_SMALL_MEND, _SHARE_OF_THE_SERIES * stored)
    of_the_file = final >= _RUN_OF_VALUES and final > shared / 2
    return of_the_series or of_the_file or final > _MANY_VALUES
