"""The lines of a release's notes. `store/public.py` knows by their first words which of them name nobody."""

from store.sayings import Phrase


class ReleaseNotes(Phrase):
    FIRST = "The first release."
    ALL_EARLIER_WITHDRAWN = "All earlier releases are withdrawn."
    SINCE = "Since release {version}:"
    CITATION_CHANGED = "The citation has changed."

    ADDED = "Drawings added: {n:,}, {period}."
    REVISED = "Drawings revised: {n:,}, {period}."
    REMOVED = "Drawings removed: {n:,}, {period}."
    TAKEN_IN = "Drawings taken in: {n:,}, {period}."
    LEFT_OUT = "Drawings left out: {n:,}, {period}."
    OBSERVED_BY = "Observed by {observers:;}.", "  Observed by {observers:;}."
    OBSERVED_BY_MANY = (
        "Observed by {observers:;}; and {n:,} {n:other|others}.",
        "  Observed by {observers:;}; and {n:,} {n:other|others}.",
    )
    OBSERVERS_SHARE = "{observer} ({n:,})"

    FACT = "{what}: {observer}."
    FACT_OF_A_PERIOD = "{what} {period}: {observer}."
    OBSERVER_LEFT_OUT = "Observer left out"
    OBSERVER_NO_LONGER_LEFT_OUT = "Observer no longer left out"
    OBSERVER_RECALIBRATED = "Observer calibrated anew"
    OBSERVER_NO_LONGER_RECALIBRATED = "Observer no longer calibrated anew"
    NAMES_CHANGED = "Some observers were joined, parted or renamed."

    RECIPE = "Recipe: {changes:;}."
    OPTION_CHANGED = "{option} from {before:and} to {after:and}"
    UNSET = "unset"

    DAYS = "Days: {added:,} added, {lost:,} lost."
    FILLED_DAYS = "Filled days: {before:,} before, {after:,} now."
    NUMBER_MOVED = (
        "The sunspot number moved by {limit:g} or more on {n:,} earlier {n:day|days}, "
        "most on {day}: from {before:.1f} to {after:.1f}."
    )
    GROUPS_MOVED = (
        "The number of groups moved by {limit:g} or more on {n:,} earlier {n:day|days}, "
        "most on {day}: from {before:.1f} to {after:.1f}."
    )
    NUMBER_STAYED = "The sunspot number moved by less than {limit:g} on every earlier day."
    GROUPS_STAYED = "The number of groups moved by less than {limit:g} on every earlier day."
    SCALE = "Scale on common days: {shift:+.1%}."
    NO_LONGER_ASSUMED = "The values of {n:,} {n:day|days} no longer rest on an assumed k."


class NotedPeriods(Phrase):
    ONE_DAY = "of {day}"
    BETWEEN = "from {first} to {last}"
    FROM = "from {first}"
    UNTIL = "to {last}"
