"""What the keeper's pages about observers say. The record of acts stays, so no act quotes the register."""

from datetime import date

from store.sayings import Phrase, Saying


class ObserverActs(Phrase):
    """What a keeper does to an observer, worded to fit both the preview and the record of acts."""

    ENTERED = "Enter the observer {name}."
    MERGED = "Merge {merged} into {kept}."
    PARTED = "Part {parted} from {name}."
    RENAMED = "Rename {former} to {name}."
    LEFT_OUT = "Leave {name} out of the series ({period}): {n:,} {n:drawing|drawings} so far."
    RECALIBRATED = "Calibrate {name} anew from {day} on: {n:,} {n:drawing|drawings} so far."
    LEAVE_OUT_UNDONE = "Take back that {name} is left out ({period}): {n:,} {n:drawing|drawings}."
    RECALIBRATION_UNDONE = "Take back that {name} is calibrated anew from {day} on: {n:,} {n:drawing|drawings}."
    DESCRIBED = "Change the public description of {name}."
    CONTACT_SET = "Change the full name and contact of {name}."
    ERASED = "Erase the full name and contact of {name}."
    TIED = "Tie the account {account} to the observer {name}."
    UNTIED = "Untie the account {account} from its observer."


class ObserverPeriods(Phrase):
    BETWEEN = "from {first} to {last}"
    FROM = "from {first} on"
    UNTIL = "up to {last}"
    ALWAYS = "all days"


class ObserverRefusals(Phrase):
    NO_SUCH_OBSERVER = "There is no such observer."
    NO_DAY = "{written!r} is no day. Write it as 2018-02-27."
    TOO_LONG = "A box can hold at most {n:,} characters."
    ANOTHERS_SPELLING = "{spelling!r} is not a spelling of {name}."
    ANOTHERS_ENTRY = "That entry does not belong to {name} any more. Here is the page as it stands now."
    NO_SUCH_FACT = "{name} has no such left-out period or recalibration. It may have been taken back already."
    SAID_ALREADY = "Just this is noted for {name} already."


def period(first: date | None, last: date | None) -> Saying:
    if first:
        return ObserverPeriods.BETWEEN(first=first, last=last) if last else ObserverPeriods.FROM(first=first)
    return ObserverPeriods.UNTIL(last=last) if last else ObserverPeriods.ALWAYS()
