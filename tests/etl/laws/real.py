"""The real archive, worked in this process and seen through its public views, in the model's terms."""

from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from etl.importing import import_paths
from store.connections.driver import driver
from store.database import Database

CELLS = "observer", "day", "time", "quality", "groups", "spots", "group_halves", "spot_halves", "single_groups"
_DRAWINGS = """
    SELECT drawing_id, observer, day::text, left(time::text, 5), quality, groups, spots,
           groups_north, groups_south, spots_north, spots_south FROM drawings
"""
_GROUPS = "SELECT drawing_id, latitude, spots FROM sunspot_groups"
_QUARANTINE = "SELECT finding_id, fields FROM quarantine ORDER BY finding_id"
_STATE = "SELECT coalesce(max(change_id), 0) FROM core.changes"
_PAST = "SELECT d::text FROM drawings_at(%s) d ORDER BY drawing_id"


@dataclass(frozen=True)
class Snapshot:
    drawings: dict
    """By id, the values of `CELLS`."""
    quarantine: Counter

    def without_ids(self):
        return sorted(map(repr, self.drawings.values())), self.quarantine


def shown(cells):
    """A drawing as it is compared. A spotless Sun's halves go without saying."""
    cells = cells | {"single_groups": sorted(cells.get("single_groups") or ()) or None}
    return tuple(None if "halves" in name and cells["groups"] == 0 else cells.get(name) for name in CELLS)


class RealArchive(Database):
    """It keeps one connection, since opening one takes longer than most steps do."""

    def __init__(self, settings, folder):
        super().__init__(settings)
        self.folder = folder
        self._cleanup = ExitStack()
        self._kept = self._cleanup.enter_context(super().connection())

    @contextmanager
    def connection(self, watched=True):
        yield self._kept

    def close(self):
        self._cleanup.close()

    def do(self, operation, *arguments):
        with self.transaction() as connection:
            return operation(connection, *arguments)

    def load(self, *files, replace=False):
        return list(self.load_in_turn(*files, replace=replace))

    def load_in_turn(self, *files, replace=False):
        """One delivery. Each file is stored by the time that its report is given, and the next one is not."""
        for report in import_paths(
            self, [file.write(self.folder) for file in files], files[0].options, replace=replace
        ):
            assert report.refused is None
            yield report

    def rows(self, query, *parameters):
        with self._kept.begin():
            return driver(self._kept).execute(query, parameters).fetchall()

    def state(self):
        return self.rows(_STATE)[0][0]

    def spellings(self):
        return {name for (name,) in self.rows("SELECT name FROM core.observers")}

    def drawings_at(self, state):
        return self.rows(_PAST, state)

    def scans(self):
        """By import, the scan's drawing."""
        return dict(self.rows("SELECT import_id, drawing_id FROM scans"))

    def quarantine(self):
        """By observer, day, time, groups and spots, a waiting row's `finding_id`."""
        return {_name(fields): finding_id for finding_id, fields in self.rows(_QUARANTINE)}

    def snapshot(self):
        groups, drawings = {}, {}
        for number, latitude, spots in self.rows(_GROUPS):
            groups.setdefault(number, []).append((int(latitude), spots))
        for number, *cells, north, south, spots_north, spots_south in self.rows(_DRAWINGS):
            halves = [None if None in pair else pair for pair in ((north, south), (spots_north, spots_south))]
            assert number not in drawings
            drawings[number] = shown(dict(zip(CELLS, [*cells, *halves, groups.get(number)], strict=True)))
        return Snapshot(drawings, Counter(_name(fields) for _, fields in self.rows(_QUARANTINE)))


def _name(fields):
    counts = (int(fields[name]) if name in fields else None for name in ("groups", "spots"))
    return fields["observer"], fields["day"], fields.get("time"), *counts
