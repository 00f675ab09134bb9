"""Time zones as a person types them: Tokyo, asia/tokyo, JST or +9."""

from functools import cache
from zoneinfo import available_timezones

from etl.notation.moments import zones
from etl.wording.archive.deliveries import Ways
from store import names
from store.errors import SunspotError

_REGIONS = "Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific"


def understood(typed: str) -> str:
    """The typed zone as the importer's option takes it: `Tokyo` gives `Asia/Tokyo`. Refuses an unknown zone."""
    if zone := _by_city().get(_folded(typed)):
        return zone
    if zones.is_known(typed):
        return typed
    raise SunspotError(Ways.UNKNOWN_ZONE(written=typed))


@cache
def offered() -> list[str]:
    return [zones.UT, *sorted(zone for zone in available_timezones() if zone.partition("/")[0] in _REGIONS)]


@cache
def _by_city() -> dict[str, str]:
    return {_folded(name): zone for zone in offered() for name in (zone, zone.rpartition("/")[2])}


def _folded(name: str) -> str:
    return names.unaccented(name.replace("_", " ")).casefold()
