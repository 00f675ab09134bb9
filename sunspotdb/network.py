"""Setting what holds for the network as a whole: its name, contact, schedule, page About, language, and who sees sheets."""

import unicodedata
from zoneinfo import available_timezones

from sqlalchemy import Connection

from compositor.releases import citing
from scheduler.cron import Cron
from store import names, network
from store.errors import SunspotError
from store.network import Network
from store.sayings import Phrase
from sunspotdb import languages

LONGEST_NAME, LONGEST_CONTACT, LONGEST_ABOUT = 100, 300, 10_000
_LONGEST_SCHEDULE = 200


class NetworkRefusals(Phrase):
    NAME = "The network's name needs 1 to {longest} printable characters."
    CONTACT = "The contact can have at most {longest} characters, all printable."
    ABOUT = "The text about the network can have at most {longest:,} characters, all printable."
    TIME_ZONE = "There is no time zone {typed!r}. Write it like Europe/Prague."
    SCHEDULE = "{typed!r} is no cron expression that ever comes due. Daily at 6:00 is '0 6 * * *'."
    LANGUAGE = "The site has no language {typed!r}. It has {codes:and}."
    SHEETS = (
        "Choose who may see the sheets.",
        "--sheets takes signed-in or everyone.",
    )


def change(
    connection: Connection,
    *,
    name: str | None = None,
    contact: str | None = None,
    about: str | None = None,
    schedule: str | None = None,
    time_zone: str | None = None,
    sheets: str | None = None,
    language: str | None = None,
) -> Network:
    """Check and store the settings that are given, and return all of them. None leaves a setting as it is."""
    given = {
        "name": (name, _name),
        "contact": (contact, _contact),
        "about": (about, _about),
        "schedule": (schedule, _schedule),
        "time_zone": (time_zone, _time_zone),
        "sheets": (sheets, _sheets),
        "language": (language, _language),
    }
    checked = {setting: check(typed) for setting, (typed, check) in given.items() if typed is not None}
    before = network.read(connection)
    after = network.change(connection, **checked)
    _pass_to_the_citation(connection, before, after)
    return after


def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime"})


def _pass_to_the_citation(connection: Connection, before: Network, after: Network) -> None:
    """The citation follows the network's name and contact, unless it was given others."""
    cited = citing.current(connection)
    if after.name != before.name and cited.publisher in (citing.UNNAMED_PUBLISHER, before.name):
        citing.change(connection, publisher=after.name)
    if after.contact != before.contact and cited.contact in (None, before.contact):
        citing.change(connection, contact=after.contact if citing.is_contact(after.contact) else "")


def _name(typed: str) -> str:
    name = names.tidy(typed)
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise SunspotError(NetworkRefusals.NAME(longest=LONGEST_NAME))
    return name


def _contact(typed: str) -> str:
    contact = names.tidy(typed)
    if len(contact) > LONGEST_CONTACT or not contact.isprintable():
        raise SunspotError(NetworkRefusals.CONTACT(longest=LONGEST_CONTACT))
    return contact


def _about(typed: str) -> str:
    text = "\n".join(typed.strip().splitlines())
    has_controls = any(unicodedata.category(each) in ("Cc", "Cs") for each in set(text) - {"\n", "\t"})
    if len(text) > LONGEST_ABOUT or has_controls:
        raise SunspotError(NetworkRefusals.ABOUT(longest=LONGEST_ABOUT))
    return text


def _sheets(typed: str) -> str:
    if typed not in (network.SIGNED_IN, network.EVERYONE):
        raise SunspotError(NetworkRefusals.SHEETS())
    return typed


def _language(typed: str) -> str:
    if typed not in languages.codes():
        raise SunspotError(NetworkRefusals.LANGUAGE(typed=typed[:80], codes=languages.codes()))
    return typed


def _schedule(typed: str) -> str:
    expression = " ".join(typed.split())
    refusal = SunspotError(NetworkRefusals.SCHEDULE(typed=expression[:_LONGEST_SCHEDULE]))
    if len(expression) > _LONGEST_SCHEDULE:
        raise refusal
    try:
        return Cron(expression).expression
    except (SunspotError, ValueError):
        raise refusal from None


def _time_zone(typed: str) -> str:
    """The time zone that a typed name means. Case does not matter, and a town will do: prague is Europe/Prague."""
    wanted, zones = typed.strip().replace(" ", "_").lower(), time_zones()
    whole = [zone for zone in zones if zone.lower() == wanted]
    fitting = whole or [zone for zone in zones if zone.lower().endswith(f"/{wanted}") and not zone.startswith("Etc/")]
    if len(fitting) != 1:
        raise SunspotError(NetworkRefusals.TIME_ZONE(typed=typed[:80]))
    return fitting[0]
