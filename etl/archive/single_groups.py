"""Store a drawing's single groups.

The checksum of the groups is one of the drawing's values, `group_set`. So a set of groups is revised, superseded and
restored like any other value.
"""

import functools
import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection, text

from etl.content import CheckedDrawings
from store.arrays import bulk
from store.arrays.rows import Array, Rows, join
from store.tables import archive

_NUMBERS = "spots", "latitude", "central_meridian_distance", "area"
_TEXTS = "hemisphere", "group_class", "region"
_KEY = [column.name for column in archive.single_groups.primary_key if column.name != "change_id"]
_OF_A_GROUP = ", ".join(
    column.name for column in archive.single_groups.c if column.name not in ("drawing_id", "change_id")
)
_COPY = text(f"""
    INSERT INTO core.single_groups (drawing_id, change_id, {_OF_A_GROUP})
    SELECT :target, :change_id, {_OF_A_GROUP} FROM core.single_groups WHERE drawing_id = :source AND group_set = :group_set
    ON CONFLICT DO NOTHING
""")


@dataclass(frozen=True)
class Sets:
    drawings: Rows
    """`CHECKED_DRAWINGS`, each with its `group_set` if it has groups."""
    groups: Rows | None
    """`CHECKED_GROUPS`, each with its `group_set` and a `number` in that set which ignores the file's order."""

    def groups_of(self, drawings: Rows) -> list[Rows]:
        """The groups of these drawings, as parts for `store`.

        Each drawing needs `row`, `drawing_id` and `origin_id`.
        """
        if self.groups is None:
            return []
        group, drawing = join(self.groups.row, drawings.row)
        groups = self.groups.take(group)
        origin_id = np.where(np.isnan(groups.origin_id), drawings.origin_id[drawing], groups.origin_id)
        return [groups.assign(drawing_id=drawings.drawing_id[drawing], origin_id=origin_id)]


def sets(checked: CheckedDrawings) -> Sets:
    """Give each checked drawing the checksum of its groups."""
    groups = checked.groups
    if groups is None or not len(groups):
        return Sets(checked.rows, None)
    checksums = _checksums(groups)
    order = np.lexsort((checksums, groups.row))
    groups = groups.take(order)
    rows, starts, sizes = np.unique(groups.row, return_index=True, return_counts=True)
    group_set = np.full(len(checked.rows), np.nan)
    group_set[rows] = np.add.reduceat(checksums[order], starts) >> np.uint64(33)
    number = np.arange(len(groups)) - starts.repeat(sizes) + 1
    return Sets(checked.rows.assign(group_set=group_set), groups.assign(group_set=group_set[groups.row], number=number))


def checksum(groups: Rows) -> int:
    """The `group_set` of these groups, which are all of one drawing."""
    return int(_checksums(groups).sum() >> np.uint64(33))


def store(connection: Connection, change_id: int, parts: list[Rows]) -> None:
    if parts:
        groups = Rows({name: np.concatenate([part[name] for part in parts]) for name in parts[0].columns})
        groups = groups.take(~groups.only(*_KEY).to_frame().duplicated().to_numpy())
        sheet = np.where(groups.sheet == "", np.array(None), groups.sheet)
        bulk.copy_in(connection, archive.single_groups, groups.assign(change_id=change_id, sheet=sheet))


def copy(connection: Connection, change_id: int, group_set: int, source: int | None, target: int | None) -> None:
    """Give a set of the drawing `source` to the drawing `target` too."""
    connection.execute(_COPY, {"change_id": change_id, "group_set": group_set, "source": source, "target": target})


def _checksums(groups: Rows) -> Array:
    """A checksum for each group. The sums of these are stored, so the formula must never change."""
    columns = [np.nan_to_num(groups[name] + 0.0, nan=np.inf).view(np.uint64) for name in _NUMBERS]
    for name in _TEXTS:
        codes, texts = pd.factorize(groups[name])  # A missing text has the code -1, and so the last checksum.
        columns.append(np.array([*(zlib.crc32(text.encode()) for text in texts), 0], dtype=np.uint64)[codes])
    mixed = functools.reduce(_mixed, columns, np.zeros(len(groups), dtype=np.uint64))
    # Older archives stored no Carrington longitudes, so an unknown one must leave the checksum as it is.
    carrington = groups.carrington_longitude + 0.0
    return np.where(np.isnan(carrington), mixed, _mixed(mixed, carrington.view(np.uint64)))


def _mixed(checksums: Array, column: Array) -> Array:
    """Fold one more column into the checksums, with the mixing step of SplitMix64."""
    mixed: Array = (checksums ^ column) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return mixed
