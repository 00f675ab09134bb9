"""What the keeper has set for the network as a whole. The recipe and the citation are kept with the releases."""

from dataclasses import dataclass, fields, replace
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from store.tables.desk import network

SIGNED_IN, EVERYONE = "signed-in", "everyone"


@dataclass(frozen=True)
class Network:
    name: str = ""
    """Empty until the keeper has set the network up."""
    contact: str = ""
    about: str = ""
    """The keeper's own text on the page About."""
    schedule: str = "0 6 * * *"
    """When `start` publishes, as cron writes it."""
    time_zone: str = "UTC"
    """The time zone of the schedule."""
    sheets: str = SIGNED_IN
    """Who may see the scanned sheets: `SIGNED_IN` or `EVERYONE`."""
    language: str = "en"
    """The language of the pages, for a browser that names none of those on offer."""


def read(connection: Connection) -> Network:
    known = [field.name for field in fields(Network)]
    stored = connection.execute(select(network).where(network.c.setting.in_(known)))
    return Network(**{row.setting: row.value for row in stored})


def change(connection: Connection, **values: Any) -> Network:
    """Store these fields of `Network`, which the caller has checked."""
    changed = replace(read(connection), **values)
    for setting, value in values.items():
        new = insert(network).values(setting=setting, value=value)
        connection.execute(new.on_conflict_do_update(index_elements=["setting"], set_={"value": value}))
    return changed
