"""The keeper's messages, sent or still to send. They are kept in the database, so a restart loses and repeats none."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row, any_, exists, func, insert, select, text, update

from compositor.numerics.notices import NoticeKind
from scheduler.troubles import IS_LOST_AND_UNREAD, Subject, Trouble
from store.tables.keeping import messages

_UNTOLD_EVENTS = text("""
    SELECT kind, subject, body FROM (
        SELECT 'release' AS kind, version AS subject, released_at AS happened_at,
               format(E'Released %s, by %s.\\n%s', version, author, notes) AS body
        FROM releases
        UNION ALL
        SELECT 'advice', version, released_at, fault ->> 'message' FROM releases, jsonb_array_elements(faults) fault
        WHERE fault ->> 'kind' = :advice
        UNION ALL
        SELECT 'withdrawal', version, withdrawn_at, format('Release %s was withdrawn: %s', version, withdrawal_reason)
        FROM releases WHERE withdrawn_at IS NOT NULL
        UNION ALL
        SELECT 'refusal', attempt_id::text, finished_at, format('%s is in the inbox''s refused/ folder. %s', source, message)
        FROM core.attempts WHERE outcome = 'refused') event
    WHERE NOT EXISTS (SELECT FROM core.messages m WHERE m.kind = event.kind AND m.subject = event.subject)
    ORDER BY happened_at, kind = 'advice'
""").bindparams(advice=NoticeKind.UNSETTLED_DAYS.value)
_TOLD_AND_NOT_OVER = text("""
    SELECT subject, body FROM core.messages told
    WHERE kind IN ('hold', 'failure') AND message_id > (
        SELECT coalesce(max(message_id), 0) FROM core.messages WHERE kind = 'recovery' AND subject = told.subject)
""")
_CLOSE_FINISHED = text("""
    UPDATE core.messages SET settled_at = now(), error = CASE WHEN given_up <> '{}' THEN error END
    WHERE settled_at IS NULL AND CAST(:marks AS integer[]) <@ (reached || given_up)
""")
# Gives up the messages that were tried in vain, once the keeper has removed every address.
# `given_up` lists addresses by their digests. Those are no longer known, so it gets a 0 in their place.
_ABANDON = text("""
    UPDATE core.messages SET given_up = '{0}'
    WHERE settled_at IS NULL AND error IS NOT NULL AND reached = '{}' AND given_up = '{}'
""")
_LOCK_MESSAGES = text("LOCK TABLE core.messages IN SHARE ROW EXCLUSIVE MODE")
_SWITCHED_OFF = "The trouble with the {0} was not mended: the service runs without --{0}."
_MOST_REFUSALS = 3
_LONGEST_FAILING = timedelta(days=3)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_DAY_OR_FIGURE = re.compile(r"(?P<day>\d{4}-\d\d-\d\d(?![ T]\d\d:?\d\d))|[-+−]?\d+(?:[.,]\d+)*")


class Kind(StrEnum):
    """What a message is about, in the words that the table `messages` allows."""

    RELEASE = "release"
    WITHDRAWAL = "withdrawal"
    DELIVERY = "delivery"
    REFUSAL = "refusal"
    REPAIR = "repair"
    RUNAWAY = "runaway"
    ADVICE = "advice"
    HOLD = "hold"
    FAILURE = "failure"
    RECOVERY = "recovery"
    START = "start"


_TITLES = {
    Kind.RELEASE: "released {}",
    Kind.WITHDRAWAL: "withdrew {}",
    Kind.DELIVERY: "delivery {} is worth a look",
    Kind.REFUSAL: "a file was refused",
    Kind.REPAIR: "mended the {}",
    Kind.RUNAWAY: "a visitor's query would not stop",
    Kind.ADVICE: "release {} moved days whose drawings did not change",
    Kind.HOLD: "a release is held",
    Kind.FAILURE: "failure ({})",
    Kind.RECOVERY: "recovered ({})",
}


@dataclass(frozen=True)
class Message:
    kind: Kind
    subject: str
    body: str
    reached: tuple[int, ...] = ()
    given_up: tuple[int, ...] = ()

    def is_owed_to(self, mark: int) -> bool:
        return mark not in (*self.reached, *self.given_up)

    @property
    def title(self) -> str:
        if self.body == _SWITCHED_OFF.format(self.subject):
            return f"sunspotdb: switched off ({self.subject})"
        return "sunspotdb: " + _TITLES[self.kind].format(self.subject)

    @property
    def is_alarming(self) -> bool:
        return self.kind in (Kind.REFUSAL, Kind.RUNAWAY, Kind.HOLD, Kind.FAILURE)


def start(connection: Connection) -> None:
    """On a scheduler's first start, mark all earlier events as told, so that old releases are not announced."""
    if connection.scalar(select(messages.c.message_id).where(messages.c.kind == Kind.START).limit(1)) is None:
        _take_turn(connection)
        for message in [Message(Kind.START, "", ""), *_untold_events(connection)]:
            add(connection, message, settled=True)


def add(connection: Connection, message: Message, *, settled: bool = False) -> None:
    """Record a message, from any process. The service sends it once the transaction has committed."""
    body = _UNSTORABLE.sub("?", message.body)
    values = {"kind": message.kind, "subject": message.subject, "body": body, "reached": list(message.reached)}
    connection.execute(insert(messages).values(**values, settled_at=func.now() if settled else None))


def note_events(connection: Connection, unpublished: Callable[[], Collection[str]]) -> None:
    """Add a message for each release, withdrawal or refused file that has none yet.

    News of a version waits until the folder of releases has it. `unpublished` is asked after the events are read, so
    that a release made meanwhile is not announced early.
    """
    _take_turn(connection)
    events = _untold_events(connection)
    waiting = unpublished() if events else ()
    for message in events:
        if message.subject not in waiting:
            add(connection, message)


def note_troubles(connection: Connection, troubles: Collection[Trouble], switched_off: Collection[Subject]) -> None:
    """One message for a new trouble, and one when its subject has none left. Call it after `note_events`."""
    told = {(Subject(row.subject), _gist(row.body)) for row in connection.execute(_TOLD_AND_NOT_OVER)}
    for trouble in troubles:
        part_of_another = any(trouble.message in other.message for other in troubles if other != trouble)
        if (trouble.subject, _gist(trouble.message)) not in told and not part_of_another:
            add(connection, Message(Kind.HOLD if trouble.is_hold else Kind.FAILURE, trouble.subject, trouble.message))
    for subject in sorted({subject for subject, _ in told} - {trouble.subject for trouble in troubles}):
        ending = _SWITCHED_OFF if subject in switched_off else "All is well again with the {0}."
        add(connection, Message(Kind.RECOVERY, subject, ending.format(subject)))


def unsent(connection: Connection) -> dict[int, Message]:
    waiting = select(messages).where(messages.c.settled_at.is_(None)).order_by(messages.c.message_id)
    return {row.message_id: _message_of(row) for row in connection.execute(waiting)}


def claim(connection: Connection, message_id: int) -> Message | None:
    """Lock a message for this transaction, and return it. None if another scheduler is sending it, or has sent it."""
    wanted = select(messages).where(messages.c.message_id == message_id, messages.c.settled_at.is_(None))
    row = connection.execute(wanted.with_for_update(skip_locked=True)).first()
    return _message_of(row) if row else None


def record_arrival(connection: Connection, message_id: int, mark: int) -> None:
    reached = func.array_append(messages.c.reached, mark)
    connection.execute(update(messages).where(messages.c.message_id == message_id).values(reached=reached))


def record_failure(connection: Connection, message_id: int, mark: int, error: str) -> bool:
    """Record a failed try, and return whether the message is now given up for this address.

    Services do not say why they fail. But an address that has taken a later message is not away, so it refuses this
    one. A message is given up after three such refusals, or three days of failing.
    """
    this = messages.c.message_id == message_id
    row = connection.execute(select(messages, func.now().label("now")).where(this)).one()
    took_a_later = exists().where(messages.c.message_id > message_id, any_(messages.c.reached) == mark)
    refusals = [*row.refusals, mark] if connection.scalar(select(took_a_later)) else row.refusals
    since = row.failing_since or row.now
    is_lost = refusals.count(mark) >= _MOST_REFUSALS or row.now - since >= _LONGEST_FAILING
    given_up = [*row.given_up, mark] if is_lost else row.given_up
    failed = update(messages).values(error=error, failing_since=since, refusals=refusals, given_up=given_up)
    connection.execute(failed.where(this))
    return bool(is_lost)


def close_finished(connection: Connection, marks: Collection[int]) -> None:
    """Close the messages that each of these addresses has taken, or is given up for."""
    if not marks:
        connection.execute(_ABANDON)
    connection.execute(_CLOSE_FINISHED, {"marks": list(marks)})


def read_lost(connection: Connection) -> list[tuple[datetime, Message]]:
    """The unread messages that were given up, with their times. They now count as read, which ends the failure."""
    reading = update(messages).where(IS_LOST_AND_UNREAD).values(read_at=func.now()).returning(messages)
    rows = sorted(connection.execute(reading), key=lambda row: row.message_id)
    return [(row.noted_at, _message_of(row)) for row in rows]


def _message_of(row: Row[Any]) -> Message:
    return Message(Kind(row.kind), row.subject, row.body, tuple(row.reached), tuple(row.given_up))


def _take_turn(connection: Connection) -> None:
    """Lock the messages, so that two schedulers do not both tell of one event. No reader can block this lock."""
    connection.execute(_LOCK_MESSAGES)


def _untold_events(connection: Connection) -> list[Message]:
    return [Message(Kind(row.kind), row.subject, row.body) for row in connection.execute(_UNTOLD_EVENTS)]


def _gist(message: str) -> str:
    """A message without its times, run numbers and figures, so that one trouble is told once.

    A bare day stays, since a trouble with another day's drawing is another trouble.
    """
    return _DAY_OR_FIGURE.sub(r"\g<day>", message)
