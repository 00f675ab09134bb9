"""Find the earlier imports of which a file is a new version, and what it has mended since."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, text

from etl.archive import registry, statements
from etl.archive.vicinity import Spans
from etl.loading import quarantine
from etl.loading.copies import differences, likeness
from etl.loading.copies.arrivals import Arrival, Replace, Version
from etl.loading.copies.differences import NewFile
from etl.loading.copies.likeness import Likeness
from store.arrays import bulk
from store.arrays.rows import Rows
from store.connections import direct

_ROWS_TO_BE_SURE = 5  # A file of fewer may be the day's report, which is sent anew each day.
_SHARING = text("""
    SELECT change_id, sum(drawings) FROM (
        SELECT said.* FROM unnest(CAST(:ids AS int4multirange)) ids, LATERAL (
            SELECT change_id, 1 AS drawings FROM core.drawing_revisions
            WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids)
            UNION ALL SELECT origin_id, 1 FROM core.statements
            WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids) AND held AND change_id <> origin_id OFFSET 0) said
        UNION ALL SELECT change_id, upper(ids) - lower(ids)
        FROM core.imports, unnest(confirmed * CAST(:ids AS int4multirange)) ids
        WHERE confirmed && CAST(:ids AS int4multirange)
    ) held GROUP BY change_id
""")
# The imports that can be versions of a file without sharing a drawing: those with the same bytes, and those at the
# same path that have the same days or only faulty rows.
_WITHOUT_COMMON_DRAWINGS = text("""
    SELECT change_id FROM core.imports WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = :sha256)
    UNION ALL
    SELECT change_id FROM core.imports
    WHERE (place = :place OR place IS NULL AND (source = :name OR source = :last_name))
      AND (added + unchanged + revised = 0 AND quarantined BETWEEN 1 AND :rows
           OR added + unchanged + revised <= :rows AND change_id = ANY (ARRAY(
              SELECT r.change_id
              FROM unnest((SELECT CAST(:firsts AS integer[])), (SELECT CAST(:lasts AS integer[]))) span (first, last),
                   LATERAL (SELECT DISTINCT change_id FROM core.drawing_revisions
                            WHERE day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last) r)))
""")
_EARLIER = text("""
    SELECT change_id AS import_id, source, place, options, sha256, delivery_id,
           added + revised + (SELECT coalesce(sum(upper(ids) - lower(ids)), 0) FROM unnest(confirmed) ids) AS drawings,
           EXISTS (SELECT FROM core.statements WHERE origin_id = i.change_id AND change_id <> i.change_id) AS restated
    FROM core.imports i JOIN core.source_files USING (file_id)
    WHERE change_id = ANY ((SELECT CAST(:candidates AS integer[]))::integer[])
      AND change_id NOT IN (SELECT change_id FROM core.struck_changes)
    ORDER BY change_id
""")


@dataclass(frozen=True)
class _Earlier:
    """An import that may be a version of the file. `restated` says that a later change has moved or reread its rows."""

    import_id: int
    source: str
    place: str | None
    options: dict[str, Any]
    sha256: bytes
    delivery_id: int | None
    drawings: int
    restated: bool


class Search:
    """The search for one file's earlier versions."""

    def __init__(self, connection: Connection, arrival: Arrival, file: NewFile) -> None:
        self._connection, self._arrival, self._file = connection, arrival, file
        self.raised_before = quarantine.raised_before(connection, file.faulty)
        """The file's faulty rows that other imports have too, as pairs of fingerprint and import."""

    @cached_property
    def versions(self) -> list[Version]:
        """The standing imports of which the file is a version, the oldest first."""
        return self._versions(follow_other_readings=self._arrival.replace is not Replace.NEVER)

    def _versions(self, *, follow_other_readings: bool) -> list[Version]:
        known = self._file.rows.drawing_id[~np.isnan(self._file.rows.drawing_id)]
        sharing: dict[int, int] = (
            dict(self._connection.execute(_SHARING, {"ids": bulk.as_multirange(known)}).all()) if len(known) else {}
        )
        candidates = {*sharing, *(import_id for _, import_id in self.raised_before), *self._without_common_drawings()}
        if not candidates:
            return []
        earlier = [_Earlier(*row) for row in self._connection.execute(_EARLIER, {"candidates": list(candidates)})]
        found = {each.import_id: self._compare(each, sharing.get(each.import_id, 0)) for each in earlier}
        versions = {number: version for number, version in found.items() if version}
        for each in earlier if follow_other_readings else ():
            if (version := found[each.import_id]) and version.same_bytes and version.lost:
                versions = {older.import_id: older for older in self._versions_of(each, version)} | versions
        return [versions[number] for number in sorted(versions)]

    def _without_common_drawings(self) -> list[int]:
        spans = Spans.around(self._file.rows.day, 0)
        arrival = self._arrival
        parameters = {
            "name": arrival.name,
            "last_name": _last_name(arrival.name),
            "place": arrival.place,
            "sha256": arrival.sha256,
            "rows": self._file.size,
            "firsts": spans.firsts,
            "lasts": spans.lasts,
        }
        return [import_id for (import_id,) in direct.execute(self._connection, _WITHOUT_COMMON_DRAWINGS, parameters)]

    def _likeness(self, earlier: _Earlier) -> Likeness:
        arrival = self._arrival
        if earlier.options.get("sheet") != arrival.options.get("sheet"):
            return Likeness.NONE
        same_name = _last_name(earlier.source) == _last_name(arrival.name)
        same_path = earlier.place == arrival.place if earlier.place else earlier.source == arrival.name
        if earlier.sha256 == arrival.sha256:
            if same_name and (same_path or not earlier.place):
                return Likeness.BYTES
            is_dated_by_its_name = "name_pattern" in arrival.options and not same_name
            if earlier.options != arrival.options and not is_dated_by_its_name and self._is_no_coincidence(earlier):
                return Likeness.BYTES
        if not same_name:
            return Likeness.NONE
        return Likeness.PATH if same_path else Likeness.NAME

    def _is_no_coincidence(self, earlier: _Earlier) -> bool:
        """Whether equal bytes mean the same file. Two observers' logs of a spotless month can be equal to the byte."""
        rows = self._file.rows
        if (rows.groups > 0).any():
            return True
        held = statements.of_imports(self._connection, [earlier.import_id])
        is_near = held.day.between(rows.day.min(initial=np.inf) - 1, rows.day.max(initial=-np.inf) + 1)
        return bool(is_near.any()) and set(held.observer_id) == set(rows.observer_id)

    def _versions_of(self, earlier: _Earlier, version: Version) -> list[Version]:
        """The older versions of an import that is this very file, read with other options.

        Another time zone, say, can leave the file no drawing in common with those. So they are found through that
        import.
        """
        held = Rows.of(self._held_by(earlier.import_id))
        rows = held.assign(position=np.arange(len(held)), line=held.line.astype(int), assembled=held.assembled == 1)
        as_it_came = replace(self._arrival, name=earlier.source, place=earlier.place or "", options=earlier.options)
        search = Search(self._connection, as_it_came, replace(self._file, rows=rows, faulty=version.faults))
        return [
            Version(
                older.import_id,
                older.source,
                is_sure=older.is_sure and version.is_sure,
                is_a_sibling=older.is_a_sibling,
                faults=older.faults,
                lost=[(old, None) for old, _ in older.lost],
            )
            for older in search._versions(follow_other_readings=False)
            if not older.same_bytes
        ]

    def _compare(self, earlier: _Earlier, sharing: int) -> Version | None:
        """The earlier import as a version of the file, or None if it is none.

        The two have `sharing` drawings in common.
        """
        alike, arrival = self._likeness(earlier), self._arrival
        rows_now = self._file.size
        if alike is Likeness.NONE and 2 * sharing < earlier.drawings and not earlier.restated:
            return None
        if alike is Likeness.NAME and 2 * (rows_now + self._file.blanks) < earlier.drawings:
            return None
        faults = quarantine.of_import(self._connection, earlier.import_id)
        same_bytes = earlier.sha256 == arrival.sha256
        again, unrepeated = differences.repeated_faults(faults, self._file.faulty, same_bytes)
        waiting = [held for held in unrepeated if not faults[held]]
        fewest_rows = min(rows_now, earlier.drawings + len(faults))
        version = Version(
            earlier.import_id,
            earlier.source,
            same_bytes=same_bytes,
            identical=same_bytes and earlier.options == arrival.options,
            is_sure=alike >= Likeness.PATH and fewest_rows >= _ROWS_TO_BE_SURE,
            is_a_sibling=earlier.delivery_id is not None and earlier.delivery_id == arrival.delivery_id,
            faults=list(faults),
            fingerprints={new.fingerprint: old.fingerprint for old, new in again.items()},
        )
        telling = {old: new for old, new in again.items() if alike >= Likeness.PATH or not new.is_anonymous}
        if version.identical and sharing >= earlier.drawings and not waiting:
            return version if sharing or telling else None

        held = self._held_by(earlier.import_id)
        drawings = self._file.by_drawings(held)
        apart = self._file.by_group_lines(self._connection, earlier.import_id, held) or drawings
        overlap = self._file.overlap(alike, apart.shared, telling)
        still_faulty = [new for new in self._file.faulty if new.fingerprint not in version.fingerprints]
        twins = likeness.twins(overlap, apart.gone, apart.fresh + still_faulty)
        taken = set(twins.values())
        mended = likeness.twins(overlap, waiting, [new for new in drawings.fresh + still_faulty if new not in taken])
        mended |= quarantine.same_drawings(
            [held for held in waiting if held not in mended], self._file.rows, in_a_copy=True
        )
        if not likeness.is_a_copy(overlap, apart.gone + waiting, twins | mended):
            return None
        return replace(
            version,
            shares_rows=overlap.shared > 0 or same_bytes,
            lost=[(old, twins.get(old)) for old in apart.gone] + (drawings.emptied if alike else []),
            fresh=np.array([new.position for new in drawings.fresh], dtype=int),
            mended={held: new for held, new in mended.items() if not new.fault},
        )

    def _held_by(self, import_id: int) -> pd.DataFrame:
        """The drawings of an earlier import, as its rows gave them."""
        held = statements.of_imports(self._connection, [import_id])
        observer = held.observer_id.map(registry.spellings(self._connection).spelling)
        return held.assign(observer=observer, station=None, instrument=None, line=held.line.fillna(0))


def _last_name(name: str) -> str:
    return name.rpartition("/")[2]
