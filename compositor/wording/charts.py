"""The words on the field's standard charts."""

from store.sayings import Phrase


class ChartWords(Phrase):
    DATE = "Date"
    GROUPS = "Groups"
    SPOTS = "Spots"
    SUNSPOT_NUMBER = "Sunspot number"

    CYCLES = "The cycles compared"
    CYCLE = "Cycle {number} ({year})"
    UNNUMBERED_CYCLE = "Cycle from {year}"
    YEARS_SINCE_MINIMUM = "Years since the minimum"
    HOW_CYCLES = (
        "Each line is one solar cycle, smoothed over 13 months and drawn from its minimum on: the higher, the more active "
        "the Sun was at that age of the cycle. The thick line is the newest, and any grey ones are the oldest. "
        "A line is missing where the network has too few months."
    )
    HOW_OWN_CYCLES = (
        "Each line is one cycle, smoothed over 13 months and drawn from its minimum on: the higher, the more active "
        "the Sun was at that age of the cycle. The thick line is the newest. The cycles have no numbers, because this "
        "series' minima are not those of the real Sun."
    )

    HEMISPHERES = "North against south"
    NORTH = "North"
    SOUTH = "South"
    HOW_HEMISPHERES_BY_DAY = (
        "The two lines add up to the whole Sun, day by day. The upper one is the more active hemisphere."
    )
    HOW_HEMISPHERES_BY_MONTH = (
        "The two lines add up to the whole Sun, in monthly means. The upper one is the more active hemisphere."
    )
    HOW_HEMISPHERES_SMOOTHED = (
        "The two lines add up to the whole Sun, smoothed over 13 months. The upper one is the more active hemisphere. "
        "One often reaches its maximum a year or two before the other."
    )

    BUTTERFLY = "Butterfly diagram"
    LATITUDE = "Latitude, degrees north"
    HOW_BUTTERFLY = (
        "The stronger the colour, the more groups stood at that latitude. A cycle's first groups appear far from the "
        "equator and its last ones close to it, so each cycle draws a pair of wings."
    )


QUANTITY_LABELS = {"groups": ChartWords.GROUPS, "sunspot_number": ChartWords.SUNSPOT_NUMBER}
