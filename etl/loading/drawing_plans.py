"""Plan the loading of checked drawings."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from etl.content import CheckedDrawings, Identity
from etl.findings import Finding, with_fingerprints
from etl.loading import history, ledger, matching, quarantine, repeats, slips, suspicions
from etl.loading.frames import INCOMING
from etl.loading.plan import Plan
from store.driver import driver
from store.rows import Rows

_COUNTS = "row", "sheet", "line", "person_id", "day", "groups", "spots"
_EVER_QUARANTINED = "SELECT FROM core.imports WHERE quarantined > 0 LIMIT 1"


def plan(connection: Connection, checked: CheckedDrawings, source: str | None, origin_id: int | None = None) -> Plan:
    """The rows come from a new file named `source`, or else from the earlier import `origin_id`."""
    rows, new_names = ledger.incoming(connection, checked.rows)
    distinct = repeats.settle(rows.assign(assembled=checked.identity is Identity.REPORT), checked.identity)
    stored = history.around(connection, rows.day, slips.DAYS_AROUND)
    matched = matching.match(distinct.rows, stored, checked.identity)

    news = matched.added.only(*_COUNTS).followed_by(matched.revised)
    others = stored.take(stored.current & ~stored.withdrawn & ~np.isin(stored.drawing_id, matched.revised.drawing_id))
    findings = with_fingerprints(
        [
            *checked.findings,
            *distinct.findings,
            *matched.findings,
            *slips.find(connection, news, others),
            *suspicions.similar_names(connection, matched.added, new_names),
        ]
    )
    mended = _mended(connection, distinct.rows, news, source, findings) if source else []
    if any(finding.fingerprint for finding in findings):
        findings = quarantine.without_resolved(connection, findings)

    def apply(change_id: int) -> None:
        added, revised = (rows.assign(origin_id=origin_id or change_id) for rows in (matched.added, matched.revised))
        ledger.append(connection, change_id, added, revised)
        quarantine.resolve(connection, change_id, mended)

    return Plan(
        added=len(matched.added),
        unchanged=len(matched.confirmed) + matched.outdated + distinct.copies,
        revised=len(matched.revised),
        findings=findings,
        apply=apply if len(news) or mended else None,
        skipped=checked.skipped,
        mended=len(mended),
        confirmed=matched.confirmed,
        reading=checked.reading,
    )


def _mended(connection: Connection, rows: Rows, news: Rows, source: str, findings: list[Finding]) -> list[str]:
    # Making a frame takes longer than loading a small file, so it waits until there may be a use for it.
    if not driver(connection).execute(_EVER_QUARANTINED).rowcount:
        return []
    frame = INCOMING.of(rows.to_frame(rows.row))
    return quarantine.mended_by(connection, frame, pd.Index(news.row), source, findings)
