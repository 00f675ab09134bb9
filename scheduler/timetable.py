"""The schedule that the keeper sets in a browser, which `start` follows.

A release cannot be taken back, so none comes as a surprise. A slot that passed before the keeper set the network up,
or before they changed the schedule, was not missed, and is not made up for.
"""

from datetime import UTC, datetime

from sqlalchemy import Connection, func, select, text, update
from sqlalchemy.dialects.postgresql import insert as upsert

from scheduler.cron import Cron
from store import network
from store.tables.publishing import attempts, schedules

_HAS_A_RECIPE_OR_A_RELEASE = text(
    "SELECT EXISTS (SELECT FROM core.recipe_settings) OR EXISTS (SELECT FROM core.releases)"
)


def chosen(connection: Connection) -> Cron:
    settings = network.read(connection)
    return Cron(settings.schedule, settings.time_zone)


def is_set_up(connection: Connection) -> bool:
    """Whether the keeper has had the chance to choose a recipe. The form that names the network asks for one."""
    return bool(network.read(connection).name or connection.scalar(_HAS_A_RECIPE_OR_A_RELEASE))


def adopt(connection: Connection, cron: Cron) -> None:
    """Put a new schedule in force, so that only its slots from now on are due. The first schedule needs none of this."""
    in_force = connection.scalar(select(schedules.c.cron).order_by(schedules.c.seen_at.desc()).limit(1))
    if in_force not in (None, str(cron)):
        fresh = {"next_slot": cron.next_slot(datetime.now(UTC)), "seen_at": func.now(), "counts_from": func.now()}
        row = upsert(schedules).values(cron=str(cron), **fresh)
        connection.execute(row.on_conflict_do_update(index_elements=["cron"], set_=fresh))


def slot_in_hand(connection: Connection, cron: Cron) -> datetime | None:
    """The slot to publish for, or None before the network is set up.

    Until a new schedule's first slot it is the old schedule's last, so that a failure or a hold is still tried again.
    """
    is_it = schedules.c.cron == str(cron)
    if not is_set_up(connection):
        connection.execute(update(schedules).where(is_it).values(counts_from=func.now()))
        return None
    latest = cron.latest_slot(datetime.now(UTC))
    counts_from = connection.scalar(select(schedules.c.counts_from).where(is_it))
    if counts_from is None or latest >= counts_from:
        return latest
    tried = select(attempts.c.slot).where(attempts.c.slot.is_not(None))
    last_tried: datetime | None = connection.scalar(tried.order_by(attempts.c.attempt_id.desc()).limit(1))
    return last_tried
