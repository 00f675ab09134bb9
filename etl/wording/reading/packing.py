"""Why the files in a folder, a zip or a mail cannot be had."""

from store.sayings import Phrase


class Packing(Phrase):
    EMPTY_FOLDER = "the folder holds no files."
    EMPTY_ZIP = "the zip holds no files."
    NOT_A_FILE = "this is not an ordinary file."
    CANNOT_READ = "cannot read {path}: {cause}."
    TOO_LARGE = "the file is larger than the limit of {megabytes} MB. Split it."
    PART_TOO_LARGE = "unpacked, a file in it is larger than the limit of {megabytes} MB. Split it."
    WHOLE_TOO_LARGE = "unpacked, it is larger than the limit of {megabytes} MB. Split it."
    TOO_MANY_FILES = "it holds more than the limit of {limit:,} files. Split it."
    TOO_DEEP = "it is packed more than {limit} times over. Unpack it."
    PASSWORD = "the zip needs a password. Unpack it first."
    BROKEN = (
        "the zip, gzip or workbook is broken. Pack or save it again.",
        "the zip, gzip or workbook is broken ({cause}). Pack or save it again.",
    )
    BROKEN_MAIL = "the mail is cut off or damaged. Save it again, or save its attachments."
    EMPTY_MAIL = "the mail has no attachment, and no table in its text."
