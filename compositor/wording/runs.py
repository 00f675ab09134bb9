"""Why no run can be made, and what a run says of itself where that bears on its release."""

from store.sayings import Phrase


class RunNotices(Phrase):
    FLAGGED_IN_GROUPS = (
        "{observer} seems to count groups differently: from {first} to {last}, the factor that puts their counts on the "
        "common scale changed {factor:.2f} times, against {n} other {n:observer|observers}.",
        "{observer} is flagged: k for groups × {factor:.2f} from {first} to {last}, against {n} other {n:observer|observers}.",
    )
    FLAGGED_IN_SPOTS = (
        "{observer} seems to count spots differently: from {first} to {last}, the factor that puts their counts on the "
        "common scale changed {factor:.2f} times, against {n} other {n:observer|observers}.",
        "{observer} is flagged: k for spots × {factor:.2f} from {first} to {last}, against {n} other {n:observer|observers}.",
    )
    FORWARD_CUT_SHORT = (
        "The forward pass stopped at {day}, at a gap or a break in overlap; it leaves out {n:,} {n:drawing|drawings}."
    )
    BACKWARD_CUT_SHORT = (
        "The backward pass stopped at {day}, at a gap or a break in overlap; it leaves out {n:,} {n:drawing|drawings}."
    )
    UNLINKED = (
        "{n} {n:observer has|observers have} no day with spots in common with the rest, so their counts are taken to be "
        "typical, and may be far off: {names:;}.",
        "{n} {n:observer shares|observers share} no active day with the rest, and {n:gets|get} the typical scale "
        "with a wide σ: {names:;}.",
    )
    SCALE_KEPT = (
        "The days in common with {anchor}, if any, have next to no spots, so the scale's factor stays {factor:.4g}."
    )


class RunRefusals(Phrase):
    NO_DRAWINGS = (
        "The archive has no drawings. Send some files at the desk.",
        "The archive has no drawings. Add some with `sunspotdb import FILE`.",
    )
    NONE_SELECTED = "No drawing is within the selected dates, stations and observers. Select more."
    ALL_LEFT_OUT = (
        "Every selected drawing is left out. The keeper's page Observers has the periods.",
        "Every selected drawing is left out. `sunspotdb observers facts` lists the periods.",
    )
    TOO_FEW_DRAWINGS = (
        "No observer has {least} drawings, which the recipe asks for.",
        "No observer has {least} drawings. Give a lower --min-drawings.",
    )
    RECALIBRATED_ALONE = (
        "The only observer is recalibrated, and it takes another to find k anew. Send drawings by somebody else from "
        "before and after that day, or take the recalibration back on the keeper's page Observers.",
        "The only observer is recalibrated, and it takes another to find k anew. Import drawings by somebody else "
        "from before and after that day, or undo the recalibration: see `sunspotdb observers facts`.",
    )
    NO_OVERLAP = (
        "The observers never overlap: no two drew the Sun on the same day, so their counts cannot be put on one "
        "scale. Send drawings that link them.",
        "The observers never overlap: no two drew the Sun on the same day, so their counts cannot be put on one "
        "scale. Import drawings that link them, or select one with --observer.",
    )
    WINDOW_TOO_LONG = (
        "A window of {window} days cannot fit: the drawings span {span} days, and the window may take at most half "
        "({longest}). Choose the joint method on the keeper's page Settings.",
        "A window of {window} days cannot fit: the drawings span {span} days, and the window may take at most half "
        "({longest}). Give a shorter --window, or none.",
    )
    ONE_DAY = "All drawings are of one day, and the method needs a series. Import more days."
    STEP_TOO_LONG = (
        "The step ({step} days) is longer than the window ({window}). Choose the joint method on the keeper's page "
        "Settings.",
        "The step ({step} days) is longer than the window ({window}). Shorten --step.",
    )
    WINDOW_FAILS = (
        "A window of {window} days cannot work from the initial series {start}. Choose the joint method on the "
        "keeper's page Settings.",
        "A window of {window} days cannot work from the initial series {start}: the passes do not get far enough to "
        "replace all of its values. Give another --initial, more --iterations, or another --window; without one, a "
        "window that works is chosen.",
    )
    NO_WINDOW_WORKS = (
        "No window works: too few days with many spots link the initial series to the rest. Choose the joint method "
        "on the keeper's page Settings.",
        "No window works: too few days with more than {threshold_groups:g} groups and {threshold_spots:g} spots link "
        "the initial series to the rest. Import more drawings, give another --initial, or lower --threshold-groups "
        "and --threshold-spots.",
    )
    INITIAL_ABSENT = (
        "None of the recipe's drawings is by {name}, whose series it starts from. Choose the joint method on the "
        "keeper's page Settings.",
        "None of the drawings that this run takes is by {name}. Choose another --initial.",
    )
    INITIAL_WITHOUT_SPOTS = (
        "The recipe starts from the series of {name}, who counted groups only. Choose the joint method on the "
        "keeper's page Settings.",
        "{name} counted groups only. Choose another --initial, or add --groups-only.",
    )
    JOINT_FAILS = (
        "The joint fit did not converge in {most_steps} steps. Look for wild counts on the desk's page Mend, or leave"
        " an observer out on the keeper's page Observers.",
        "The joint fit did not converge in {most_steps} steps, and nothing was stored. Look for wild counts in the "
        "view `findings`, or leave an observer out with --exclude.",
    )
    CONTINUOUS_FAILS = (
        "The continuous fit failed ({error}). Look for wild counts or dates on the desk's page Mend, or choose the "
        "joint method on the keeper's page Settings.",
        "The continuous fit failed ({error}), and nothing was stored. Look for wild counts or dates with `sunspotdb "
        "doubts`, or use --method joint.",
    )
