"""What is said of a file's bytes, sheets and rows, before anything in it has a meaning."""

from store.sayings import Phrase


class Texts(Phrase):
    NOT_TEXT = "this is not a text file or a workbook. Save the table as CSV or xlsx."
    NOT_IN_ITS_ENCODING = (
        "some letters here are damaged, or are not in the encoding {encoding}. Save the file again as UTF-8.",
        "the text is not valid {encoding}. Mend it, or give the right --encoding.",
    )
    ZERO_BYTES = "the file is damaged: it has zero bytes."
    WHICH_ENCODING = (
        "Which of these is spelled right?",
        "the encoding is ambiguous: this may be {spellings}. A file saved as UTF-8 needs no option.",
    )
    SPELLING = "{text!r}"
    ENCODING_INFERRED = (
        "The letters were read as {encoding}. If names look wrong, undo this and send the file saved as UTF-8.",
        "The file was read as {encoding}. If names look wrong, undo the import and give --encoding.",
    )
    TOO_MANY_LINES = "the file has more than the limit of {limit:,} lines. Split it."
    LINE_TOO_LONG = "the line is longer than the limit of {limit:,} characters."
    ENDLESS_CELL = "a cell is past the limit of {limit:,} characters. Is a quote left open?"
    OPEN_QUOTE = 'a quote (") opens here and is not closed on its line. Remove or close it.'


class Workbooks(Phrase):
    WORKBOOK = "workbook"
    HDF = "HDF file"
    ENDLESS = "the {kind} is damaged: reading it does not end. Save it again."
    DAMAGED = "the {kind} is damaged or too large to read. Save it again, or as CSV."
    UNREADABLE = "this is not a readable {kind} ({cause}). Save it again, or as CSV."
    NO_SUCH_SHEET = "there is no sheet {sheet!r}, only {sheets}."
    TOO_MANY_ROWS = "the file has more than the limit of {limit:,} rows. Split it."
    UNREAD_SHEET = "The sheet has no header that fits, and was not read."
    HIDDEN_SHEET = (
        "The sheet is hidden, and was not read. To have it read, unhide it and send the file again.",
        "The sheet is hidden, and was not read. To read it, give its name with --sheet.",
    )
    PICKLE = "the file's pickle asks to run {name}, and was refused. Nothing was run."
    ODD_ZONE = "a column's time zone is a {name}, which is not read. Save it in UTC."
    NOT_FROM_PANDAS = "the HDF file has no {name!r}: it is not a table saved by pandas under the key 'db'."
    OUTSIDE = "{name!r} lies outside the HDF file, and was not read."
    TOO_LARGE = "{name!r} is past the limit of {megabytes} MB."


class Grids(Phrase):
    CUT_OFF = "the last row has fewer cells than the others (is the file cut off?)"
    OVERFULL = "the row has more cells than the header (is there a separator inside a value?)"
    STRUCK_OUT = "the row, or a cell of it, is struck out"
    COMMENTED_OUT = "the row begins with #, as if it were not meant to count"
    SHORT_ROW = "The row has fewer cells than the header; the rest count as empty."
    ABOVE_THE_HEADER = "This row is above the header, and was not read."
    TOO_WIDE = (
        "the table is too wide: {columns:,} columns by {rows:,} rows "
        "(the limits are {most_columns:,} and {most_cells:,} cells)."
    )
    CELL_TOO_LONG = "a cell is longer than the limit of {limit:,} characters."
    REPEATED_HEADER = "Skipped a repeated header: {text!r}."
    REMARK = "Skipped a remark: {text!r}."
    COMMENT = "Skipped a comment: {text!r}."
    RULED_LINE = "Skipped a ruled line: {text!r}."
    TOTALS = "Skipped a row of totals: {text!r}."
