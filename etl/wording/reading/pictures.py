"""Why a picture is refused."""

from store.sayings import Phrase


class Pictures(Phrase):
    EMPTY = "the file is empty. Scan the sheet again, or copy the file anew."
    NOT_A_PICTURE = "the file is not a JPEG, PNG, TIFF or PDF, whatever its name says. Save the sheet as one of these."
    HEIC = (
        "the picture is in the format HEIC, which is not read. Export it as JPEG. "
        "An iPhone takes JPEGs if Settings, Camera, Formats is set to Most Compatible."
    )
    OTHER_FORMAT = "the picture is in the format {format}, which is not read. Save it as JPEG or PNG."
    TOO_MANY_BYTES = "the file is past the limit of {megabytes} MB for a scan. Save it as JPEG, or split it."
    TOO_MANY_PIXELS = "the picture is past the limit of {millions} million pixels. Scan it at 300 dots an inch."
    TOO_MANY_PAGES = "the file has more than the limit of {limit:,} pages. Split it."
    TOO_MUCH = "the file's pages together are too large. Split it."
    ENCRYPTED = "the PDF is locked with a password. Save it without one."
    DAMAGED = "the picture is damaged or cut off. Copy the file anew, or scan the sheet again."
    ENDLESS = "the picture is damaged: reading it does not end. Save it again."
