"""Which rows a new file shares with an earlier import, and which rows only one of the two has."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from sqlalchemy import Connection, text

from etl.findings import Kind, fields_of
from etl.loading import quarantine
from etl.loading.copies.likeness import Entry, Likeness, Overlap, Place
from store.arrays.rows import Rows

_SHIFTS_TRIED = 20
_GROUP_LINES = text("SELECT line, report, label, text FROM core.group_rows WHERE change_id = :import_id")


@dataclass(frozen=True)
class Difference:
    shared: pd.DataFrame
    """The rows that both files have: the `sheet` and `line` in the earlier file, and the `new_line`."""
    gone: list[Entry]
    """The rows that only the earlier file has."""
    fresh: list[Entry]
    """The rows that only the new file has."""
    emptied: list[tuple[Entry, Entry | None]] = field(default_factory=list)
    """Earlier rows with a count of spots, each with the new file's row that leaves the spots blank."""


@dataclass(frozen=True)
class NewFile:
    """The rows of the file that is being imported."""

    rows: Rows
    """The sound rows, each with its `position` in the file and its `drawing_id`, which is NaN for a new drawing."""
    faulty: list[Entry]
    blanks: int
    """How many rows hold no observation."""
    in_use: Rows
    """The archive's drawings in use on the file's days."""
    group_lines: pd.DataFrame | None
    """The file's `KEPT_GROUP_LINES`, if it has a line for each group."""

    @property
    def size(self) -> int:
        """How many rows hold an observation, sound or faulty."""
        return len(self.rows) + len(self.faulty)

    def overlap(self, alike: Likeness, shared: pd.DataFrame, faulty_again: Mapping[Entry, Entry]) -> Overlap:
        """How this file lies over the earlier one, from the sound rows and the faulty rows that both have."""
        faulty = [(*old.place, new.place[1]) for old, new in faulty_again.items()]
        shared = pd.concat([shared, pd.DataFrame(faulty, columns=shared.columns)]) if faulty else shared
        shifts = (shared.new_line - shared.line).value_counts().index[:_SHIFTS_TRIED].astype(int).tolist()
        return Overlap(
            alike, len(shared), shifts, _extent(shared, "line"), _extent(shared, "new_line"), self._filled, self.blanks
        )

    @cached_property
    def _filled(self) -> set[Place]:
        """The sheets and lines at which the file has a row."""
        lines = self.group_lines
        sheets = self.rows.sheet if lines is None else [""] * len(lines)
        numbers = self.rows.line if lines is None else lines.line
        return {*zip(sheets, numbers.tolist(), strict=True), *(entry.place for entry in self.faulty)}

    def by_drawings(self, held: pd.DataFrame) -> Difference:
        """Compare the file's rows with the drawings that an earlier import `held`."""
        rows, with_spots = self.rows, self.in_use.drawing_id[~np.isnan(self.in_use.spots)]
        lacks_spots = np.isnan(rows.spots) & ~rows.assembled & np.isin(rows.drawing_id, with_spots)
        now = pd.DataFrame({"drawing_id": rows.drawing_id, "new_line": rows.line, "lacks_spots": lacks_spots})
        shared = held.merge(now.assign(at=np.arange(len(now))).dropna().drop_duplicates("drawing_id"), on="drawing_id")
        emptied = shared[shared.lacks_spots & shared.spots.notna()]
        in_their_place = quarantine.entries(self.rows.take(emptied["at"].to_numpy()))
        return Difference(
            shared[["sheet", "line", "new_line"]],
            gone=_entries(held[~held.drawing_id.isin(shared.drawing_id)]),
            fresh=quarantine.entries(self.rows.take(~np.isin(self.rows.drawing_id, held.drawing_id))),
            emptied=list(zip(_entries(emptied), in_their_place, strict=True)),
        )

    def by_group_lines(self, connection: Connection, import_id: int, held: pd.DataFrame) -> Difference | None:
        """Compare the two files line by line. None unless both have a line for each group.

        A line that is gone is given its drawing's id, though the drawing may still have other lines.
        """
        now = self.group_lines
        if now is None or not (found := connection.execute(_GROUP_LINES, {"import_id": import_id}).all()):
            return None
        before = pd.DataFrame(found, columns=["line", "report", "label", "text"]).assign(sheet="")
        before["first_line"] = before.groupby("report").line.transform("min")
        # A line that another has replaced is out of its drawing already.
        kept = pd.concat([now, now.dropna(subset="replaces").assign(text=now.replaces)])
        shared = before.merge(kept[["text", "line"]].rename(columns={"line": "new_line"}), on="text")
        gone = before[~before.text.isin(kept.text)]
        drawing_at = held.drop_duplicates("line").set_index("line").drawing_id
        return Difference(
            shared[["sheet", "line", "new_line"]],
            gone=_line_entries(gone.assign(drawing_id=gone.first_line.map(drawing_at))),
            fresh=_line_entries(now[~now.text.isin(before.text)].assign(drawing_id=np.nan)),
        )


def _extent(shared: pd.DataFrame, line: str) -> tuple[Place, Place] | None:
    if shared.empty:
        return None
    first, last = shared.sort_values(["sheet", line])[["sheet", line]].iloc[[0, -1]].to_numpy()
    return (first[0], int(first[1])), (last[0], int(last[1]))


def repeated_faults(
    faults: Mapping[Entry, bool], faulty: list[Entry], same_bytes: bool
) -> tuple[dict[Entry, Entry], list[Entry]]:
    """The earlier faulty rows that the new file has again, each with its copy; and the earlier ones that it has not."""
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
    """Lines of groups as entries, with the report as the observer and the label as the groups.

    A mend changes one of those two, so `likeness.twins` finds a mended line as it finds a mended row.
    """
    return [
        Entry(
            ("", int(row["line"])),
            {"observer": row["report"], "groups": row["label"], "text": row["text"]},
            None if pd.isna(row["drawing_id"]) else int(row["drawing_id"]),
        )
        for row in lines.to_dict("records")
    ]
