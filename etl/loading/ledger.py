"""The archive's tables as the importer and the corrections use them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from sqlalchemy import Boolean, Column, Connection, Table, cast, column, func, insert, select, table

from etl.loading.frames import HISTORY, INCOMING
from store import bulk, days, locks, names, settings
from store.migrate import SCHEMA
from store.tables import archive

_revisions = archive.drawing_revisions
_NUMBERS = (
    *("drawing_id", "revision", "observer_id", "station_id", "instrument_id", "day", "minute"),
    *("groups", "spots", "quality", "second_quality"),
)
_states = table(
    "revision_states",
    *(column(declared.name, declared.type) for declared in _revisions.c),
    column("standing", Boolean),
    column("supports", Boolean),
    schema=SCHEMA,
)


def begin(connection: Connection) -> None:
    """Wait for other writers. What is read after this stays true until the transaction ends."""
    locks.hold(connection, locks.Lock.ARCHIVE)


def open_change(connection: Connection, kind: str, reason: str | None = None, **links: int) -> int:
    change = insert(archive.changes).values(kind=kind, reason=reason, author=settings.author(), **links)
    change_id: int = connection.execute(change.returning(archive.changes.c.change_id)).scalar_one()
    return change_id


def next_numbers(connection: Connection, numbered: Column[int], count: int) -> range:
    """For ids that people type. Unlike a sequence, this leaves no gap after a dry run."""
    first = (connection.scalar(select(func.max(numbered))) or 0) + 1
    return range(first, first + count)


def register(connection: Connection, registry: Table, written: pd.Series) -> pd.Series:
    """The id of each name in a table of names, to which new ones are added."""
    codes, spellings = pd.factorize(written)
    keys = [names.key(name) for name in spellings]
    listing = select(registry.c.key, registry.primary_key.columns[0])
    ids: dict[str, int] = dict(connection.execute(listing).all())
    new: dict[str, str] = {}
    for key, name in zip(keys, spellings, strict=True):
        if key not in ids:
            new.setdefault(key, name)
    if new:
        connection.execute(insert(registry), [{"key": key, "name": name} for key, name in new.items()])
        ids = dict(connection.execute(listing).all())
    return pd.Series(np.array([*(ids[key] for key in keys), np.nan])[codes], index=written.index)


def spellings(connection: Connection) -> pd.DataFrame:
    """Each spelling by `observer_id`, with the `person_id` and the `observer` that it now stands for."""
    columns = ["observer_id", "spelling", "person_id", "observer"]
    rows = connection.execute(select(func.core.observers_at(func.core.latest()).table_valued(*columns)))
    return pd.DataFrame(rows.all(), columns=columns).set_index("observer_id")


def with_ids(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    registries = {"observer": archive.observers, "station": archive.stations, "instrument": archive.instruments}
    rows = rows.assign(**{f"{name}_id": register(connection, registries[name], rows[name]) for name in registries})
    return INCOMING.of(rows.assign(person_id=rows.observer_id.map(spellings(connection).person_id)))


def history(connection: Connection, first_day: float, last_day: float) -> pd.DataFrame:
    """The revisions that count, of each drawing that was ever within those days and was not undone."""
    within = select(_revisions.c.drawing_id).where(
        _revisions.c.day.between(days.to_date(first_day), days.to_date(last_day))
    )
    flags = [state.name for state in _states.c if isinstance(state.type, Boolean)]
    wanted = [_states.c[name] for name in (*_NUMBERS, *flags)]
    rows = bulk.read_numbers(connection, select(*wanted).where(_states.c.drawing_id.in_(within)))
    rows = rows.astype(dict.fromkeys(flags, bool))
    by_drawing = rows.groupby("drawing_id")
    rows["current"] = rows.revision == by_drawing.revision.transform("max")
    rows = rows[(rows.standing | rows.current) & by_drawing.supports.transform("any")]
    # `quality_written` is left missing, and filled in by `append` where needed.
    return HISTORY.of(rows.assign(person_id=rows.observer_id.map(spellings(connection).person_id)))


def append(connection: Connection, change_id: int, added: pd.DataFrame, revised: pd.DataFrame) -> None:
    """Store new drawings and new revisions."""
    if len(revised):
        earlier = select(_revisions.c.drawing_id, _revisions.c.quality_written).order_by(_revisions.c.revision)
        ids = cast(bulk.as_ranges(revised.drawing_id), archive.imports.c.confirmed.type)
        written = dict(connection.execute(earlier.where(ids.contains(_revisions.c.drawing_id))).all())
        revised = revised.assign(
            quality_written=revised.quality_written.fillna(revised.drawing_id.map(written).astype("str"))
        )
    numbers = next_numbers(connection, _revisions.c.drawing_id, len(added))
    added = added.assign(drawing_id=numbers, revision=1, withdrawn=False)
    for rows in (added, revised):
        stamped = rows.assign(change_id=change_id, sheet=rows.sheet.where(rows.sheet != ""))
        bulk.copy_in(connection, _revisions, stamped)


def redirect(connection: Connection, change_id: int, targets: Mapping[float, float]) -> None:
    """Every spelling of each key's observer comes to stand for its value, so aliases never chain."""
    moved = spellings(connection).person_id.map(targets).dropna()
    rows = [{"observer_id": int(k), "person_id": int(v), "change_id": change_id} for k, v in moved.items()]
    connection.execute(insert(archive.observer_aliases), rows)
