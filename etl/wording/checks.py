"""What the checks say of a row."""

from store.sayings import Phrase


class Checks(Phrase):
    BOTH = "{first} {second}"
    SHARED = "{example} So it is with {n:,} rows in all; the first are on lines {lines}."
    SHARED_VALUES = (
        "{example} So it is with {n:,} rows in all, with values such as {values!r}; the first are on lines {lines}."
    )
    TOO_MANY_FAULTS = "more than {n:,} rows fail a check. {first}"
    NO_DATES = (
        "{written!r} is not written as a date, and no other row has one. Which column holds the dates?",
        "{written!r} is not written as a date (write it like 2018-02-27), and no other row has one. "
        "Is --column date=TITLE needed?",
    )

    MISSHAPEN = "This cannot be used as it stands: {fault}."
    NO_DATE = "There is no date."
    NO_OBSERVER = "There is no observer."
    FUTURE = "The date {written!r} is in the future."
    BAD_DATE = "The date {written!r} {problem}."
    BAD_OBSERVER = "The observer {written!r} {problem}."
    BAD_GROUPS = "The number of groups {written!r} {problem}."
    BAD_SPOTS = "The number of spots {written!r} {problem}."
    FEWER_SPOTS = "There are fewer spots ({spots}) than groups ({groups})."
    SPOTS_WITHOUT_GROUPS = "There are spots ({spots}) but no groups ({groups!r})."
    ZERO_UNSEEN = "The row has 0 groups, but says {remark!r}. Was the Sun seen to be spotless, or not seen at all?"

    UNKNOWN = "{fault} It counts as unknown."
    BAD_TIME = "The time {written!r} {problem}."
    BAD_QUALITY = "The seeing {written!r} {problem}.", "The quality {written!r} {problem}."
    BAD_STATION = "The station {written!r} {problem}."
    BAD_INSTRUMENT = "The instrument {written!r} {problem}."
    BAD_LATITUDE = "The latitude {written!r} {problem}."
    BAD_LONGITUDE = "The longitude {written!r} {problem}."
    BAD_AREA = "The area {written!r} {problem}."
    BEFORE_MIDNIGHT = "The time {written!r} is read as so long before that day's midnight: {day} {time} UT."
    WRONG_R = "R is {written!r}, but 10g + f is {expected:.0f}. The groups and spots stand."
    WRONG_SCALED_R = "R is {written!r}, but {k:.2f} × (10g + f) is {expected:.0f}. The groups and spots stand."

    GROUPS_NORTH = "groups north {written!r}"
    GROUPS_SOUTH = "groups south {written!r}"
    SPOTS_NORTH = "spots north {written!r}"
    SPOTS_SOUTH = "spots south {written!r}"
    HALVES_DROPPED = "The halves ({halves}) do not add up to the total, and count as unknown."
    HALVES_ODD = "One hemisphere's spots do not fit its groups ({halves}). The counts stand."
    ONE_SIDED = "From here to line {line}, all groups are in one hemisphere. Are these totals? The halves stand."

    LINES = "{n:line|lines} {lines}"
    FIRST_LINES = "lines {lines}, …"
    SKIPPED_FILLS = "{n:,} {n:row|rows} skipped, whose groups are a fill value such as 99 or -99: {lines}."
    SKIPPED_UNDATED = (
        "{n:,} {n:row|rows} skipped, with no date and no counts; if one names an observer, write `Observer: NAME`: "
        "{lines}."
    )
    SKIPPED_UNCOUNTED = (
        "{n:,} {n:row|rows} skipped, with a time, a seeing or an R but no groups (write 0 for a spotless day): {lines}."
    )
    SKIPPED_EMPTY = "{n:,} {n:row|rows} skipped, with no observation (groups blank or -1, or a total): {lines}."

    BAD_NAME_ROW = "The row was skipped: it needs a number of its own and a name."


class SeriesChecks(Phrase):
    MISSHAPEN = "The row was skipped: {fault}."
    NO_DATE = "The row was skipped: there is no date."
    BAD_DAY = "The row was skipped: the day {written!r} {problem}."
    BAD_VALUE = "The row was skipped: the value {written!r} {problem}."
    BAD_SIGMA = "The row was skipped: the sigma {written!r} {problem}."
    BAD_OBSERVATIONS = "The row was skipped: the number of observations {written!r} {problem}."
    SECOND_VALUE = "The row was skipped: an earlier row has another value that day."
    HARDLY_A_ROW = "hardly a row has a day and a value. {first}"
    FILL_VALUES = "{n:,} {n:value|values} such as {written!r} {n:stands|stand} for none, and {n:was|were} skipped."
    DAILY = "{name}, one value a day"
    MONTHLY = "{name}, one value a month"
    YEARLY = "{name}, one value a year"
