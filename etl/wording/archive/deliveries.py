"""Why an upload, or a file of a delivery, is not taken; and how an upload's files are read."""

from store.sayings import Phrase


class NotTaken(Phrase):
    NO_ROOM = (
        "You can have {uploads} uploads and {megabytes} MB waiting at a time. "
        "Import or discard some, then send this again."
    )
    TOO_MUCH_PACKED = "the upload is past the limit of {files:,} files and {megabytes} MB. Send the rest separately."
    ANOTHERS_IMPORT = "somebody else imported the earlier copy, so you cannot replace it."
    NO_LONGER_STANDS = "import {number}, which it was to replace, has meanwhile been undone or replaced."
    NOTHING_TO_REPLACE = "All of this delivery was undone or replaced, so there is nothing to replace."
    NOT_STORABLE = "PostgreSQL cannot store it: {cause}."
    IMPORTER_FAILED = "the importer failed on it ({cause})."


class Ways(Phrase):
    NAMED_IN_THE_ROWS = "as the rows say"
    DMY = "day first"
    MDY = "month first"
    YMD = "year first"
    UNKNOWN_ZONE = "The time zone {written!r} is not known. Choose a city from the list, or write it like JST or +9."


class DeliveryActs(Phrase):
    IMPORT_UNDONE = "Undid import {number}."
    DELIVERY_UNDONE = "Undid delivery {number}."
    DELIVERY_REPLACED = "Replaced delivery {number} by delivery {successor}."
