"""What a run says of itself, where that also warns of a release or holds it back."""

from store.sayings import Phrase


class RunNotices(Phrase):
    FLAGGED_IN_GROUPS = (
        "{observer} is flagged: k for groups × {factor:.2f} from {first} to {last}, against {n} other observer(s)."
    )
    FLAGGED_IN_SPOTS = (
        "{observer} is flagged: k for spots × {factor:.2f} from {first} to {last}, against {n} other observer(s)."
    )
    FORWARD_CUT_SHORT = (
        "The forward pass stopped at {day}, at a gap or a break in overlap; it leaves out {n:,} {n:drawing|drawings}."
    )
    BACKWARD_CUT_SHORT = (
        "The backward pass stopped at {day}, at a gap or a break in overlap; it leaves out {n:,} {n:drawing|drawings}."
    )
    UNLINKED = "{n} observer(s) share no active day with the rest, and get the typical scale with a wide σ: {names:;}."
    SCALE_KEPT = (
        "The days in common with {anchor}, if any, have next to no spots, so the scale's factor stays {factor:.4g}."
    )
