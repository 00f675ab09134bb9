"""What is said of a table as a whole: how it is laid out, whose it is, and whether it holds drawings at all."""

from store.sayings import Phrase


class Layouts(Phrase):
    WHAT_CELLS_HOLD = "What are the numbers in this table, such as {example!r}?"
    GROUPS = "each is a day's number of groups"
    GROUPS_AND_SPOTS = "{example!r} is {groups} {groups:group|groups} and {spots} {spots:spot|spots}"
    UNALIGNED = "the row lacks a cell, and the spaces do not show which. Write - for a blank one."
    TOO_LONG = "the row has more cells than there are days above it. Is there a separator inside a value?"
    MONTHS_BEGIN_ANEW = "the months run into another year. Write the year beside the first month, as in Nov 2019."
    WHICH_YEAR = "it is not clear whether {heading!r} begins another year. Write the year alone on a line below it."
    FOOTNOTE_MARKS = "In {column}, counts such as {written!r} are read without their footnote's mark."
    ZONE_IN_THE_MAIL = "Which time zone are the times in? The mail says {text!r}."
    IN_THE_ZONE = "the times are in {zone}"
    LEFT_OUT = "These columns were not read: {titles}."


class Unrecognised(Phrase):
    WHOSE = (
        "Whose observations are these?",
        "no column names the observer. Whose observations are these? It takes --observer NAME, or "
        "--column observer=TITLE.",
    )
    OBSERVED_BY = "they are by {name}"
    IS_IT_A_SERIES = (
        "This table has values, but no counts of groups. Is it a reference series?",
        "the table has values, but no column is titled as groups. If one is, it takes --column groups=TITLE. "
        "Is this a reference series?",
    )
    A_SERIES = "it is a reference series, named {name}"
    A_SERIES_IN = "{title!r} is a reference series, named {name}"
    ROWS_OF_GROUPS = (
        "No column counts the groups. Is each row one group?",
        "no column counts the groups, and a row seems to be one group.",
    )
    NO_HEADER = (
        "no row of titles names a date and a number of groups. The row here is {row!r}. "
        "Title the columns date, observer, groups and spots, or say which is which.",
        "the format is not recognised: no header names a date, an observer and groups. The row here is {row!r}. "
        "Say which column is which, by title or number, as in --column date=1 --column observer=Who "
        "--column groups=3, or start from `sunspotdb template`.",
    )
    UNKNOWN_TITLES = (
        "The titles {titles} are not known. Which column holds what?",
        "the titles {titles} are not known. Which column holds what? It takes --column ROLE=TITLE.",
    )
    GROUPS_AND_SPOTS_IN = "{groups!r} counts the groups, and {spots!r} the spots"
    NO_TABLE = (
        "the counts are written out, as in {text!r}, and only tables are read. Write the titles date, time, observer, "
        "groups and spots on one line, and under them a line for each drawing."
    )
    NO_SERIES = (
        "no columns of day and value were found. Title them date and value.",
        "no columns of day and value were found. Give --column date=TITLE --column value=TITLE.",
    )
