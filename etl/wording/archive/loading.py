"""What a file's rows mean for each other, and for what the archive holds."""

from store.sayings import Phrase

_CORRECT_THE_DRAWING = " An import does not bring that back; a correction of the drawing can."
_CORRECT_COMMAND = " An import does not bring that back; `sunspotdb correct {drawing}` can."
_NO_LONGER_HELD = "The file no longer holds {what}, which import {number} ({source}) brought and which is still in use."
_READ_OTHERWISE = (
    "Import {number} ({source}) is this same file, read otherwise. It brought {what}, which is still in use, "
    "so the file now counts twice."
)
_NOT_A_COPY = (
    "Nothing was replaced: this file does not look like a mended copy of import {number} ({source}), so both count."
)
_OUTDATED = "this is the file of import {number}, which import {replacing} has since replaced."


def _to_be_corrected(text: str) -> tuple[str, str]:
    return text + _CORRECT_THE_DRAWING, text + _CORRECT_COMMAND


class Rivals(Phrase):
    """What is said of rows that are the same drawing."""

    AMBIGUOUS = "The row has no time, and the observer has several drawings that day. Add the time."
    LINE_STANDS = "Line {line} is the same drawing, and its values stand."
    LINE_DIFFERS = "Line {line} is the same drawing, and its values stand: {differences}."
    ROW_STANDS = "Another row is the same drawing, and its values stand."
    LACKS_SPOTS = (
        "The row contradicts drawing {drawing}, and cannot revise it: the row has {ours:and}, "
        "and the drawing {theirs:and}. Give groups and spots."
    )
    MISFIT = (
        "The row contradicts drawing {drawing}, and cannot revise it: the row has {ours:and}, "
        "and the drawing {theirs:and}. If the row is right, correct the drawing."
    )
    STILL_WAITS = "The row had a rival when this file was imported before, and waits for a person."
    AS_BEFORE = "The row is read as before."
    REPEAT = "The row repeats line {line}."
    MORE_REPEATS = "{n:,} more {n:row repeats an earlier one|rows repeat earlier ones}."
    TOO_MANY = "more than {n:,} rows contradict others. Check the columns of observer, date and time. {first}"


class Surprises(Phrase):
    WITHDRAWN = _to_be_corrected("Drawing {drawing} was withdrawn.")
    SUPERSEDED = _to_be_corrected("Drawing {drawing} once had {ours}, since superseded. It keeps {theirs}.")
    CORRECTED = _to_be_corrected(
        "Drawing {drawing} once had {ours}, since superseded. It keeps {theirs}, as a person gave it."
    )
    OVERRULED = "A person had given drawing {drawing} {was}. This row brings something new, and it now has {now}."
    HALVES_DROPPED = "Drawing {drawing} had {was}. They do not add up to {now}, and are dropped."
    LOST_WITHDRAWAL = (
        "No file holds drawing {drawing} ({what}) any more, so it goes, though a person had withdrawn it. "
        "Undoing this import brings it back."
    )
    LOST_CORRECTION = (
        "No file holds drawing {drawing} ({what}) any more, so it goes, though a person had corrected it. "
        "Undoing this import brings it back."
    )
    LOST_MEND = (
        "No file holds drawing {drawing} ({what}) any more, so it goes, though a person had mended it. "
        "Undoing this import brings it back."
    )
    EDIT_LEFT_BEHIND = (
        "This row ({what}) was taken for drawing {drawing}, and is now another. "
        "What a person has changed meanwhile stays with the former: check that it belongs there."
    )
    MAY_COUNT_TWICE = (
        "Drawing {drawing} ({what}) is of the same observer and day, and has no time. "
        "If it is one of this file's drawings, withdraw it; if not, give it its time."
    )


class Copies(Phrase):
    """What is said of a file that is a version of an earlier one."""

    RELEASES = (
        "This row ({new}) replaces the row that was set aside in {source}, line {line} ({held}).",
        "This row ({new}) replaces the quarantined row of {source}, line {line} ({held}).",
    )
    RELEASES_IN_A_SHEET = (
        "This row ({new}) replaces the row that was set aside in {source}, sheet {sheet}, line {line} ({held}).",
        "This row ({new}) replaces the quarantined row of {source}, sheet {sheet}, line {line} ({held}).",
    )
    MENDED_BEFORE = "{finding} This was mended before."
    NO_LONGER_HELD = (
        _NO_LONGER_HELD + " If this file is the mended one, send it with “This is a mended copy” ticked.",
        _NO_LONGER_HELD + " If this file is the mended one, import it again with --replace.",
    )
    READ_OTHERWISE = (
        _READ_OTHERWISE + " If this reading is the right one, send it with “This is a mended copy” ticked.",
        _READ_OTHERWISE + " If this reading is the right one, repeat it with --replace.",
    )
    MORE_LOSSES = "The same holds for {n:,} more {n:drawing|drawings}."
    DRAWING = "drawing {drawing} ({what})"
    ITS_DRAWING = "its drawing"
    GROUP_OF = "the group {written!r} in {drawing}"
    SPOTS_OF = "the spots of {drawing}"
    NOTHING_REPLACED = (
        _NOT_A_COPY + " If that import is wrong, undo it.",
        _NOT_A_COPY + " If that import is wrong, take it back with `sunspotdb undo {number}`.",
    )
    OUTDATED = (
        _OUTDATED + " If this version is the right one after all, tick “This is a mended copy”.",
        _OUTDATED + " If this version is the right one after all, import it with --replace.",
    )


class StoredSeries(Phrase):
    """What is said of a file whose reference series the archive has already."""

    OUTDATED = (
        "{n:,} {n:value|values}, from this line on, {n:has|have} since been revised, and {n:does|do} not come back."
    )
    OTHER_PERIOD = (
        "the series {name!r} has one value a {period}. Under which other name shall this one be kept?",
        "the series {name!r} has one value a {period}. Give another name with --series.",
    )
    OTHER_QUANTITY = "the file holds {ours}, but {name!r} holds {theirs}"
    ABOVE = "the file's values are well above those of the stored series {name!r}"
    BELOW = "the file's values are well below those of the stored series {name!r}"
    REWRITES_MUCH = "the file would change {n:,} of the {total:,} values of the series {name!r}"
    DOUBT = "{doubt}."
    DOUBT_WITH_EXAMPLES = "{doubt}: {examples:;}."
    EXAMPLE = "{day} is {ours:g} here and {theirs:g} there"
    REWRITE = "the file's values go into {name!r}, and replace {n:,}"
    KEEP_APART = "the file is a series of its own"


class Quantities(Phrase):
    """What a reference series measures. Each member is named like a value of `reference_series.quantity`."""

    SUNSPOT_NUMBER = "sunspot numbers"
    SUNSPOT_NUMBER_NORTH = "northern sunspot numbers"
    SUNSPOT_NUMBER_SOUTH = "southern sunspot numbers"
    GROUPS = "numbers of groups"
    OTHER = "another quantity"
