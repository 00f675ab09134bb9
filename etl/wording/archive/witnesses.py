"""Why other observers' groups put a sheet's orientation or date in doubt."""

from store.sayings import Phrase

_EVIDENCE = "Then {then:,} of the {marks:,} marks fall on groups seen by {observers:and}, against {now:,} as it is."


class Witnessed(Phrase):
    OTHER_ORIENTATION = (
        "The marks fit other observers' groups far better if the sheet is set like this: {settings:;}. " + _EVIDENCE
    )
    OTHER_DAY = "The marks fit other observers' groups far better if the sheet's date is {day}. " + _EVIDENCE

    MIRRORED = "mirrored"
    NOT_MIRRORED = "not mirrored"
    CELESTIAL_TOP = "celestial north as its top"
    SOLAR_TOP = "solar north as its top"
    TURNED = "its top turned by {degrees:g}°"
