"""What is said and asked of a table's columns, and of rows that are single groups."""

from store.sayings import Phrase


class Titles(Phrase):
    TITLED = "{title!r} (column {number})"
    UNTITLED = "column {number}"
    OUT_OF_RANGE = "The table has only the columns 1 to {n}.", "--column: the table has columns 1 to {n}."
    AS_IN = "{column}, as in {written!r}"
    RIVALS = (
        "The titles of {columns:and} mean the same. Which one is to be read?",
        "{columns:and} could both be the {role}, so it needs --column {role}=NUMBER.",
    )

    WHICH_DATE = (
        "Which column has the day of the observation?",
        "{column} may be when the row was typed in, and not the day of the observation.",
    )
    TWO_TIMES = "Which of the two times does the date go with?", "the two times of a row can lie on different days."
    DATE_GOES_WITH = "the date goes with {column}"
    WHOSE = (
        "Whose observations are these? {column} does not seem to hold observers.",
        "{column} does not seem to hold observers. If it does not, --observer NAME says whose the rows are.",
    )
    ARE_OBSERVERS = "{written!r} is an observer"
    NAMES_UNREAD = (
        "{column} holds names such as {written!r}. It was not read, since the observer is given as {observer!r}.",
        "{column} holds names such as {written!r}. It was not read, since the observer is given as {observer!r}. "
        "If they are the observers, give {flags}.",
    )

    SHIFTED = "the row lacks a cell, and the spaces do not show which (write - for a blank one)"
    WORDS_UNKNOWN = "{column} is read as the whole disc's count; {words!r} was not understood."
    SUSPECT = "These columns may hold drawings or times, and were not read: {columns}. Give them titles."
    UNREAD = "These columns were not read: {columns}."
    UNREAD_AND_NO_SPOTS = (
        "These columns were not read: {columns}. No column of spots was found.",
        "These columns were not read: {columns}. No column of spots was found; if one is, give --column spots=TITLE.",
    )


class Counts(Phrase):
    NO_GROUPS = "Which column holds the number of groups?", "no column of groups is left. Give --column groups=TITLE."
    LONE_HALF = (
        "Does {column} count the whole disc? It seems to count one hemisphere, and the other's column was not found.",
        "{column} seems to count one hemisphere, and the other's column was not found. "
        "If there is one, name both, as in --column groups=3+5.",
    )
    WHOLE_DISC = "it counts the whole disc"
    WHOLE_OR_HALF = (
        "Does {whole} count the whole disc, or only the hemisphere that {half} does not?",
        "{whole} may count the whole disc, or the hemisphere that {half} does not. "
        "For halves, give --column groups={both}, and the spots likewise.",
    )
    READ_AS_WHOLE = (
        "{whole} may count the whole disc, or the hemisphere that {half} does not. It is read as the whole.",
        "{whole} may count the whole disc, or the hemisphere that {half} does not. It is read as the whole. "
        "For halves, give --column groups={both}, and the spots likewise.",
    )

    LIKE_AN_AREA = "a group would usually have {n:.0f}, which is more like an area"
    IMPOSSIBLE = "{n} of {total} rows would have fewer spots than groups, or spots without groups"
    AGAINST_R = "with {groups:g} groups and {spots:g} spots, R would not be {total:g}"
    HALVES_NOT_SPOTS = "{columns:and} were not read as spots: {why}."
    SPOTS_OR_NOT = "Does {column} hold the spots? If so, {why}.", "{column} may not hold spots: {why}."
    NOT_SPOTS = (
        "{column} was not read as spots: {why}.",
        "{column} was not read as spots: {why}. If it is, give {flags}.",
    )
    ARE_SPOTS = "they are spots"
    GROUPS_ONLY = "count groups only"
    SEEING_OR_SPOTS = (
        "Which column holds the spots? {column} may be the seeing.",
        "{column} may be the seeing, and {other} the spots.",
    )
    R_OR_SPOTS = (
        "Does {column} hold Wolf numbers? It always has 11 or more to a group.",
        "{column} always has 11 or more to a group, as Wolf numbers do.",
    )
    ARE_R = "they are Wolf numbers, 10g + f"
    MAY_BE_R = (
        "{column} is read as spots, though it always has 11 or more to a group, as Wolf numbers do.",
        "{column} is read as spots, though it always has 11 or more to a group, as Wolf numbers do. "
        "If it holds those, give {flags}.",
    )
    FROM_R = "No column holds the spots, so they are taken as R − 10g from {column}."
    FROM_R_UNPROVEN = (
        "No column holds the spots, so they are taken as R − 10g from {column}. This is wrong if R has a factor k in it.",
        "No column holds the spots, so they are taken as R − 10g from {column}. This is wrong if R has a factor k in it: "
        "then give --column spots=none.",
    )
    NOT_FROM_R = "Only the groups are read. {column} does not give the spots, since it may not be a plain 10g + f."

    WOLF_OR_GROUPS = (
        "Does {written!r} under {column} stand for both groups and spots?",
        "{written!r} under {column} may be in Wolf's notation.",
    )
    IS_WOLFS = "{groups} groups and {spots} spots"
    IS_GROUPS = "it is the number of groups"
    NINETY_NINE = "The {n:,} counts of 99 spots are taken to stand for none."
    LOST_ZERO = (
        "{n:,} {n:count|counts} such as {written!r} may have lost a last zero, so only the groups were read. "
        "Write groups and spots in two columns."
    )


class GroupRows(Phrase):
    ONE_GROUP = (
        "Is each row one group, and not a whole drawing? It seems so: {why}.",
        "a row seems to be one group, not a whole drawing: {why}.",
    )
    LIKE_A_REGION = "{number:g} is more like a region's number"
    HAS_A_POSITION = "it has a position"
    COUNTS_UP = "the groups of one day go {numbers:g}"
    ARE_GROUPS = "the rows of one observer, day and time are counted as one drawing"
    ARE_DRAWINGS = "each row is a drawing"

    AREA_OR_SPOTS = "Is {column} a group's area, or its spots?", "{column} is large for one group's spots."
    IS_AREA = "it is the area"
    IS_SPOTS = "it is the spots"
    NOT_FROM_THE_MERIDIAN = "{column} passes {limb}°, so it is no distance from the central meridian, and was not read."
    DAY_TOTALS = "{column} has one number for all the groups of a day. It is read as the day's total of spots."
    MAY_BE_DAY_TOTALS = (
        "{column} has one number for all the groups of a day. It is read as each group's own spots, "
        "and not as the day's total."
    )

    TOTAL_ROW = "The row has no group's number or place. It was taken for a total, and skipped."
    REPEATED = "The row repeats an earlier group, and counts once."
    WITHOUT_SPOTS = "The row is a region without spots, and does not count as a group."
    HOURS_APART = (
        "The groups at {time} are not those at {earlier} on the same day. They are kept as two drawings; "
        "if they are one, give them one time."
    )
    SPOTLESS_WITH_GROUPS = "the day is said to be spotless, but has groups"
    NOT_UNDERSTOOD = "line {line} has {written!r}, and nothing that shows a group"
    PERHAPS_A_PLAGE = "the region on line {line} has no spots, area or class (write 0 spots if it had none)"
