"""What is said of a month that is typed, moved or confirmed."""

from store.sayings import Phrase


class TypedMonths(Phrase):
    OUT_OF_RANGE = "Choose a month from the year {first_year} up to the present one."
    NO_MONTH = "{written!r} is no month. Write it like 2018-02."
    CHOOSE = "Choose a month, and write its year like 2001."
    DAMAGED_FORM = "This is not the form of that month. Go back, and load the page again."
    TOO_MANY = "This month has {n:,} drawings, too many for a grid. Send a file instead."
    ONE_ROW_REFUSED = "One row needs another look."
    ROWS_REFUSED = "{n} rows need another look."
    NOT_A_FILE = "A file cannot hold these rows of {observer!r} as they were typed: {cause}"
    NOT_READ_BACK = "A file cannot hold these rows of {observer!r} as they were typed. Is the observer's name right?"
    NO_GROUPS = "Type the number of groups, which is 0 for a spotless day. For no observation, clear the whole row."
    LONG_CELL = "A cell holds at most {n} characters."
    BAD_SEEING = "The seeing {written!r} is not on the scale from 1 to 5."
    BAD_HALVES = "North and south must add up to the total, and each have a spot for every group."
    HALVES_WITHOUT_GROUPS = "The spots of north and south need their groups too."
    ANOTHER_DAY = "In UT, that time is on {day}. Type it in UT, in that day's row."
    NEEDS_A_TIME = "This day has several drawings, so each needs a time of its own."
    CLASH = (
        "Someone changed this day while you were typing. The archive now has: {now}. "
        "You typed: {typed}. Saving again stores what stands in this row."
    )
    DECIMAL_HOURS = "The time {written!r} is not hours and minutes. Write it with a colon, like 9:30."
    BESIDE_DECIMAL_HOURS = (
        "Beside {other!r}, the time {written!r} may be in decimal hours too. Write it with a colon, like 9:30."
    )
    SEVERAL_VALUES = "One cell holds several values: {written!r}. Give each its own cell."
    WOULD_WITHDRAW = (
        "An empty row withdraws the drawing that came from {author} in {source} ({was}). "
        "Tick the box if you mean that, or type its values again."
    )
    BOTH = "{first} {second}"


class TypedCells(Phrase):
    """The cells of a row in words. Each member but the first two is named for a cell of the grid."""

    ALL = "{cells}"
    NONE = "no observation"
    TIME = "time {value}"
    QUALITY = "seeing {value}"
    GROUPS = "groups {value}"
    SPOTS = "spots {value}"
    GROUPS_NORTH = "groups north {value}"
    GROUPS_SOUTH = "groups south {value}"
    SPOTS_NORTH = "spots north {value}"
    SPOTS_SOUTH = "spots south {value}"


class MovedMonths(Phrase):
    EMPTY = "{observer} has no drawing in {month:month}."
    SAME_MONTH = "The drawings are in {month:month} already. Choose another month."
    NO_ROOM = (
        "No drawing can move: {observer} has drawings on those days of {to:month} already, or the days do not exist. "
        "If that month is wrong too, move it first. If these are copies of it, withdraw them."
    )
    MOVED = "Moved {n:,} {n:drawing|drawings} of {observer} from {month:month} to {to:month}."
    NO_SUCH_DAYS = "These days stay in {month:month}, since {to:month} does not have them: {days}."
    DAYS_TAKEN = "These days stay in {month:month}, since {observer} has a drawing on them in {to:month}: {days}."
    NOT_IN_DOUBT = "{month:month} of {observer} is not in doubt."
    CONFIRMED = "Confirmed {n:,} {n:drawing|drawings} of {observer} in {month:month}."
    NO_SUCH_MOVE = "Change {number} is no move of a month, or was taken back already."
    TAKEN_BACK = "The move was taken back: {n:,} {n:drawing is|drawings are} in {n:its|their} earlier month again."
    PLACE_TAKEN = (
        "The move cannot be taken back, since drawing {other} is now on {day}, where drawing {drawing} was. "
        "Move or withdraw one of the two first."
    )
    CHANGED_MEANWHILE = "This month has been changed meanwhile. Look at it as it is now, and try again."


class Waiting(Phrase):
    GONE = "This no longer waits: somebody has dealt with it meanwhile."
    NOT_FOUND = "Nothing of that number waits to be mended."
    NOT_POSSIBLE = "That cannot be done with this any more."
