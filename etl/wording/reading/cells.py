"""What is wrong with one cell. Each problem is said of the cell's text, inside a sentence of `Checks`."""

from store.sayings import Phrase


class CellProblems(Phrase):
    UNCOMPUTED = "is a formula that was never computed (open the workbook and save it again)"
    SPREADSHEET_ERROR = "is a spreadsheet's error"
    NOT_A_NUMBER = "is not a number"
    MARKED = "is not a number, since it has a footnote's mark or another sign among its digits"
    FILL_VALUE = "is a fill value"
    MISSING_PART = "lacks one of its parts (write 0 where there were none)"
    NEGATIVE = "is negative"
    NOT_WHOLE = "is not a whole number"
    TOO_LARGE = "is impossibly large"
    NOT_A_COUNT = "is not a count"
    TOO_LONG = "is longer than {n} characters"
    DAMAGED = "has a damaged character"
    NOT_A_POSITION = "is not a position"
    OFF_THE_DISC = "is not on the Sun's disc"
    NO_AREA = "is no area that a group has had"
    NOT_A_GRADE = "is not one of {grades}"
    OFF_THE_SCALE = "is outside the scale from {worst:g} to {best:g}"


class Thousands(Phrase):
    TWO_WAYS = "Which number is {written!r}?", "the value {written!r} can be read in two ways."
    NUMBER = "{number:.12g}"


class Seeing(Phrase):
    RANGE = "from {worst:g} (worst) to {best:g} (best)"
    GRADE = "{grade} is {quality:g}"
    GRADES = "{grades}"
    BAD_SCALE = (
        "Write the seeing's scale from worst to best, like 5..1, or as grades from 1 to 5, like P=2,G=4.",
        "--quality-scale must be WORST..BEST, like 5..1, or grades from 1 to 5, like P=2,G=4.",
    )
    IN_SECONDS = (
        "{column} is in seconds of arc, and was not read.",
        "{column} is in seconds of arc, and was not read. Give a --quality-scale, like 6..1.",
    )
    OFF_ITS_SCALE = (
        "{column} was not read as the seeing: {n:,} of {total:,} values, such as {written!r}, are off the scale {scale}.",
        "{column} was not read as the seeing: {n:,} of {total:,} values, such as {written!r}, are off the scale {scale}. "
        "Give its --quality-scale, like 1..10.",
    )
    WHICH_SCALE = (
        "Which seeing is the best, and which the worst? {legend!r} does not say.",
        "{legend!r} does not say both ends of the seeing's scale.",
    )
    LEAVE_UNKNOWN = "leave it unknown"
    ANTONIADI = (
        "The Roman numerals of {column} are read on Antoniadi's scale, where I is the best seeing and V the worst.",
        "The Roman numerals of {column} are read on Antoniadi's scale, where I is the best seeing and V the worst. "
        "If I is the worst, give --quality-scale 1..5.",
    )
