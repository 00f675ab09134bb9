"""What a person is told who corrects a drawing, edits an observer, or undoes a change."""

from store.sayings import Phrase


def _with_advice(text: str, at_a_terminal: str) -> tuple[str, str]:
    return text, f"{text} {at_a_terminal}"


class Edits(Phrase):
    HOW_TO_NAME = 'Name a drawing by its number, or as OBSERVER DAY [TIME]: "Jan Novák" 2018-02-27.'
    NONE_THEN = "{observer} has no drawing in use at {when}."
    SEVERAL = "{observer} has several drawings that day. Give one's number: {choices}."
    TIMED = "{drawing} ({time})"
    UNTIMED = "{drawing} (no time)"
    NO_CHANGE = _with_advice("Drawing {drawing} has these values already.", "Give what is to change, like --spots 12.")
    SAME_AS_ANOTHER = "That would be the same as drawing {drawing}. Withdraw one of the two instead."
    NEW_GROUPS = "Its groups are now {n}, from the halves."
    NEW_SPOTS = "Its spots are now {n}, from the halves."
    GROUP_HALVES_DROPPED = "Its split of groups no longer fits, and was dropped."
    SPOT_HALVES_DROPPED = "Its split of spots no longer fits, and was dropped."
    GROUP_SET_DROPPED = "Its set of groups no longer fits, and was dropped."
    NOT_IN_DOUBT = _with_advice("Drawing {drawing} is not in doubt.", "`sunspotdb doubts` lists those that are.")
    CHANGED_MEANWHILE = "Drawing {drawing} has been changed meanwhile. Look at it as it is now, and try again."
    WITHDRAWN_ALREADY = "Drawing {drawing} is withdrawn already."
    NOT_IN_QUARANTINE = (
        "Finding {finding} is not a row that is set aside.",
        "Finding {finding} is not a row in quarantine. `sunspotdb quarantine` lists them.",
    )
    NOT_A_WARNING = "Finding {finding} is not a warning that waits."
    NO_SUCH_DRAWING = "There is no drawing {drawing}."
    DRAWING_GONE = "There is no drawing {drawing}: no imported file holds it any more."
    FAULTY = "{fault} Nothing was changed."
    NEEDS_GROUPS = _with_advice("A drawing needs a number of groups.", "Give --groups.")


class ObserverEdits(Phrase):
    BACKWARD_PERIOD = "The period would end ({last}) before it begins ({first})."
    NEEDS_A_REASON = "Say why, for those who read the history."
    ONE_ALREADY = "{merged!r} and {kept!r} are one observer already."
    NOT_MERGED = _with_advice("{name!r} is not merged into anyone.", "The view `observers` lists the aliases.")
    SAME_NAME = "{name!r} has this name already."
    EFFECT_CHANGED = (
        "The archive has changed meanwhile, and so has what this would do. Here is its effect as it is now."
    )
    NAME_TAKEN = _with_advice(
        "{name!r} is taken: it stands for {other!r}.",
        "If the two are one person, join them with `sunspotdb observers merge`.",
    )


class Undoing(Phrase):
    NO_SUCH_IMPORT = _with_advice("There is no import {number}.", "`sunspotdb imports` lists them.")
    NO_SUCH_DELIVERY = _with_advice("There is no delivery {number}.", "`sunspotdb imports` lists them.")
    IMPORT_REPLACED = _with_advice(
        "Import {number} was replaced by import {replacing}, and no longer counts.",
        "`sunspotdb undo {replacing}` brings it back.",
    )
    DELIVERY_REPLACED = _with_advice(
        "Delivery {number} was replaced by import {replacing}, and no longer counts.",
        "`sunspotdb undo {replacing}` brings it back.",
    )
    IMPORT_UNDONE = "Import {number} was undone already. To have it back, import the file again."
    DELIVERY_UNDONE = "Delivery {number} was undone already. To have it back, import the files again."
    REREAD_UNDONE = _with_advice("Reread {number} was undone already.", "To have it back, run `sunspotdb reread`.")
    FACT_UNDONE = (
        "Change {number} was undone already.",
        "{kind} {number} was undone already. To have it back, give its command again.",
    )
    OUTCOME_CHANGED = "The archive has changed meanwhile, and so has what this undo would do."
    BOTH_CORRECTED = (
        "That would bring drawing {earlier} back to where drawing {later} is now, and people have corrected both. "
        "Withdraw or move drawing {later} first. Nothing was changed."
    )
