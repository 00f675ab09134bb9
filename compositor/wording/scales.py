"""What scale a series is on, and why a reference series cannot give one."""

from store.sayings import Phrase


class Scales(Phrase):
    RELEASE = "release {version}"
    OF_A_RELEASE = (
        "The series is on the scale of release {version}: the method's values are multiplied by {factor:.4g}."
    )
    OF_A_REFERENCE = "The series is on the scale of {name}: the method's values are multiplied by {factor:.4g}."
    NOT_OF_A_RELEASE = (
        "The series has too few spots in common with release {version} to take its scale, "
        "and keeps the factor {factor:.4g}."
    )
    NOT_OF_A_REFERENCE = (
        "The series has too few spots in common with {name} to take its scale, and keeps the factor {factor:.4g}."
    )
    OF_AN_OBSERVER_KEPT = "The series is on the scale of the observer {name}, which later releases keep."
    OF_AN_OBSERVER_FREE = (
        "The series is on the scale of the observer {name}, "
        "which is tied to no other series and can move from release to release."
    )
    OWN_KEPT = "The series is on the {method} method's own scale, which later releases keep."
    OWN_FREE = (
        "The series is on the {method} method's own scale, "
        "which is tied to no other series and can move from release to release."
    )


class AnchorRefusals(Phrase):
    UNKNOWN = (
        "There is no reference series {name!r}. Send its file at the desk, or choose another scale.",
        "There is no reference series {name!r}. Import it, or give --scale-to {fit:or}.",
    )
    UNFIT = (
        "The reference {name} cannot give a scale: {why}. Choose another.",
        "The reference {name} cannot give a scale: {why}. Give --scale-to {fit:or}.",
    )
    OFFSET = "it stays far above 0 on a spotless Sun, and so is no count of spots"
    ONE_HEMISPHERE = "it is of one hemisphere"
    YEARLY = "it has yearly means, and days or months are needed"
    SMOOTHED = "it is smoothed"
