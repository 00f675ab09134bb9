"""The scheduler's record of its attempts: to publish for a slot of the schedule, or to import a file.

What is due is worked out from this record and not from memory, so a restart loses and repeats nothing.
"""

from datetime import UTC, datetime, timedelta
from enum import StrEnum

from sqlalchemy import Connection, delete, exists, func, insert, select, update
from sqlalchemy.dialects.postgresql import insert as upsert

from scheduler.cron import Cron
from scheduler.wording import ServiceTroubles
from store import sayings
from store.tables.archive import changes
from store.tables.keeping import services
from store.tables.publishing import attempts, recipe_settings, schedules

NOTHING_TO_RELEASE = ServiceTroubles.NOTHING_TO_RELEASE()
_LONGEST_WAIT = timedelta(hours=1)


class Outcome(StrEnum):
    """How an attempt went, in the words that the table `attempts` allows."""

    RUNNING = "running"
    RELEASED = "released"
    UNCHANGED = "unchanged"
    HELD = "held"
    FAILED = "failed"
    # The outcomes of a file from the inbox.
    IMPORTED = "imported"
    REFUSED = "refused"

    @property
    def went_well(self) -> bool:
        return self in (Outcome.RELEASED, Outcome.UNCHANGED, Outcome.IMPORTED)


def sign_on(connection: Connection, cron: Cron, poll: timedelta) -> None:
    """Record that a scheduler is on duty, so that `status` fails if it falls silent.

    Call this before waiting for the scheduler's lock, since that wait may never end.
    """
    first_seen = upsert(schedules).values(cron=str(cron), next_slot=cron.next_slot(datetime.now(UTC)))
    connection.execute(first_seen.on_conflict_do_nothing())
    on_duty = upsert(services).values(cron=str(cron), poll=poll)
    connection.execute(on_duty.on_conflict_do_update(index_elements=["cron"], set_={"poll": poll}))


def sign_off(connection: Connection, cron: Cron) -> None:
    """Record that the scheduler has stopped on purpose, so that it is no longer expected to look for work."""
    connection.execute(delete(services).where(services.c.cron == str(cron)))


def check_in(connection: Connection, cron: Cron) -> None:
    """Record that the scheduler is alive, and when its next slot is.

    The caller holds the scheduler's lock, so an attempt that still counts as running was cut off, and is marked as
    failed.
    """
    cut_off = update(attempts).where(attempts.c.outcome == Outcome.RUNNING)
    connection.execute(cut_off.values(_ending(Outcome.FAILED, ServiceTroubles.ATTEMPT_INTERRUPTED())))
    seen = {"next_slot": cron.next_slot(datetime.now(UTC)), "seen_at": func.now()}
    connection.execute(
        upsert(schedules).values(cron=str(cron), **seen).on_conflict_do_update(index_elements=["cron"], set_=seen)
    )


def is_due(connection: Connection, slot: datetime, first_wait: timedelta) -> bool:
    """Whether to attempt a release for this slot now.

    A slot is tried once. It is tried again if that failed, or if the release was held or the archive empty and the
    archive has changed since. The wait before a new try starts at `first_wait`, and doubles each time. After a change
    of recipe, a slot that made no release is tried again at once.
    """
    age = func.now() - attempts.c.finished_at
    changed_since = exists().where(changes.c.changed_at > attempts.c.started_at)
    new_recipe = exists().where(recipe_settings.c.set_at > attempts.c.started_at)
    since = changed_since.label("changed_since"), new_recipe.label("new_recipe")
    of_slot = select(attempts.c.outcome, attempts.c.said, age.label("age"), *since)
    tried = connection.execute(of_slot.where(attempts.c.slot == slot).order_by(attempts.c.attempt_id)).all()
    if not tried:
        return True
    last = tried[-1]
    if last.new_recipe and last.outcome != Outcome.RELEASED:
        return True
    awaits_a_change = last.outcome == Outcome.HELD or last.said == sayings.to_json(NOTHING_TO_RELEASE)
    may_go_better = last.outcome == Outcome.FAILED or (awaits_a_change and last.changed_since)
    wait = min(first_wait * 2 ** min(len(tried) - 1, 20), _LONGEST_WAIT)
    return bool(may_go_better and last.age >= wait)


def begin(connection: Connection, slot: datetime) -> int:
    """Record a running attempt, and return its number.

    An earlier attempt of the slot that found nothing new is deleted, since the table allows one success for each slot.
    """
    connection.execute(delete(attempts).where(attempts.c.slot == slot, attempts.c.outcome == Outcome.UNCHANGED))
    started = insert(attempts).values(slot=slot, outcome=Outcome.RUNNING).returning(attempts.c.attempt_id)
    attempt_id: int = connection.execute(started).scalar_one()
    return attempt_id


def finish(connection: Connection, attempt_id: int, outcome: Outcome, message: str) -> None:
    ended = update(attempts).where(attempts.c.attempt_id == attempt_id)
    connection.execute(ended.values(_ending(outcome, message)))


def record_file(connection: Connection, source: str, outcome: Outcome, message: str) -> None:
    connection.execute(insert(attempts).values(source=source, **_ending(outcome, message)))


def _ending(outcome: Outcome, message: str) -> dict[str, object]:
    return {"outcome": outcome, "message": message, "said": sayings.to_json(message), "finished_at": func.now()}
