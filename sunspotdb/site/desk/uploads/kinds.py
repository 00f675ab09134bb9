"""What a preview calls the kinds of findings, and the formats of files."""

from etl.findings import Kind
from store.sayings import Phrase
from sunspotdb.site.desk import stored_words


class FindingKinds(Phrase):
    """The names of the kinds of finding. Each phrase is named like its `Kind`."""

    FILE_REFUSED = "file refused"
    MISSHAPEN_ROW = "misshapen row"
    NO_DATE = "no date"
    NO_OBSERVER = "no observer"
    BAD_DATE = "bad date"
    BAD_OBSERVER = "bad observer"
    BAD_GROUPS = "bad number of groups"
    BAD_SPOTS = "bad number of spots"
    FEWER_SPOTS_THAN_GROUPS = "fewer spots than groups"
    SPOTS_WITHOUT_GROUPS = "spots without groups"
    ZERO_UNSEEN = "zero on a day not seen"
    CONFLICTING_ROWS = "conflicting rows"
    AMBIGUOUS_DRAWING = "ambiguous drawing"
    UNREAD_SHEET = "unread sheet"
    ABOVE_THE_HEADER = "above the header"
    SHORT_ROW = "short row"
    NO_HOUR = "no hour"
    BAD_TIME = "bad time"
    BAD_QUALITY = "bad seeing"
    BAD_STATION = "bad station"
    BAD_INSTRUMENT = "bad instrument"
    WRONG_SUNSPOT_NUMBER = "R is not 10g + f"
    GROUP_WITHOUT_SPOTS = "group without spots"
    SPOTS_PARTLY_MISSING = "spots partly missing"
    MIXED_QUALITY = "mixed seeing"
    GROUP_TWICE = "group twice"
    SUPERSEDED_VALUES = "superseded values"
    FAR_FROM_OTHER_OBSERVERS = "far from other observers"
    CODE_WITHOUT_A_NETWORK = "code without a network"
    BAD_REFERENCE_ROW = "bad reference row"
    BAD_ROW_OF_NAMES = "bad row of names"
    HIDDEN_SHEET = "hidden sheet"
    DOUBTFUL_READING = "doubtful reading"
    UNREAD_ROW = "unread row"
    FILL_VALUE = "fill value"
    BEFORE_MIDNIGHT = "before midnight"
    FAR_FROM_THE_DAYS_AROUND = "far from the days around"
    FAR_FROM_THE_REFERENCE = "far from the reference"
    FITS_ANOTHER_MONTH = "fits another month"
    NO_LONGER_IN_THE_FILE = "no longer in the file"
    BAD_HEMISPHERES = "bad hemispheres"
    CORRECTION_OVERRULED = "correction overruled"
    HEMISPHERES_DROPPED = "hemispheres dropped"
    EDIT_LEFT_BEHIND = "edit left behind"
    MAY_COUNT_TWICE = "may count twice"
    NOTHING_REPLACED = "nothing replaced"
    BAD_POSITION = "bad position"
    DOUBTFUL_ORIENTATION = "doubtful orientation"
    MARKS_DO_NOT_FIT = "marks do not fit"
    SHEET_OF_ANOTHER = "scan of another observer"
    TWIN_OF_A_SHEET = "may be a sheet's drawing"
    LEFT_QUARANTINE = "no longer set aside"
    ENCODING = "encoding"
    NOT_A_DRAWING = "not a drawing"
    UNREAD_COLUMNS = "unread columns"
    NOT_A_GROUP = "not a group"
    SPOTS_FROM_R = "spots from R"
    NO_OBSERVATION = "no observation"
    REPEATED_ROW = "repeated row"
    SIMILAR_NAMES = "similar names"
    MENDED_BEFORE = "mended before"
    SHEET_WITHOUT_A_DATE = "waits for a date"
    DISC_IN_DOUBT = "disc in doubt"


class FormatNames(Phrase):
    TABLE = "table"
    SERIES = "series"
    SCAN = "scan"
    GROUP_ARCHIVE = "group archive"
    GROUP_OBSERVERS = "group archive's observers"


class Tally(Phrase):
    OF_A_KIND = "{kind} ({n:,})"


def tallied(tally: list[tuple[str, str, int]]) -> list[str]:
    return [Tally.OF_A_KIND(kind=FindingKinds[Kind.stored_as(kind).name](), n=n) for _, kind, n in tally]


def format_name(stored: str) -> str:
    """A format's name in the page's language. A publisher's format keeps its own name in every language."""
    return stored_words.recognised(stored, FormatNames)
