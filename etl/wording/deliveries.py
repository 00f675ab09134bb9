"""Why an upload, or a file of a delivery, is not taken."""

from store.sayings import Phrase


class NotTaken(Phrase):
    NO_ROOM = (
        "You can have {uploads} uploads and {megabytes} MB waiting at a time. "
        "Import or discard some, then send this again."
    )
    TOO_MUCH_PACKED = "the upload is past the limit of {files:,} files and {megabytes} MB. Send the rest separately."
    ANOTHERS_IMPORT = "somebody else imported the earlier copy, so you cannot replace it."
    NOT_STORABLE = "PostgreSQL cannot store it: {cause}."
    IMPORTER_FAILED = "the importer failed on it ({cause})."
