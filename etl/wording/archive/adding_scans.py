"""What is said when scans are added, and when a person gives one another observer, day or time."""

from store.sayings import Phrase


class Scans(Phrase):
    NO_SUCH_SCAN = "There is no sheet {number}.", "There is no scan {number}. List them with: sunspotdb scans list"
    LOOKING = "Looking for the disc on {name}"
    WHOSE = (
        "Whose drawing is this? Neither its name nor its folder is that of a known observer.",
        "neither its name nor its folder is that of a known observer. Say whose it is with --observer NAME, "
        'or in the inbox with observer = "NAME" in a mapping.toml.',
    )
    BAD_OBSERVER = "{written!r} cannot be an observer's name."
    WAITS_FOR_A_DATE = (
        "Its name gives no date, so the sheet waits until one is typed from it.",
        "Its name gives no date, so it waits for one: sunspotdb scans set ID --day YYYY-MM-DD",
    )
    PAGES_WAIT_FOR_DATES = (
        "Each of its {pages:,} pages is a sheet, and waits until its date is typed from it.",
        "Each of its {pages:,} pages is a scan, and waits for its date: sunspotdb scans set ID --day YYYY-MM-DD",
    )
    DISC_IN_DOUBT = "The disc was not found for sure. To measure on the sheet, set it by hand."
    DISCS_IN_DOUBT = "The disc was not found for sure on these pages: {pages}. To measure there, set it by hand."
    STORED_AS_ANOTHERS = (
        "The same picture is already sheet {number}, of {observer}, and stays so. "
        "To change its observer, replace its delivery.",
        "The same picture is already scan {number}, of {observer}, and stays so. "
        "To change that: sunspotdb scans set {number} --observer NAME",
    )
    NOT_REPLACEABLE = "drawing {drawing} was typed or measured from the earlier picture. Correct that drawing instead."
    FOLLOWS_ITS_DRAWING = (
        "Drawing {drawing} was typed or measured from this sheet. Correct that drawing, and the sheet follows it.",
        "Drawing {drawing} was typed or measured from this scan. The scan follows it: sunspotdb correct {drawing} --help. "
        "If it is another drawing's sheet, undo that work, whose number is in: sunspotdb history {drawing}",
    )
    HAS_A_DRAWING = "Drawing {drawing} was typed or measured from this sheet. Withdraw that drawing first."
    IMPOSSIBLE_DAY = "No sheet can be of {day}: the day must lie between 1600 and today."
