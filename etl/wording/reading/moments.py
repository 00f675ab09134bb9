"""What is said of dates, times and zones as they are written."""

from store.sayings import Phrase


class Dates(Phrase):
    NOT_A_DATE = "is not written as a date (write it like 2018-02-27)"
    NO_CENTURY = "has no century"
    BEFORE_THE_TELESCOPE = "is before the telescope"
    DOES_NOT_EXIST = "does not exist"
    ONLY_IN_OLD_STYLE = (
        "does not exist, except in the Julian calendar",
        "does not exist (for an Old Style date, give --calendar julian)",
    )
    OUT_OF_RANGE = "is out of the range of {kind}"
    DAY_OR_MONTH_FIRST = "may have the day or the month first (write it like 2018-02-27)"

    SERIAL = "a spreadsheet's serial numbers"
    SERIAL_1904 = "serial numbers from 1904, as on old Macs"
    JD = "Julian dates"
    MJD = "modified Julian dates"
    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"
    YEAR_FIRST = "year first"
    AS_WRITTEN = "as written"
    IN_OLD_STYLE = "{style}, in the Julian calendar"

    WHICH_CENTURY = "In which century is the date {text!r}?", "the date {text!r} has no century."
    NONE_BEFORE = "No date is before {year}", "none is before {year}"
    SERIAL_OR_SHORTENED = (
        "Is {text!r} a spreadsheet's number for a day? If it is a date that has lost a zero, write it like 2018-02-27.",
        "the date {text!r} may be a spreadsheet's serial number, or a date that has lost a zero. "
        "If it is a date, write it like 2018-02-27.",
    )
    THE_DAY = "{day}"
    READ_AS_SERIAL = (
        "The date {text!r} is read as a spreadsheet's {day}. From an old Mac it would be {from_1904}, "
        "and as a modified Julian date {mjd}.",
        "The date {text!r} is read as a spreadsheet's {day}. Otherwise give --date-format serial-1904 ({from_1904}) "
        "or --date-format mjd ({mjd}).",
    )
    IN_ORDER = "{order}: {written}"
    BOTH_ORDERS = (
        "Which comes first, the day or the month? {one!r} has the day first, but {other!r} on line {line} the month.",
        "{one!r} has the day first, but {other!r} on line {line} the month.",
    )
    WHICH_ORDER = "Which day is {text!r}?", "the date {text!r} is ambiguous."
    WHICH_ORDER_AND_CENTURY = (
        "Which number of {text!r} is the year, and which the day?",
        "the date {text!r} is ambiguous, and needs a --first-year too, such as 1950.",
    )
    SWAPPED = (
        "Day and month seem to have changed places in {n:,} {n:date|dates}, as spreadsheets make them do. "
        "So {text!r} is read as {day}, which puts the log in order.",
        "Day and month seem to have changed places in {n:,} {n:date|dates}, as spreadsheets make them do. "
        "So {text!r} is read as {day}, which puts the log in order. To keep them as written, give --date-order ymd.",
    )


class Times(Phrase):
    IMPOSSIBLE = "is impossible"
    CLOCK_OR_HOURS = "may be a clock's time or decimal hours (write it as hh:mm)"
    NOT_A_TIME = "is not hh:mm or decimal hours in UT"
    ON_ANOTHER_DAY = "is on another day than the row's date"
    UNKNOWN_ZONE = "has an unknown time zone, {name!r}"

    HOURS = "decimal hours"
    CLOCK = "hours and minutes", "a clock's, with a dot"
    HHMM = "hhmm"
    FRACTION = "fractions of a day"
    WITH_A_COLON = "hh:mm"

    WHICH_TIME = "What time of day is {text!r}?", "the time {text!r} can be read in more than one way."
    READING = "{time}, {style}"
    READ_AS = (
        "The time {text!r} is read as {taken}. It could also be {rival}.",
        "The time {text!r} is read as {taken}. If it is {rival}, give {flags}.",
    )
