"""A file's checked rows in the archive's terms: with numbers for their names, and each drawing once."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from etl.archive import registry, single_groups
from etl.content import CheckedDrawings, Identity
from etl.findings import Finding
from etl.frames import CHECKED_DRAWINGS
from etl.loading import repeats
from store.arrays.frames import Column
from store.arrays.rows import Rows
from store.tables import archive

INCOMING = CHECKED_DRAWINGS.plus(
    "Checked drawings, with the archive's numbers for their names. These are floats, so that one can be missing.",
    row=Column("int64", "The position among the checked rows."),
    observer_id=Column("float64", "The spelling of the observer's name."),
    person_id=Column("float64", "The observer that the spelling now stands for."),
    station_id=Column("float64", "The station."),
    instrument_id=Column("float64", "The instrument."),
    assembled=Column("bool", "Whether it was put together from a row for each group.", False),
    group_set=Column("float64", "The checksum of its single groups."),
)


@dataclass(frozen=True)
class Incoming:
    rows: Rows
    """`INCOMING`, without the rows that repeat or contradict an earlier row of the file."""
    identity: Identity
    findings: list[Finding]
    """The findings of the checks, and those about the rows that were left out."""
    repeats: int
    """How many rows were left out as repeats."""
    sets: single_groups.Sets
    new_names: list[str]
    """The observers' names that are new to the archive."""


def prepare(connection: Connection, checked: CheckedDrawings) -> Incoming:
    """Register the rows' names, and unite the rows that are one drawing."""
    sets = single_groups.sets(checked)
    rows = sets.drawings
    observers = registry.register(connection, archive.observers, rows.observer.tolist())
    rows = rows.assign(
        row=np.arange(len(rows)),
        observer_id=observers.ids,
        person_id=observers.stands_for,
        station_id=registry.register(connection, archive.stations, rows.station.tolist()).ids,
        instrument_id=registry.register(connection, archive.instruments, rows.instrument.tolist()).ids,
        assembled=checked.identity in (Identity.REPORT, Identity.SHARED_REPORT),
    )
    distinct = repeats.unite(INCOMING.rows(rows), checked.identity)
    findings = [*checked.findings, *distinct.findings]
    return Incoming(distinct.rows, checked.identity, findings, distinct.copies, sets, observers.new)
