"""Read the archive, as it stood after one change, into arrays."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from sqlalchemy import Connection, column, func, select, text

from compositor import methods
from compositor.numerics import selection
from compositor.numerics.composite import FROM_THE_START
from compositor.numerics.drawings import Drawings, Mask
from compositor.numerics.observers import spells
from compositor.numerics.recipe import Recipe
from store import days, names
from store.arrays import bulk
from store.tables import archive

_FACTS = text("SELECT * FROM core.observer_facts_at(:state)")


@dataclass(frozen=True)
class Snapshot:
    change_id: int
    drawings: Drawings
    observer_ids: tuple[int, ...]
    """The database's number for each of `drawings.observers`."""

    def digest(self, recipe: Recipe, algorithm: int | None = None) -> str:
        """A checksum of all that the algorithm, by default the newest, reads of the drawings that the recipe selects."""
        chosen = self.drawings[selection.selected(self.drawings, recipe) & ~self.drawings.left_out]
        observer = np.array(self.observer_ids)[chosen.observer]
        columns = chosen.day, observer, chosen.minute, chosen.quality, chosen.groups, chosen.spots
        # Without any hemispheres the checksum has to be that of the releases which knew of none.
        halves = () if np.isnan(chosen.groups_north).all() else (chosen.groups_north, chosen.spots_north)
        checksum = hashlib.sha256()
        for values in (*columns, chosen.station, chosen.instrument, *halves):
            checksum.update(np.nan_to_num(values.astype("<f8"), nan=-1).tobytes())
        if ((since := spells.since(chosen)) != FROM_THE_START).any():
            checksum.update(since.astype("<f8").tobytes())
        if methods.heeds_confirmations(recipe.method, algorithm):
            checksum.update(np.flatnonzero(chosen.confirmed).astype("<i8").tobytes())
        return checksum.hexdigest()


def latest_change(connection: Connection) -> int:
    return connection.scalar(select(func.max(archive.changes.c.change_id))) or 0


def _has_hemispheres(connection: Connection) -> bool:
    """Whether any drawing has hemispheres. It asks for a maximum, which the index answers even without statistics."""
    return connection.scalar(select(func.max(archive.drawing_revisions.c.groups_north))) is not None


def _confirmed(connection: Connection, state: int, drawings: Drawings) -> Mask:
    """Which drawings still have the very day and counts that a person confirmed."""
    r, changes = archive.drawing_revisions.c, archive.changes.c
    confirmations = select(changes.change_id).where(changes.kind == "confirmation", changes.change_id <= state)
    query = select(r.drawing_id, r.day, r.groups, r.spots).where(r.revision > 1, r.change_id.in_(confirmations))
    said = bulk.read_numbers(connection, query).fillna(-1)
    confirmed = np.isin(drawings.ids, said.drawing_id)
    once = drawings[confirmed]
    as_they_stand = zip(once.ids, once.day, once.groups, np.nan_to_num(once.spots, nan=-1), strict=True)
    as_confirmed = set(said.itertuples(index=False, name=None))
    confirmed[confirmed] = [counts in as_confirmed for counts in as_they_stand]
    return confirmed


def _with_facts(connection: Connection, state: int, drawings: Drawings, index: dict[int, int]) -> Drawings:
    """Fill in the drawings' `left_out` and `spell`. `index` has each person's place in `drawings.observers`."""
    left_out, spell = drawings.left_out.copy(), drawings.spell.copy()
    for fact in connection.execute(_FACTS, {"state": state}):
        within = drawings.observer == index[fact.person_id]
        within &= drawings.day >= days.to_number(fact.first_day or date.min)
        within &= drawings.day <= days.to_number(fact.last_day or date.max)
        if fact.kind == "leave-out":
            left_out |= within
        else:
            spell += within
    return replace(drawings, left_out=left_out, spell=spell)


def read(connection: Connection, change_id: int | None = None) -> Snapshot:
    """The archive after that change, by default the latest.

    What commits meanwhile has a later number, and cannot show.
    """
    state = latest_change(connection) if change_id is None else change_id
    spellings = connection.execute(
        select(func.core.observers_at(state).table_valued("observer_id", "spelling", "person_id", "observer"))
    ).all()
    people = sorted({(names.key(row.observer), row.observer, row.person_id) for row in spellings})
    index = {person_id: position for position, (_, _, person_id) in enumerate(people)}
    index_of_spelling = np.zeros(max((row.observer_id for row in spellings), default=0) + 1, dtype=np.int64)
    for row in spellings:
        index_of_spelling[row.observer_id] = index[row.person_id]

    r = func.core.revisions_at(state).table_valued(*(column(c.name, c.type) for c in archive.drawing_revisions.c)).c
    wanted = (r.drawing_id, r.day, r.observer_id, r.minute, r.quality, r.groups, r.spots, r.station_id, r.instrument_id)
    rows = bulk.read_numbers(connection, select(*wanted, r.assembled))
    if _has_hemispheres(connection):
        # Read apart, so that the drawings without hemispheres, which may be millions, send nothing more.
        with_halves = select(r.drawing_id, r.groups_north, r.spots_north).where(r.groups_north.is_not(None))
        halves = bulk.read_numbers(connection, with_halves).set_index("drawing_id").reindex(rows.drawing_id)
    else:
        halves = rows[[]].assign(groups_north=np.nan, spots_north=np.nan)
    stations = connection.execute(select(archive.stations.c.name, archive.stations.c.station_id))
    drawings = Drawings(
        ids=rows.drawing_id.to_numpy(np.int64),
        day=rows.day.to_numpy(np.int64),
        observer=index_of_spelling[rows.observer_id.to_numpy(np.int64)],
        minute=rows.minute.to_numpy(),
        quality=rows.quality.to_numpy(),
        groups=rows.groups.to_numpy(),
        spots=rows.spots.to_numpy(),
        groups_north=halves.groups_north.to_numpy(float),
        spots_north=halves.spots_north.to_numpy(float),
        assembled=rows.assembled.to_numpy(bool),
        station=rows.station_id.fillna(0).to_numpy(np.int64),
        instrument=rows.instrument_id.fillna(0).to_numpy(np.int64),
        observers=tuple(name for _, name, _ in people),
        spellings={row.spelling: index[row.person_id] for row in spellings},
        stations={row.name: row.station_id for row in stations},
    )
    drawings = replace(drawings, confirmed=_confirmed(connection, state, drawings))
    return Snapshot(state, _with_facts(connection, state, drawings, index).in_order(), tuple(index))
