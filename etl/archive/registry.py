"""The names of observers, stations and instruments, and whom each spelling of an observer stands for."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Table, func, insert, select, text

from etl.archive.values import Values
from store import names
from store.arrays import bulk
from store.arrays.rows import Array
from store.connections import direct
from store.tables import archive

PERSON_ID = """coalesce((SELECT a.person_id FROM core.observer_aliases a WHERE a.observer_id = r.observer_id
                          ORDER BY a.change_id DESC LIMIT 1), r.observer_id)"""
"""An SQL expression for the person whom the spelling in a row `r` now stands for."""
TABLES = {"observer": archive.observers, "station": archive.stations, "instrument": archive.instruments}
# The subquery hides how many keys there are, so that the server keeps one plan for all files.
_LOOK_UP = {
    archive.observers: text(f"""
        SELECT key, observer_id, {PERSON_ID} FROM core.observers r WHERE key = ANY ((SELECT CAST(:keys AS text[]))::text[])
    """),
    archive.stations: text("""
        SELECT key, station_id, station_id FROM core.stations WHERE key = ANY ((SELECT CAST(:keys AS text[]))::text[])
    """),
    archive.instruments: text("""
        SELECT key, instrument_id, instrument_id FROM core.instruments WHERE key = ANY ((SELECT CAST(:keys AS text[]))::text[])
    """),
}
_ALIASES = text("SELECT change_id, observer_id, person_id FROM core.observer_aliases ORDER BY change_id")


@dataclass(frozen=True)
class Registered:
    ids: Array
    """The id of each name as written; NaN for a row without a name."""
    stands_for: Array
    """Like `ids`, but a spelling that was merged into another observer has that person's id."""
    new: list[str]
    """The names that the table did not have."""


def register(connection: Connection, table: Table, written: Collection[str | None]) -> Registered:
    """Look up names in one of the `TABLES`, and add those that are new."""
    keys = {name: names.key(name) for name in dict.fromkeys(written) if name is not None}
    if not keys:
        nobody = np.full(len(written), np.nan)
        return Registered(nobody, nobody, [])

    def look_up() -> dict[str, list[int]]:
        found = direct.execute(connection, _LOOK_UP[table], {"keys": list(keys.values())})
        return {key: ids for key, *ids in found}

    known = look_up()
    new: dict[str, str] = {}
    for name, key in keys.items():
        if key not in known:
            new.setdefault(key, name)
    if new:
        bulk.copy_records(connection, table, ["key", "name"], new.items())
        known = look_up()
    positions = {name: position for position, name in enumerate([None, *keys])}
    which = np.fromiter(map(positions.get, written), np.int32, len(written))
    ids, stands_for = np.array([[np.nan, np.nan], *(known[key] for key in keys.values())]).T
    return Registered(ids[which], stands_for[which], list(new.values()))


def names_in(connection: Connection, table: Table) -> dict[int, str]:
    return dict(connection.execute(select(table.primary_key.columns[0], table.c.name)).all())


def spellings(connection: Connection) -> pd.DataFrame:
    """Each spelling by `observer_id`, with the `person_id` and the `observer` that it now stands for."""
    columns = ["observer_id", "spelling", "person_id", "observer"]
    rows = connection.execute(select(func.core.observers_at(func.core.latest()).table_valued(*columns)))
    return pd.DataFrame(rows.all(), columns=columns).set_index("observer_id")


def redirect(connection: Connection, change_id: int, targets: Mapping[float, float]) -> None:
    """Merge observers: every spelling of a key of `targets` comes to stand for its value, so aliases never chain."""
    moved = spellings(connection).person_id.map(targets).dropna()
    rows = [{"observer_id": int(k), "person_id": int(v), "change_id": change_id} for k, v in moved.items()]
    connection.execute(insert(archive.observer_aliases), rows)


class Names:
    """The registry for one operation. Each part is read when it is first needed, and not again."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._groups: dict[int, dict[int, frozenset[int]]] = {}

    def person(self, observer_id: int) -> int:
        """Whom a spelling now stands for."""
        return self._persons.get(observer_id, observer_id)

    def spellings_at(self, observer_id: int, change_id: int) -> Collection[int]:
        """The spellings that stood for the same person as `observer_id` after a change; empty if no other did."""
        in_force = bisect_right(self._aliases, change_id, key=lambda alias: alias[0])
        if in_force not in self._groups:
            members: dict[int, set[int]] = defaultdict(set)
            for spelling, person in {spelling: person for _, spelling, person in self._aliases[:in_force]}.items():
                members[person] |= {spelling, person}
            self._groups[in_force] = {each: group for group in map(frozenset, members.values()) for each in group}
        return self._groups[in_force].get(observer_id, ())

    def have_parted(self, spellings: Collection[int]) -> bool:
        """Whether spellings that were once one person now stand for several."""
        return len({self.person(spelling) for spelling in spellings}) > 1

    def with_names(self, values: Values) -> dict[str, Any]:
        """The values as a checked row has them, with `observer`, `station` and `instrument` spelt out."""
        return {**values, **{role: self._names[role].get(values.get(f"{role}_id", 0)) for role in TABLES}}

    @cached_property
    def _aliases(self) -> list[tuple[int, int, int]]:
        return [(row.change_id, row.observer_id, row.person_id) for row in self._connection.execute(_ALIASES)]

    @cached_property
    def _persons(self) -> dict[int, int]:
        return {spelling: person for _, spelling, person in self._aliases}

    @cached_property
    def _names(self) -> dict[str, dict[int, str]]:
        return {role: names_in(self._connection, table) for role, table in TABLES.items()}
