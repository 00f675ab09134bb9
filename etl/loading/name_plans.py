"""Plan the loading of a list that gives the observer's name for each code of a network."""

import numpy as np
from sqlalchemy import Connection, text

from etl.archive import registry
from etl.content import CheckedNames
from etl.loading.plan import Plan
from store import names
from store.tables import archive

_EVER_ALIASED = text("SELECT observer_id FROM core.observer_aliases JOIN core.standing_changes USING (change_id)")


def plan(connection: Connection, checked: CheckedNames) -> Plan:
    """Make each code an alias of its name, unless somebody has already decided whom it stands for."""
    rows = checked.rows
    codes = registry.register(connection, archive.observers, [names.coded(c, checked.network) for c in rows.code]).ids
    undecided = ~np.isin(codes, connection.scalars(_EVER_ALIASED).all())
    person_ids = registry.register(connection, archive.observers, rows.name[undecided].tolist()).stands_for
    targets = dict(zip(codes[undecided], person_ids, strict=True))

    def store(change_id: int) -> None:
        if targets:
            registry.redirect(connection, change_id, targets)

    unchanged, skipped = len(rows) - len(targets), len(checked.findings)
    return Plan(len(targets), unchanged, 0, checked.findings, store, bool(targets), skipped, reading=checked.reading)
