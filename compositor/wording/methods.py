"""The methods' names, what they chose for the user, and why they refuse."""

from store.sayings import Phrase


class MethodName(Phrase):
    ITERATIVE = "iterative"
    JOINT = "joint"
    CONTINUOUS = "continuous"
    BACKBONE = "backbone"
    PILOT = "pilot"
    MEAN = "mean"


def method_name(method: str) -> str:
    """A method's name as a saying. A method that only a newer sunspotdb knows keeps its stored code."""
    known = MethodName.__members__.get(method.upper())
    return known() if known else method


class MethodNotices(Phrase):
    WINDOW_SHRUNK = "The window was shrunk from {usual} to {window} days to fit the archive."
    STARTS_FROM_THE_MEAN = "The initial series is mean: nobody's record spans the window."
    STARTS_FROM_AN_OBSERVER = (
        "The initial series is {observer}: the most drawings among those whose record spans the window."
    )
    LOOSE_TREND = (
        "The drawings do not fix the long-term trend: between {first} and {last}, other assumptions about the "
        "observers move the level by a factor of up to {factor:.2f}. See scale_sigma."
    )
    SEVERAL_FLAGGED = "Several observers are flagged at once in {year}. If their k follow the cycle, W is too short."
    JOINT_INSTEAD = (
        "The iterative method cannot work on these drawings, so the joint method is used, for later releases too."
    )
    INITIAL_CHOSEN_ANEW = (
        "The initial series of earlier releases has gone or cannot serve any more, and was chosen anew."
    )
    PRIMARY_CHOSEN_ANEW = (
        "The primary observer of earlier releases has gone or cannot serve any more, and was chosen anew."
    )


class MethodRefusals(Phrase):
    TOO_NEW = "Version {version} of the {method} method is from a newer sunspotdb. Upgrade."
    NO_SEEING_SLOPES = (
        "Seeing slopes need an observer with {n} active days of differing seeing.",
        "Seeing slopes need an observer with {n} active days of differing quality.",
    )
    NO_WHOLE_DAY = (
        "No day has both groups and spots on the common scale. Use the groups alone, or choose another primary observer.",
        "No day has both groups and spots on the common scale. Try --groups-only or --primary.",
    )
    PRIMARY_ABSENT = (
        "The recipe takes no drawing with all counts by {name}. Choose another primary observer.",
        "This run takes no drawing with all counts by {name}. Choose another --primary.",
    )
