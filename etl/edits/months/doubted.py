"""A month in doubt: the evidence against it, and a person's word that it is right."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from sqlalchemy import Connection, text

from etl.archive import ledger
from etl.archive.draft import Draft
from etl.edits.months import grid
from etl.edits.months.grid import Month
from etl.loading.doubts import fitting, months
from etl.wording.archive.months import MovedMonths
from store import days, sayings
from store.errors import SunspotError

_IN_DOUBT = text("""
    SELECT v.drawing_id, v.day, r.groups, r.spots, o.person_id, v.better_month, f.finding_id, f.message, f.said
    FROM unnest(CAST(:ids AS integer[])) wanted,
         LATERAL (SELECT * FROM core.month_doubts_at(core.latest()) WHERE drawing_id = wanted OFFSET 0) v,
         LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = wanted OFFSET 0) r,
         core.findings f, core.observers_at(core.latest()) o
    WHERE (f.drawing_id, f.change_id) = (v.found_at, v.change_id) AND o.observer_id = r.observer_id
    ORDER BY v.day, r.minute
""")


@dataclass(frozen=True)
class Day:
    """One drawing, beside the sunspot numbers that others give for its day of both months."""

    day: int
    groups: int
    spots: int | None
    sunspot_number: int | None
    others: int | None
    others_in_the_better_month: int | None


@dataclass(frozen=True)
class DoubtedMonth:
    month: Month
    finding_id: int
    message: str
    better: date
    days: list[Day]
    token: str


def find(connection: Connection, month: Month) -> DoubtedMonth | None:
    rows = connection.execute(_IN_DOUBT, {"ids": grid.drawing_ids(connection, month)}).all()
    if not rows:
        return None
    latest = max(rows, key=lambda row: row.finding_id)
    both = days.month_number(np.array([days.to_number(month.first), days.to_number(latest.better_month)]))
    counted = np.where(np.isin(np.arange(1, fitting.DAYS + 1), [row.day.day for row in rows]), 1.0, np.nan)
    seen = fitting.testimony(months.witnesses_of(connection, both), np.full(2, latest.person_id), both, counted)
    evidence = []
    for row in rows:
        here, there = (None if np.isnan(number) else round(number) for number in seen[:, row.day.day - 1])
        own = None if row.spots is None else 10 * row.groups + row.spots
        evidence.append(Day(row.day.day, row.groups, row.spots, own, here, there))
    message = sayings.from_json(latest.said, latest.message)
    return DoubtedMonth(month, latest.finding_id, message, latest.better_month, evidence, grid.token(connection, month))


def confirm(connection: Connection, month: Month, reason: str) -> int:
    """Vouch for all of the month's drawings that are in doubt, in one change. Returns how many they are."""
    ledger.begin(connection)
    doubted = connection.scalars(_IN_DOUBT, {"ids": grid.drawing_ids(connection, month)}).all()
    if not doubted:
        raise SunspotError(MovedMonths.NOT_IN_DOUBT(observer=month.observer, month=month.first))
    draft = Draft(connection)
    again = {each: replace(each.stored, number=each.stored.number + 1) for each in draft.load(doubted) if each.stored}
    draft.store_revisions(ledger.open_change(connection, "confirmation", reason), again)
    return len(again)
