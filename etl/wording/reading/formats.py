"""What the readers of particular formats say."""

from store.sayings import Phrase


class Formats(Phrase):
    EMPTY = "the file is empty."
    PDF = (
        "this is a PDF, not a table. Type its counts into the form for a month.",
        "this is a PDF, not a table. Add a scan with `sunspotdb scans add`, or type its counts into a `sunspotdb template`.",
    )
    PICTURE = (
        "this is a picture, not a table. Type its counts into the form for a month.",
        "this is a picture, not a table. Add it with `sunspotdb scans add`, or type its counts into a `sunspotdb template`.",
    )
    CUT_SHORT = "the row is cut short"
    LACKS_CELLS = "the row lacks some of its cells"
    NOT_SIX_FIELDS = "the row does not have the archive's six fields: {written}"
    SLUNCE_WITHOUT_A_MONTH = "column 20 lacks the month or the year, on the rows of days 3 and 4."
    SLUNCE_OF_TWO_MONTHS = "column 20 has {written!r} where it had {earlier!r} on the same day. Keep one month a file."
    SLUNCE_WITHOUT_AN_HOUR = "The row has counts but no hour (U), which here means no drawing. It was skipped."


class GroupLists(Phrase):
    """What is said of the formats that have a row for each group."""

    REPEATED = "The row repeats line {first}, and counts once."
    LEFT_OUT = "the row is out of its columns, and is left out of its drawing: {written}"
    SPOILS_THE_DAY = "line {line} is out of its columns, so the groups of this day cannot be counted: {written}"
    REMARK = "This line lists no group, and was skipped: {written!r}."
    NOT_COUNTED = "The group's 0 spots mean not counted, so its drawing counts groups only."
    WITHOUT_A_COUNT = "The group has no count of spots, so its drawing counts groups only."
    MIXED_QUALITY = (
        "The rows of this drawing differ in seeing. The most frequent one counts.",
        "The rows of this drawing differ in quality. The most frequent one counts.",
    )
    PLACE_TWICE = "Another row of this drawing has the same place and region. Both count as groups."
    NUMBER_TWICE = "Line {first} has a group of the same number on the same day. Both count as groups."
    HARDLY_SPOTLESS = (
        "The day is given as spotless, but {n} {n:group is|groups are} listed both before and after it. "
        "Was the Sun not seen? The row is used."
    )
    SUMMARY_CUT_OFF = "the summary's list of regions with sunspots is empty, or has no end (is the file cut off?)"
    SUMMARY_UNDATED = "the summary does not say when it was issued and for which day it holds, or the two disagree"


class SilsoFiles(Phrase):
    IS_IT_SILSOS = "the file has SILSO's layout, but neither its name nor its numbers show that it is SILSO's."
    OF_ITS_OWN = "a series of its own"
    SILSOS = "SILSO's version {version}"
    WHICH_SERIES = "there are too few months to tell which series this is."
    MONTHLY = "SILSO's monthly series"
    SMOOTHED = "SILSO's smoothed series"


class JsonFiles(Phrase):
    BROKEN = "the JSON is broken or cut off, at character {place:,} of this line."
    NO_RECORDS = 'the JSON holds no list of records, such as [{{"date": "2020-03-14", "groups": 2}}].'
    SEVERAL_LISTS = "the JSON holds several lists of records: {names!r}. Save the one that is meant as a file."
    NOT_A_RECORD = "this item of the JSON list is not a record with named values."
    NAMED_TWICE = "the record has two values named {name!r}."
    TOO_DEEP = "the JSON is nested more than {limit} levels deep."
    TOO_LARGE = "the JSON is past the limit of {rows:,} records, {columns:,} names or {cells:,} values. Split it."


class FormatReadings(Phrase):
    """How a format is taken, each after a heading such as "rows"."""

    BY_GROUP = "one for each group"
    USAF = "one for each group; those of a station, date and time are a drawing"
    GREENWICH = "one for each group; those of a day are a drawing"
    REGION_SUMMARY = "one for each group of section I, on the day before the issue"
    GROUP_ARCHIVE = "year, month, day, observer's number, a flag (unread) and groups"
    KISLOVODSK = "W − 10 Ng, and likewise for each hemisphere"
    SLUNCE = "column 20 has the month, the year, the instrument and the observers"
    SILSO = "SILSO's"
    SILSO_HEMISPHERES = "SILSO's, by hemisphere; the south becomes {name}-south, and the total is left unread"
    PENTICTON = "each day's last reading at 20:00 UT"
    RADIO_FLUX = "only those of the type OBS"
