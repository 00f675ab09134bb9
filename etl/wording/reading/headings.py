"""What is said of the lines around a table, and of the names of files and sheets."""

from store.sayings import Phrase


class Headings(Phrase):
    STRANGE_HEADER = "This header names no date and counts, so the {n:,} {n:row|rows} under it were not read."
    MAY_NAME_AN_OBSERVER = "{text!r} was not understood. If it names an observer, write `Observer: NAME`."
    MAY_NAME_A_HEMISPHERE = (
        "{text!r} was not understood, and the counts are read as the whole disc's. "
        "If they are of one hemisphere, write only `North` or `South` on that line."
    )
    OBSERVER_WITHOUT_ROWS = "{name!r} is named as an observer, but no row stands under that name."
    SUMMARY = "This table has one row for each month, and seems to sum up the others. It was not read."

    NOT_A_MONTH = (
        "{text!r} seems to begin another month, but was not understood. So the days under it have no date. "
        "Write only the month and the year on that line, like `April 2020`."
    )
    TAKEN_FOR_THE_MONTH = "Only {text!r} says which month this is, so the days under it are read as of {month:month}."
    NAME_AGAINST_HEADING = "The file's name says {named:month}, and is obeyed, but its heading says {headed:month}."
    SHEET_OR_HEADING = "The sheet is named {sheet!r}, but its heading says {headed:month}. Which month is it?"
    AS_THE_SHEET = "{month:month}, as the sheet is named"
    AS_THE_HEADING = "{month:month}, as the heading says"

    DAYS_BEGIN_ANEW = (
        "The days begin anew here, with {day!r} after {before!r}, and no line such as `April 2020` says why. "
        "Which month is this? If another observer begins here, write `Observer: NAME` above."
    )
    LATER_ARE_NEXT = "The days from here on are of {month:month}"
    EARLIER_ARE_PREVIOUS = "The days above are of {month:month}"
    ALL_AS_HEADED = "All are as the heading says, in another order"

    NO_MONTH = (
        "The date {text!r} has no month and year. Which month is this?",
        "the date {text!r} has no month and year. Which month is this? Give --month, like 2020-04, or write "
        '`April 2020` above the table. If the file\'s name has them, give --name-pattern "{{year}}-{{month}}".',
    )
    WHICH_MONTH = "The date {text!r} has no month and year. Which month is this?"
    IT_IS = "It is {month:month}"
    MONTH_OBEYED = "The file says that its days are of {stated:month}, which is obeyed in place of {told:month}."
    ROW_OF_ANOTHER_MONTH = "This day is out of order, and its note {text!r} names another month. So it has no date."
    IS_THE_NAME_THE_MONTH = "Is {name} {month:month}?"
    IS_THE_NAME_THE_YEAR = "Is {name} of the year {year}?"
    NAMES_SAY_SO = "Yes, the file's name says when it is from"
    NAME_DOES_NOT_FIT = (
        "The file's name does not fit the pattern {pattern!r}.",
        "the file's name does not fit --name-pattern {pattern!r}.",
    )


class Zones(Phrase):
    LOCAL_COLUMN = (
        "{column} has local times. In which time zone are they?",
        "{column} has local times, and does not say of which zone. Give --time-zone, like Europe/Prague or +09:00.",
    )
    LOCAL_FILE = (
        "The file has local times. In which time zone are they?",
        "the file has local times, and does not say of which zone. Give --time-zone, like Europe/Prague or +09:00.",
    )
    REMARK = "The file says {text!r}. In which time zone are its times?"
    ABOVE_THE_LINE = "From this line on, the times are in {zone}. In which time zone are those above it?"
    REMARK_WITHOUT_A_GUESS = (
        "The file says {text!r}. In which time zone are its times?",
        "the file says {text!r}. In which time zone are its times? Give --time-zone, like Europe/Prague, +09:00 or UT.",
    )
    TITLE_OR_LINE = "{column} has times in {zone}, but the file also says {text!r}. In which time zone are they?"
    ALL_IN = "They are in {zone}"
    OBEYED = "The file says that its times are in {zone}, which is obeyed in place of {told}."


class Calendars(Phrase):
    REMARK = "The file says {text!r}. In which calendar are its dates?"
    JULIAN = "The Julian calendar (Old Style)"
    STATED_AS_JULIAN = "julian"
    GREGORIAN = "Today's calendar (Gregorian)"
