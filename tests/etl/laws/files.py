"""The model's rows as real files, and what Hypothesis may put into them.

There are few observers, days, times and counts, so that rows keep meeting each other.
"""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from hypothesis import strategies as st

from etl.options import ImportOptions
from tests.etl.laws.rows import PLACE, counted, given, pick
from tests.etl.samples import usaf_row

OBSERVERS = "A", "B", "C"
TELESCOPE, BYSTANDER = "LEAR (USAF)", "Z"
DAYS = "2018-01-01", "2018-01-02", "2018-01-03"
TIMES = "10:00", "14:00"
GROUPS = (10, 2), (20, 4), (-10, 3), (-20, None)  # Latitude and spots.
_BALLAST = 6

observers = st.sampled_from("AAABBC")
days = st.sampled_from([DAYS[0], *DAYS[:2], *DAYS])
times = st.sampled_from([None, None, TIMES[0], *TIMES])
COUNTS = [
    {"groups": 2, "spots": 6},
    {"groups": 3, "spots": 6},
    {"groups": 2, "spots": 9},
    {"groups": 5, "spots": 40},
    {"groups": 0, "spots": 0},
    {"groups": 2},
    {"groups": 7},
    {"groups": 2, "spots": 6, "group_halves": (1, 1)},
    {"groups": 2, "spots": 6, "group_halves": (1, 1), "spot_halves": (2, 4)},
    {"groups": 3, "spots": 6, "group_halves": (2, 1), "spot_halves": (3, 3)},
]
counts = st.sampled_from(COUNTS)
counts_or_a_slip = st.sampled_from([*COUNTS, {"groups": 3, "spots": 1}, {"groups": 0, "spots": 6}])
qualities = st.sampled_from([None, None, 3, 4])
sets_of_groups = st.frozensets(st.sampled_from(GROUPS), min_size=1, max_size=3)


def row(observer, day, time, counts, quality=None):
    cells = {"observer": observer, "day": day, "time": time, "quality": quality}
    return {name: value for name, value in cells.items() if value} | counts


ROWS = {
    "drawings": st.builds(row, observers, days, times, counts_or_a_slip, qualities),
    "groups": st.builds(row, observers, days, times, sets_of_groups.map(counted)),
    "usaf": st.builds(
        row,
        st.just(TELESCOPE),
        st.sampled_from(DAYS[:2]),
        st.just(TIMES[0]),
        sets_of_groups.map(counted),
        st.just(3),
    ),
}


def _contents(layout):
    unique_by = None if layout == "drawings" else lambda row: pick(row, PLACE)
    return st.tuples(st.just(layout), st.lists(ROWS[layout], min_size=1, max_size=3, unique_by=unique_by))


contents = st.sampled_from(["drawings"] * 4 + ["groups", "usaf"]).flatmap(_contents)
mendings = st.one_of(
    st.fixed_dictionaries({"observer": observers}),
    st.fixed_dictionaries({"day": days}),
    st.fixed_dictionaries({"time": times}),
    st.fixed_dictionaries({"quality": qualities}),
    st.fixed_dictionaries({"counts": counts_or_a_slip, "single_groups": sets_of_groups}),
    st.fixed_dictionaries({"counts": counts, "single_groups": sets_of_groups}),
    st.none(),
)
"""A change to one row of a file. None deletes the row."""


@dataclass(frozen=True)
class File:
    """One version of a file. All the versions of a file have its number, and so its name and its ballast."""

    number: int
    layout: str
    rows: list = field(default_factory=list)

    def __str__(self):
        lines = [line.strip().rstrip(",") for row in self.rows for line in _LAYOUTS[self.layout][1](row)]
        return f"{self.name} ({self.layout}: {' | '.join(lines)})"

    @property
    def name(self):
        return f"{self.number}.txt" if self.layout == "usaf" else f"{self.number}.csv"

    @property
    def options(self):
        return ImportOptions(rows="groups") if self.layout == "groups" else ImportOptions()

    @property
    def with_ballast(self):
        """Rows on days that no other file has. They show beyond doubt which files are versions of each other."""
        if self.layout == "usaf":
            return self.rows
        days = [str(date(2001, 1, 1) + timedelta(self.number * _BALLAST + n)) for n in range(_BALLAST)]
        counts = counted(GROUPS[:2]) if self.layout == "groups" else COUNTS[0]
        first, *rest = [row(BYSTANDER, day, None, counts) for day in days]
        return [first, *self.rows, *rest]

    def mended(self, at, change):
        rows = list(self.rows)
        at %= len(rows)
        if change is None:
            del rows[at]
        elif "counts" in change:
            counts = change["counts"] if self.layout == "drawings" else counted(change["single_groups"])
            rows[at] = given(rows[at], [*PLACE, "quality"]) | counts
        elif self.layout == "drawings" or ("quality" not in change and (self.layout == "groups" or "day" in change)):
            rows[at] = {
                name: value for name, value in (rows[at] | change).items() if value is not None or name == "spots"
            }
        return replace(self, rows=rows)

    def write(self, folder):
        header, lines_of = _LAYOUTS[self.layout]
        (folder / self.name).write_text(header + "".join(line for row in self.with_ballast for line in lines_of(row)))
        return folder / self.name


def as_typed(cells):
    """As a person or a file writes them."""
    written = {name: "" if value is None else str(value) for name, value in cells.items() if "halves" not in name}
    for name, total in (("group_halves", "groups"), ("spot_halves", "spots")):
        if name in cells:
            written[f"{total}_north"], written[f"{total}_south"] = map(str, cells[name])
    return written


_COLUMNS = *PLACE, "quality", "groups", "spots", "groups_north", "groups_south", "spots_north", "spots_south"


def _drawing_lines(row):
    return [",".join(as_typed(row).get(name, "") for name in _COLUMNS) + "\n"]


def _group_lines(row):
    place = ",".join(row.get(name, "") for name in PLACE)
    return [f"{place},{spots or ''},{_side(latitude)}\n" for latitude, spots in sorted(row["single_groups"])]


def _usaf_lines(row):
    day, time = row["day"][2:].replace("-", ""), row["time"].replace(":", "")
    return [
        usaf_row(spots or 0, f"{_side(latitude)}E10", day, time) for latitude, spots in sorted(row["single_groups"])
    ]


def _side(latitude):
    return f"N{latitude}" if latitude > 0 else f"S{-latitude}"


_LAYOUTS = {
    "drawings": (",".join(_COLUMNS).replace("day", "date") + "\n", _drawing_lines),
    "groups": ("observer,date,time,spots,latitude\n", _group_lines),
    "usaf": ("", _usaf_lines),
}
