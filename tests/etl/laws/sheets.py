"""Scans in the model, and what Hypothesis may mark on them."""

from dataclasses import dataclass, field
from datetime import date

from hypothesis import strategies as st

from etl.archive.marking import Mark, Measurement
from etl.geometry.sheet import Orientation
from store import days
from tests.etl.blank_sheets import DISC
from tests.etl.laws.rows import counted

# The first two lie by the equator. With celestial north up, they change hemispheres from January to February.
MARKS = Mark(800, 590, 2), Mark(200, 625, 4), Mark(560, 450, 3)
measurements = st.builds(
    Measurement,
    st.just(DISC),
    st.sampled_from([Orientation("celestial"), Orientation("celestial", mirrored=True), Orientation("solar", 180)]),
    st.sampled_from([MARKS[:2], MARKS[:2], MARKS[1:], MARKS, ()]),
)


@dataclass(eq=False)
class Scan:
    observer: str
    file: object  # Its import.
    ties: list = field(default_factory=list)  # Each drawing that a person made from it, with the act that did so.

    @property
    def drawing(self):
        return next((number for number, act in reversed(self.ties) if not act.undone), None)


def marked(measurement, cells):
    """The cells that marks give a drawing with this day and time."""
    hours, minutes = map(int, (cells.get("time") or "12:00").split(":"))
    places = measurement.places(days.to_number(date.fromisoformat(cells["day"])), 60 * hours + minutes)
    groups = [(latitude, mark.spots) for latitude, mark in zip(places.latitude, measurement.marks, strict=True)]
    return counted(groups) | {"single_groups": [(int(round(latitude, 2)), spots) for latitude, spots in groups]}
