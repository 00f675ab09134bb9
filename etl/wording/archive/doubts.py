"""Why a count, a month or a name is in doubt."""

from store.sayings import Phrase

_MONTH = (
    "The counts of {observer} for {month:month} do not fit what others saw in that month, but they fit {better:month}. "
    "{n:,} {n:drawing is|drawings are} used, and in doubt."
)
_BARE_CODE = "The observer {name!r} is a bare code, which other files may share."
_ONE_PERSON = "{name!r} and {other!r} may be one person."


class Doubts(Phrase):
    MONTH = (
        _MONTH + " Look at the original, and move or confirm the month.",
        _MONTH + ' Look at the original. Then run `sunspotdb month "{observer}" {month:%Y-%m} --reason "WHY"` '
        "with `--move-to {better:%Y-%m}` or with `--confirm`.",
    )
    GROUPS_AGAINST_THE_DAY = "{own:g} groups are far from the day's median, {usual:g}."
    SPOTS_AGAINST_THE_DAY = "{own:g} spots are far from the day's median, {usual:g}."
    GROUPS_AGAINST_THE_DAYS_AROUND = "{own:g} groups are far from the days around, which have {span}."
    SPOTS_AGAINST_THE_DAYS_AROUND = "{own:g} spots are far from the days around, which have {span}."
    ONE_COUNT = "{count:g}"
    SPAN = "{fewest:g} to {most:g}"
    GROUPS_AGAINST_A_SERIES = "{own:g} groups are far from the series {name!r}, which has {published:g} that day."
    NUMBER_AGAINST_A_SERIES = "10g + f = {own:g} is far from the series {name!r}, which has {published:g} that day."
    TOO_MANY_GROUPS = "{groups:g} groups are more than the Sun is known to show."
    TOO_MANY_SPOTS = "{spots:g} spots in {groups:g} {groups:group|groups} are more than the Sun is known to show."
    SLIP_OF_BOTH = (
        "The latest run took this drawing for a slip. It expected about {groups:.1f} groups and {spots:.0f} spots."
    )
    SLIP_OF_GROUPS = "The latest run took this drawing for a slip. It expected about {groups:.1f} groups."
    SLIP_OF_SPOTS = "The latest run took this drawing for a slip. It expected about {spots:.0f} spots."
    BARE_CODE = _BARE_CODE + " Name its network or station.", _BARE_CODE + " Give --network or --station."
    ONE_PERSON = (
        _ONE_PERSON + " If so, ask the network's keeper to join them.",
        _ONE_PERSON + " If so, join them with `sunspotdb observers merge`.",
    )
