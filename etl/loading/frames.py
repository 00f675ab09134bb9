"""The kinds of table that loading works with. Ids are floats, so that one can be missing."""

from etl.content import CHECKED_DRAWINGS
from store.frames import Column, Frame

_IDS = {
    "observer_id": Column("float64", "The spelling of the observer's name."),
    "person_id": Column("float64", "The observer that the spelling now stands for."),
    "station_id": Column("float64", "The station."),
    "instrument_id": Column("float64", "The instrument."),
    "assembled": Column("bool", "Whether it was put together from a row for each group.", False),
    "group_set": Column("float64", "The checksum of its single groups."),
}
HALVES = "groups_north", "groups_south", "spots_north", "spots_south"
_VALUES = "day", "minute", "quality", "quality_written", "second_quality", "groups", "spots"

INCOMING = CHECKED_DRAWINGS.plus(
    "Checked drawings, with the archive's numbers for their names.",
    row=Column("int64", "The position among the checked rows."),
    **_IDS,
)
HISTORY = Frame(
    "The revisions of stored drawings that count.",
    drawing_id=Column("float64", "The drawing."),
    revision=Column("float64", "1 as first imported, then 2, 3 and so on."),
    current=Column("bool", "Whether it is the drawing's latest."),
    withdrawn=Column("bool", "Whether it takes the drawing out of use."),
    **_IDS,
    **{name: CHECKED_DRAWINGS.columns[name] for name in (*_VALUES, *HALVES)},
)
