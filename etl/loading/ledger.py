"""The archive's tables as the importer and the corrections use them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Column, Connection, Table, func, insert, select

from etl.loading.frames import INCOMING
from store import bulk, locks, names, settings
from store.driver import driver
from store.rows import Array, Rows, is_missing
from store.tables import archive

# What every imported file needs is plain SQL, past SQLAlchemy: building a statement takes longer than running it.
_OPEN_CHANGE = """
    INSERT INTO core.changes (kind, reason, author, undoes, rests_on) VALUES (%s, %s, %s, %s, %s) RETURNING change_id
"""
PERSON_ID = """coalesce((SELECT a.person_id FROM core.observer_aliases a WHERE a.observer_id = r.observer_id
                          ORDER BY a.change_id DESC LIMIT 1), r.observer_id)"""
"""Whom the spelling of a row `r` now stands for."""
_QUALITIES_WRITTEN = """
    SELECT drawing_id, quality_written FROM core.drawing_revisions
    WHERE drawing_id = ANY (%s::integer[]) ORDER BY revision
"""
_LOOK_UP = {
    archive.observers: f"SELECT key, observer_id, {PERSON_ID} FROM core.observers r WHERE key = ANY (%s)",
    archive.stations: "SELECT key, station_id, station_id FROM core.stations WHERE key = ANY (%s)",
    archive.instruments: "SELECT key, instrument_id, instrument_id FROM core.instruments WHERE key = ANY (%s)",
}
_revisions = archive.drawing_revisions


def begin(connection: Connection) -> None:
    """Wait for other writers. What is read after this stays true until the transaction ends."""
    locks.hold(connection, locks.Lock.ARCHIVE)


def open_change(
    connection: Connection, kind: str, reason: str | None = None, undoes: int | None = None, rests_on: int | None = None
) -> int:
    [(change_id,)] = driver(connection).execute(_OPEN_CHANGE, (kind, reason, settings.author(), undoes, rests_on))
    return int(change_id)


def next_numbers(connection: Connection, numbered: Column[int], count: int) -> range:
    """For ids that people type. Unlike a sequence, this leaves no gap after a dry run."""
    query = f"SELECT coalesce(max({numbered.name}), 0) + 1 FROM {numbered.table.fullname}"
    [(first,)] = driver(connection).execute(query.encode())
    return range(first, first + count)


@dataclass(frozen=True)
class Registered:
    ids: Array
    """For each name as written; NaN where there is none."""
    stands_for: Array
    """The same, but an observer's alias has the person's id."""
    new: list[str]


def register(connection: Connection, registry: Table, written: Collection[str | None]) -> Registered:
    """Find names in a table of names, to which new ones are added."""
    keys = {name: names.key(name) for name in dict.fromkeys(written) if name is not None}

    def look_up() -> dict[str, list[int]]:
        found = driver(connection).execute(_LOOK_UP[registry].encode(), [list(keys.values())]).fetchall()
        return {key: ids for key, *ids in found}

    known = look_up() if keys else {}
    new: dict[str, str] = {}
    for name, key in keys.items():
        if key not in known:
            new.setdefault(key, name)
    if new:
        bulk.copy_records(connection, registry, ["key", "name"], new.items())
        known = look_up()
    positions = {name: position for position, name in enumerate([None, *keys])}
    which = np.fromiter(map(positions.get, written), np.int32, len(written))
    ids, stands_for = np.array([[np.nan, np.nan], *(known[key] for key in keys.values())]).T
    return Registered(ids[which], stands_for[which], list(new.values()))


def names_in(connection: Connection, registry: Table) -> dict[int, str]:
    return dict(connection.execute(select(registry.primary_key.columns[0], registry.c.name)).all())


def spellings(connection: Connection) -> pd.DataFrame:
    """Each spelling by `observer_id`, with the `person_id` and the `observer` that it now stands for."""
    columns = ["observer_id", "spelling", "person_id", "observer"]
    rows = connection.execute(select(func.core.observers_at(func.core.latest()).table_valued(*columns)))
    return pd.DataFrame(rows.all(), columns=columns).set_index("observer_id")


def persons(connection: Connection, observer_ids: Array) -> Array:
    """Whom each spelling now stands for."""
    distinct, which = np.unique(observer_ids, return_inverse=True)
    query = f"SELECT {PERSON_ID} FROM unnest(%s::integer[]) r (observer_id) ORDER BY r.observer_id"
    found = driver(connection).execute(query.encode(), [bulk.as_array(distinct.tolist())]).fetchall()
    return np.array([person_id for (person_id,) in found], dtype=float)[which]


def incoming(connection: Connection, rows: Rows) -> tuple[Rows, list[str]]:
    """Checked drawings as `INCOMING` rows, and the observers' names that are new to the archive."""
    observers = register(connection, archive.observers, rows.observer.tolist())
    rows = rows.assign(
        row=np.arange(len(rows)),
        observer_id=observers.ids,
        person_id=observers.stands_for,
        station_id=register(connection, archive.stations, rows.station.tolist()).ids,
        instrument_id=register(connection, archive.instruments, rows.instrument.tolist()).ids,
    )
    return INCOMING.rows(rows), observers.new


def numbered(connection: Connection, added: Rows) -> Rows:
    """New drawings, each with the `drawing_id` that is to be its own."""
    numbers = next_numbers(connection, _revisions.c.drawing_id, len(added)) if len(added) else range(0)
    return added.assign(drawing_id=np.arange(numbers.start, numbers.stop))


def append(connection: Connection, change_id: int, added: Rows | pd.DataFrame, revised: Rows | pd.DataFrame) -> None:
    """Store new drawings, which are `numbered`, and new revisions."""

    def store(rows: Rows) -> None:
        sheet = np.where(rows.sheet == "", np.array(None), rows.sheet)
        bulk.copy_in(connection, _revisions, rows.assign(change_id=change_id, sheet=sheet))

    if len(added):
        store(Rows.of(added).assign(revision=1, withdrawn=False))
    if len(revised):
        store(_with_quality_as_written(connection, Rows.of(revised)))


def _with_quality_as_written(connection: Connection, revised: Rows) -> Rows:
    """Where a revision does not say how the seeing was written, the one before does."""
    ids = revised.drawing_id.tolist()
    written = dict(driver(connection).execute(_QUALITIES_WRITTEN, [bulk.as_array(ids)]).fetchall())
    before = np.array([written.get(drawing_id) for drawing_id in ids], dtype=object)
    given = revised.quality_written
    return revised.assign(quality_written=np.where(is_missing(given), before, given))


def redirect(connection: Connection, change_id: int, targets: Mapping[float, float]) -> None:
    """Every spelling of each key's observer comes to stand for its value, so aliases never chain."""
    moved = spellings(connection).person_id.map(targets).dropna()
    rows = [{"observer_id": int(k), "person_id": int(v), "change_id": change_id} for k, v in moved.items()]
    connection.execute(insert(archive.observer_aliases), rows)
