"""Time zones by their cities' names in a language."""

from babel import Locale

from store import names
from sunspotdb.languages.english import Language


def zone_of(city: str, language: Language) -> str | None:
    """The time zone of a city as the language names it: Europe/Prague for Praha."""
    zones = Locale.parse(language.code).time_zones
    by_city = {names.unaccented(words["city"]): zone for zone, words in zones.items() if "city" in words}
    return by_city.get(names.unaccented(city))
