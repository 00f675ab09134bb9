"""Plan the loading of checked drawings."""

import pandas as pd
from sqlalchemy import Connection

from etl.content import (
    CheckedDrawings,
    Identity,
)
from etl.findings import with_fingerprints
from etl.loading import ledger, matching, quarantine, repeats, suspicions
from etl.loading.plan import Plan


def plan(connection: Connection, checked: CheckedDrawings, source: str | None, origin_id: int | None = None) -> Plan:
    """The rows come from a new file named `source`, or else from the earlier import `origin_id`."""
    known_names = list(ledger.spellings(connection).spelling)
    rows = ledger.with_ids(connection, checked.rows).assign(assembled=checked.identity is Identity.REPORT)
    distinct = repeats.settle(rows, checked.identity)
    history = ledger.history(connection, *((rows.day.min(), rows.day.max()) if len(rows) else (0, -1)))
    matched = matching.match(distinct.rows, history, checked.identity)

    columns = ["sheet", "line", "day", "groups", "spots"]
    news = pd.concat([matched.added[columns], matched.revised[columns]])
    others = history[history.current & ~history.withdrawn & ~history.drawing_id.isin(matched.revised.drawing_id)]
    findings = with_fingerprints(
        [
            *checked.findings,
            *distinct.findings,
            *matched.findings,
            *suspicions.far_from_the_others(news, others),
            *suspicions.similar_names(matched.added, known_names),
        ]
    )
    mended = quarantine.mended_by(connection, distinct.rows, news.index, source, findings) if source else []

    def apply(change_id: int) -> None:
        added, revised = (rows.assign(origin_id=origin_id or change_id) for rows in (matched.added, matched.revised))
        ledger.append(connection, change_id, added, revised)
        quarantine.resolve(connection, change_id, mended)

    return Plan(
        added=len(matched.added),
        unchanged=len(matched.confirmed) + matched.outdated + distinct.copies,
        revised=len(matched.revised),
        findings=quarantine.without_resolved(connection, findings),
        apply=apply if len(news) or mended else None,
        skipped=checked.skipped,
        mended=len(mended),
        confirmed=matched.confirmed.to_numpy(),
    )
