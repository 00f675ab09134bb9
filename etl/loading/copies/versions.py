"""Find the earlier imports of which a file is a new version, and what it has mended since."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from psycopg.rows import class_row
from sqlalchemy import Connection

from etl.archive import registry, statements
from etl.archive.plain import SPANS, WITHIN_SPAN, Spans
from etl.findings import Kind, fields_of
from etl.loading import quarantine
from etl.loading.copies import likeness
from etl.loading.copies.arrivals import Arrival, Replace, Version
from etl.loading.copies.likeness import Entry, Likeness, Overlap, Place
from store.arrays import bulk
from store.arrays.rows import Rows
from store.connections.driver import driver

_SHIFTS_TRIED = 20
_ROWS_TO_BE_SURE = 5  # A file of fewer may be the day's report, which is sent anew each day.
_SHARING = """
    SELECT change_id, sum(drawings) FROM (
        SELECT said.* FROM unnest(%(ids)s::int4multirange) ids, LATERAL (
            SELECT change_id, 1 AS drawings FROM core.drawing_revisions
            WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids)
            UNION ALL SELECT origin_id, 1 FROM core.statements
            WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids) AND held AND change_id <> origin_id OFFSET 0) said
        UNION ALL SELECT change_id, upper(ids) - lower(ids)
        FROM core.imports, unnest(confirmed * %(ids)s::int4multirange) ids WHERE confirmed && %(ids)s::int4multirange
    ) held GROUP BY change_id
"""
# With no drawing in common, a copy has the same bytes; or it lies at the same path, and has the same days or only faults.
_WITHOUT_COMMON_DRAWINGS = f"""
    SELECT change_id FROM core.imports WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = %(sha256)b)
    UNION ALL
    SELECT change_id FROM core.imports
    WHERE (place = %(place)s OR place IS NULL AND (source = %(name)s OR source = %(last_name)s))
      AND (added + unchanged + revised = 0 AND quarantined BETWEEN 1 AND %(rows)s
           OR added + unchanged + revised <= %(rows)s AND change_id = ANY (ARRAY(
              SELECT r.change_id
              FROM {SPANS}, LATERAL (SELECT DISTINCT change_id FROM core.drawing_revisions WHERE {WITHIN_SPAN}) r)))
""".encode()
_EARLIER = """
    SELECT change_id AS import_id, source, place, options, sha256, delivery_id,
           added + revised + (SELECT coalesce(sum(upper(ids) - lower(ids)), 0) FROM unnest(confirmed) ids) AS drawings,
           EXISTS (SELECT FROM core.statements WHERE origin_id = i.change_id AND change_id <> i.change_id) AS restated
    FROM core.imports i JOIN core.source_files USING (file_id)
    WHERE change_id = ANY ((SELECT %s::integer[])::integer[]) AND change_id NOT IN (SELECT change_id FROM core.struck_changes)
    ORDER BY change_id
"""
_GROUP_LINES = "SELECT line, report, label, text FROM core.group_rows WHERE change_id = %s"


@dataclass(frozen=True)
class _Earlier:
    import_id: int
    source: str
    place: str | None
    options: dict[str, Any]
    sha256: bytes
    delivery_id: int | None
    drawings: int
    restated: bool


@dataclass(frozen=True)
class _Apart:
    """Two files' rows: the earlier places and the new lines of those that they share, and those of only one."""

    shared: pd.DataFrame
    gone: list[Entry]
    fresh: list[Entry]
    emptied: list[tuple[Entry, Entry | None]] = field(default_factory=list)


class Search:
    def __init__(
        self, connection: Connection, arrival: Arrival, rows: Rows, in_use: Rows, faulty: list[Entry], blanks: int
    ) -> None:
        """Each of `rows` has its `position`, and the `drawing_id` that it is or NaN. `in_use` has those drawings."""
        self._connection, self._arrival = connection, arrival
        self._rows, self._in_use, self._blanks = rows, in_use, blanks
        self._faulty = faulty
        self.raised_before = quarantine.raised_before(connection, self._faulty)
        """The fingerprints of its faulty rows that other imports have, each with that import."""

    @cached_property
    def versions(self) -> list[Version]:
        return self._versions(follow_other_readings=self._arrival.replace is not Replace.NEVER)

    def _versions(self, *, follow_other_readings: bool) -> list[Version]:
        raw = driver(self._connection)
        known = self._rows.drawing_id[~np.isnan(self._rows.drawing_id)]
        sharing = dict(raw.execute(_SHARING, {"ids": bulk.as_multirange(known)}).fetchall()) if len(known) else {}
        candidates = {*sharing, *(import_id for _, import_id in self.raised_before), *self._without_common_drawings()}
        if not candidates:
            return []
        with raw.cursor(row_factory=class_row(_Earlier)) as cursor:
            earlier = cursor.execute(_EARLIER, [list(candidates)]).fetchall()
        found = {each.import_id: self._compare(each, sharing.get(each.import_id, 0)) for each in earlier}
        versions = {number: version for number, version in found.items() if version}
        for each in earlier if follow_other_readings else ():
            if (version := found[each.import_id]) and version.same_bytes and version.lost:
                versions = {older.import_id: older for older in self._versions_of(each, version)} | versions
        return [versions[number] for number in sorted(versions)]

    def _without_common_drawings(self) -> list[int]:
        spans = Spans.around(self._rows.day, 0)
        arrival = self._arrival
        parameters = {
            "name": arrival.name,
            "last_name": _last_name(arrival.name),
            "place": arrival.place,
            "sha256": arrival.sha256,
            "rows": len(self._rows) + len(self._faulty),
            "firsts": spans.firsts,
            "lasts": spans.lasts,
        }
        return [import_id for (import_id,) in driver(self._connection).execute(_WITHOUT_COMMON_DRAWINGS, parameters)]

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
        return Likeness.NONE if not same_name else Likeness.PATH if same_path else Likeness.NAME

    def _is_no_coincidence(self, earlier: _Earlier) -> bool:
        """Two observers' logs of a spotless month can be equal to the byte."""
        rows = self._rows
        if (rows.groups > 0).any():
            return True
        held = statements.of_imports(self._connection, [earlier.import_id])
        is_near = held.day.between(rows.day.min(initial=np.inf) - 1, rows.day.max(initial=-np.inf) + 1)
        return bool(is_near.any()) and set(held.observer_id) == set(rows.observer_id)

    def _versions_of(self, earlier: _Earlier, version: Version) -> list[Version]:
        """Other options can leave a file no drawing in common with its older versions, which its first reading has."""
        held = Rows.of(self._held_by(earlier.import_id))
        rows = held.assign(position=np.arange(len(held)), line=held.line.astype(int), assembled=held.assembled == 1)
        as_it_came = replace(self._arrival, name=earlier.source, place=earlier.place or "", options=earlier.options)
        search = Search(self._connection, as_it_came, rows, self._in_use, version.faults, self._blanks)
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
        alike, arrival = self._likeness(earlier), self._arrival
        rows_now = len(self._rows) + len(self._faulty)
        if alike is Likeness.NONE and 2 * sharing < earlier.drawings and not earlier.restated:
            return None
        if alike is Likeness.NAME and 2 * (rows_now + self._blanks) < earlier.drawings:
            return None
        faults = quarantine.of_import(self._connection, earlier.import_id)
        same_bytes = earlier.sha256 == arrival.sha256
        again, unrepeated = _repeated(faults, self._faulty, same_bytes)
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
        drawings = self._drawings_apart(held)
        apart = drawings if arrival.group_lines is None else self._lines_apart(earlier.import_id, held, drawings)
        overlap = self._overlap(alike, apart.shared, telling)
        still_faulty = [new for new in self._faulty if new.fingerprint not in version.fingerprints]
        twins = likeness.twins(overlap, apart.gone, apart.fresh + still_faulty)
        taken = set(twins.values())
        mended = likeness.twins(overlap, waiting, [new for new in drawings.fresh + still_faulty if new not in taken])
        mended |= quarantine.same_drawings([held for held in waiting if held not in mended], self._rows, in_a_copy=True)
        if not likeness.is_a_copy(overlap, apart.gone + waiting, twins | mended):
            return None
        return replace(
            version,
            shares_rows=overlap.shared > 0 or same_bytes,
            lost=[(old, twins.get(old)) for old in apart.gone] + (drawings.emptied if alike else []),
            fresh=np.array([new.position for new in drawings.fresh], dtype=int),
            mended={held: new for held, new in mended.items() if not new.fault},
        )

    def _overlap(self, alike: Likeness, shared: pd.DataFrame, faulty_again: Mapping[Entry, Entry]) -> Overlap:
        faulty = [(*old.place, new.place[1]) for old, new in faulty_again.items()]
        shared = pd.concat([shared, pd.DataFrame(faulty, columns=shared.columns)]) if faulty else shared
        shifts = (shared.new_line - shared.line).value_counts().index[:_SHIFTS_TRIED].astype(int).tolist()
        return Overlap(
            alike, len(shared), shifts, _extent(shared, "line"), _extent(shared, "new_line"), self._filled, self._blanks
        )

    @cached_property
    def _filled(self) -> set[Place]:
        lines = self._arrival.group_lines
        sheets = self._rows.sheet if lines is None else [""] * len(lines)
        numbers = self._rows.line if lines is None else lines.line
        return {*zip(sheets, numbers.tolist(), strict=True), *(entry.place for entry in self._faulty)}

    def _drawings_apart(self, held: pd.DataFrame) -> _Apart:
        rows, with_spots = self._rows, self._in_use.drawing_id[~np.isnan(self._in_use.spots)]
        lacks_spots = np.isnan(rows.spots) & ~rows.assembled & np.isin(rows.drawing_id, with_spots)
        now = pd.DataFrame({"drawing_id": rows.drawing_id, "new_line": rows.line, "lacks_spots": lacks_spots})
        shared = held.merge(now.assign(at=np.arange(len(now))).dropna().drop_duplicates("drawing_id"), on="drawing_id")
        emptied = shared[shared.lacks_spots & shared.spots.notna()]
        in_their_place = quarantine.entries(self._rows.take(emptied["at"].to_numpy()))
        return _Apart(
            shared[["sheet", "line", "new_line"]],
            gone=_entries(held[~held.drawing_id.isin(shared.drawing_id)]),
            fresh=quarantine.entries(self._rows.take(~np.isin(self._rows.drawing_id, held.drawing_id))),
            emptied=list(zip(_entries(emptied), in_their_place, strict=True)),
        )

    def _held_by(self, import_id: int) -> pd.DataFrame:
        held = statements.of_imports(self._connection, [import_id])
        observer = held.observer_id.map(registry.spellings(self._connection).spelling)
        return held.assign(observer=observer, station=None, instrument=None, line=held.line.fillna(0))

    def _lines_apart(self, import_id: int, held: pd.DataFrame, drawings: _Apart) -> _Apart:
        """A line that is gone stands for its drawing, which may still have other lines."""
        now = self._arrival.group_lines
        assert now is not None
        found = driver(self._connection).execute(_GROUP_LINES, [import_id]).fetchall()
        if not found:
            return drawings
        before = pd.DataFrame(found, columns=["line", "report", "label", "text"]).assign(sheet="")
        before["first_line"] = before.groupby("report").line.transform("min")
        # A line that another has replaced is out of its drawing already.
        kept = pd.concat([now, now.dropna(subset="replaces").assign(text=now.replaces)])
        shared = before.merge(kept[["text", "line"]].rename(columns={"line": "new_line"}), on="text")
        gone = before[~before.text.isin(kept.text)]
        drawing_at = held.drop_duplicates("line").set_index("line").drawing_id
        return _Apart(
            shared[["sheet", "line", "new_line"]],
            gone=_line_entries(gone.assign(drawing_id=gone.first_line.map(drawing_at))),
            fresh=_line_entries(now[~now.text.isin(before.text)].assign(drawing_id=np.nan)),
        )


def _extent(shared: pd.DataFrame, line: str) -> tuple[Place, Place] | None:
    if shared.empty:
        return None
    first, last = shared.sort_values(["sheet", line])[["sheet", line]].iloc[[0, -1]].to_numpy()
    return (first[0], int(first[1])), (last[0], int(last[1]))


def _repeated(
    faults: Mapping[Entry, bool], faulty: list[Entry], same_bytes: bool
) -> tuple[dict[Entry, Entry], list[Entry]]:
    """The earlier faulty rows that the new file has again, each with its copy; and the others."""
    alike = defaultdict(list)
    for new in reversed(faulty):
        alike[new.cells, new.fields.get("zone")].append(new)
    by_fingerprint = {new.fingerprint: new for new in faulty}
    again = {}
    for old in faults:
        if not old.fields and old.fingerprint in by_fingerprint:  # Only a note is left of a row mended before.
            again[old] = by_fingerprint[old.fingerprint]
        elif copies := alike[old.cells, old.fields.get("zone")]:
            again[old] = copies.pop()
    if same_bytes:  # Other options give a row other values. A date that a person mended may then mean another day.
        taken = set(again.values())
        by_line = {(new.place, new.fault): new for new in faulty if new not in taken}
        for old in (old for old in faults if old not in again and old.fault not in (Kind.BAD_DATE, Kind.NO_DATE)):
            if copy := by_line.pop((old.place, old.fault), None):
                again[old] = copy
    return again, [old for old in faults if old not in again]


def _entries(held: pd.DataFrame) -> list[Entry]:
    rows = Rows.of(held).records()
    return [Entry((row["sheet"], int(row["line"])), fields_of(row), int(row["drawing_id"])) for row in rows]


def _line_entries(lines: pd.DataFrame) -> list[Entry]:
    """A mend changes either the report that a line belongs to, or its label."""
    return [
        Entry(
            ("", int(row["line"])),
            {"observer": row["report"], "groups": row["label"], "text": row["text"]},
            None if pd.isna(row["drawing_id"]) else int(row["drawing_id"]),
        )
        for row in lines.to_dict("records")
    ]


def _last_name(name: str) -> str:
    return name.rpartition("/")[2]
