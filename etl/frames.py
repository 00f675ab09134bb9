"""The columns of the tables that pass from readers to checks (`WRITTEN_…`, as text) and on to loading (`CHECKED_…`)."""

from store.arrays.frames import Column, Frame

_LINE = Column("int64", "The line of the file, or the row of the sheet.")
_SHEET = Column("str", "The workbook's sheet; empty for text.", "")
_FAULT = Column("str", "Why the row's cells may be in the wrong columns; mostly empty.", "")


def _text(meaning: str) -> Column:
    return Column("str", meaning, "")


WRITTEN_DRAWINGS = Frame(
    "A drawing's cells as they were written.",
    line=_LINE,
    sheet=_SHEET,
    fault=_FAULT,
    observer=_text("A name, or a code."),
    day=_text("The date, perhaps with a time."),
    time=_text("The time of day."),
    zone=_text("The zone of the time, unless the cell names its own; empty for UT."),
    quality=_text("The seeing, on the source's scale."),
    scale=_text("That scale, as --quality-scale takes it; empty for ours."),
    second_quality=_text("A second seeing index."),
    groups=_text("g, or a sum such as 3+2."),
    spots=_text("f, or a sum."),
    groups_north=_text("g in the north. Where g itself is empty, the halves add up to it."),
    groups_south=_text("g in the south."),
    spots_north=_text("f in the north."),
    spots_south=_text("f in the south."),
    hemisphere=_text("north or south, if the row counts only that half."),
    sunspot_number=_text("R, which is only compared with 10g + f."),
    station=_text("The observatory or other place."),
    instrument=_text("The telescope."),
    remark=_text("A cell of the row that speaks of clouds, a spotless Sun or the like."),
)
CHECKED_DRAWINGS = Frame(
    "Drawings that passed the checks. What is unknown is missing.",
    line=_LINE,
    sheet=_SHEET,
    observer=Column("str", "The name; a code has its network in brackets."),
    day=Column("float64", "Days since 1970, in UT."),
    minute=Column("float64", "Minutes after midnight UT."),
    quality=Column("float64", "The seeing, from 1 to 5."),
    quality_written=Column("str", "The seeing as the source gives it."),
    second_quality=Column("float64", "A second seeing index, on its own scale."),
    groups=Column("float64", "g."),
    spots=Column("float64", "f."),
    groups_north=Column("float64", "g in the north. Both halves are known and add up to g, or neither is."),
    groups_south=Column("float64", "g in the south."),
    spots_north=Column("float64", "f in the north; likewise, and only where the groups' halves are known."),
    spots_south=Column("float64", "f in the south."),
    station=Column("str", "The observatory or other place."),
    instrument=Column("str", "The telescope."),
)
WRITTEN_GROUPS = Frame(
    "A single group's cells as they were written.",
    line=_LINE,
    sheet=_SHEET,
    origin_id=_text("The earlier import whose file has it; empty for the file at hand."),
    group=_text("Its number within the drawing; 0 says that there is none."),
    spots=_text("Its number of spots."),
    day_spots=_text("The spots of its whole drawing, where the source gives those instead."),
    latitude=_text("Such as N5, S13~16 or -9."),
    longitude=_text("From the central meridian, such as E46~56."),
    carrington_longitude=_text("In degrees."),
    hemisphere=_text("north or south, where a column of its own says so."),
    area=_text("Its area."),
    group_class=_text("Its class."),
    region=_text("Its region's number."),
)
CHECKED_GROUPS = Frame(
    "The single groups of checked drawings, where the source has a row for each.",
    row=Column("int64", "The position of its drawing among the checked ones."),
    origin_id=Column("float64", "The earlier import whose file has it; missing for the file at hand."),
    line=_LINE,
    sheet=_SHEET,
    spots=Column("float64", "Its number of spots."),
    latitude=Column("float64", "Degrees, north positive."),
    central_meridian_distance=Column("float64", "Degrees from the central meridian, west positive."),
    carrington_longitude=Column("float64", "Degrees from 0 to 360."),
    hemisphere=Column("str", "north or south. A letter tells it even at latitude 0."),
    area=Column("float64", "Millionths of the hemisphere."),
    group_class=Column("str", "Its Zurich or McIntosh class."),
    region=Column("str", "Its region's number, perhaps with a letter."),
)
GROUP_LINES = Frame(
    "Lines that each hold one sunspot group.",
    line=_LINE,
    text=_text("The line as written."),
    report=_text("Equal for the lines of one drawing; empty for a line that is out of its columns."),
    label=_text("Names the group within its drawing."),
)
KEPT_GROUP_LINES = GROUP_LINES.plus(
    "Such lines as the archive keeps them.",
    change_id=Column("float64", "The import that brought the line; missing until it is stored."),
    replaces=Column("str", "The text of the earlier line that this one mends."),
)
WRITTEN_SERIES = Frame(
    "A reference series' cells as they were written.",
    line=_LINE,
    fault=_FAULT,
    day=_text("The day, or the first of the month or year."),
    value=_text("The value."),
    sigma=_text("Its standard deviation."),
    observations=_text("The number of observations behind it."),
    provisional=_text("Not empty if the publisher may still revise it."),
)
CHECKED_SERIES = Frame(
    "A reference series' values, one for each day.",
    line=_LINE,
    day=Column("float64", "Days since 1970."),
    value=Column("float64", "The value."),
    sigma=Column("float64", "Its standard deviation."),
    observations=Column("float64", "The number of observations behind it."),
    provisional=Column("float64", "1 if the publisher may still revise it, else 0."),
)
OBSERVER_NAMES = Frame(
    "Who the codes of a network are.",
    line=_LINE,
    fault=_FAULT,
    code=_text("The observer's number."),
    name=_text("The observer's name."),
)
