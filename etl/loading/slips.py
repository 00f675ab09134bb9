"""Counts that may be slips of the pen. These only warn: the method rejects nothing."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from etl.findings import Finding, Kind
from store.rows import Rows

DAYS_AROUND = 3
# Observers differ by a factor of up to three, and small counts by more.
_FACTOR = 4
_LEAST_DIFFERENCE = {"groups": 6, "spots": 60}
_FEWEST_DRAWINGS = 3


def find(connection: Connection, news: Rows, stored: Rows) -> list[Finding]:
    """Rows whose counts are far from the median of their day, taken over them and the other `stored` drawings."""
    if not len(news):
        return []
    rows = news.to_frame()
    columns = ["day", *_LEAST_DIFFERENCE]
    by_day = pd.concat([rows[columns], stored.to_frame()[columns]]).groupby("day")
    medians = by_day.median().where(by_day.count() >= _FEWEST_DRAWINGS)
    findings = {}
    for quantity, least in _LEAST_DIFFERENCE.items():
        own, usual = rows[quantity], rows.day.map(medians[quantity])
        far = (np.abs(own - usual) > least) & ((own > _FACTOR * usual) | (usual > _FACTOR * own))
        for index, row in rows[far].assign(usual=usual[far]).to_dict("index").items():
            message = f"{row[quantity]:g} {quantity} are far from the day's median, {row['usual']:g}. The row is used."
            findings[index] = Kind.FAR_FROM_OTHER_OBSERVERS.at(row, message)
    return list(findings.values())
