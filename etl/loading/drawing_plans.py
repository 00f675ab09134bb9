"""Plan the loading of checked drawings."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from etl.archive import single_groups, vicinity
from etl.content import CheckedDrawings
from etl.findings import with_fingerprints
from etl.loading import incoming, quarantine
from etl.loading.copies import mending
from etl.loading.copies.arrivals import Arrival
from etl.loading.copies.differences import NewFile
from etl.loading.copies.versions import Search
from etl.loading.doubts import months, sheet_doubles, similar_names
from etl.loading.placing import Placing
from etl.loading.plan import Plan
from store.arrays.rows import Rows


def plan(
    connection: Connection, checked: CheckedDrawings, arrival: Arrival, group_lines: pd.DataFrame | None = None
) -> Plan:
    """Work out what importing these drawings would change.

    `group_lines` are the file's `KEPT_GROUP_LINES`, if it has a line for each group.
    """
    file = incoming.prepare(connection, checked)
    nearby = months.surrounding(connection, file.rows.day)
    placing = Placing(connection, file, nearby)

    faults = with_fingerprints([*file.findings, *placing.refused.values()])
    faulty = [quarantine.entry_of(finding) for finding in faults if finding.fingerprint]
    search = Search(connection, arrival, NewFile(placing.rows(), faulty, checked.skipped, nearby.in_use, group_lines))
    versions = search.versions
    replaced = arrival.to_replace(versions)
    placing.follow(versions, replaced)
    if not replaced:
        placing.repeat_identical([version for version in versions if version.identical])
    warnings = placing.add_rows(replaced)

    rows = placing.outcome
    news = rows.take(rows.is_news)
    judgement = _judge(connection, news, nearby)
    doubts = [*judgement.findings, *similar_names.find(connection, news.take(news.is_new), file.new_names)]
    doubts += sheet_doubles.find(connection, rows)
    findings = with_fingerprints([*file.findings, *placing.refused.values(), *warnings, *doubts])
    mended = mending.review(connection, arrival, news, findings, search, replaced)

    def store(import_id: int) -> None:
        placing.store(import_id)
        judgement.store_verdicts(connection, import_id)
        single_groups.store(connection, import_id, file.sets.groups_of(rows.assign(origin_id=import_id)))
        quarantine.resolve(connection, import_id, mended.released)

    added = int(rows.is_new.sum())
    return Plan(
        added=added,
        unchanged=len(rows) - len(news) + file.repeats,
        revised=len(news) - added,
        findings=mended.findings,
        store=store,
        has_news=bool(len(news) or mended.released or mended.sets_rows_apart or replaced),
        skipped=checked.skipped,
        mended=len(mended.released),
        confirmed=np.setdiff1d(rows.drawing_id, news.drawing_id) if len(news) < len(rows) else (),
        reading=checked.reading,
        replaced=replaced,
        new_names=file.new_names,
    )


def _judge(connection: Connection, news: Rows, nearby: vicinity.Nearby) -> months.Judgement:
    """Look for slips and wrong months among the new and revised drawings."""
    others = nearby.in_use
    if not news.is_new.all():  # Skip withdrawn drawings, and do not set a revised one against its old values.
        is_used = (
            news.is_new
            | np.isin(news.drawing_id, others.drawing_id)
            | ~np.isin(news.drawing_id, nearby.places.drawing_id)
        )
        news, others = news.take(is_used), others.take(~np.isin(others.drawing_id, news.drawing_id))
    return months.judge(connection, news, others)
