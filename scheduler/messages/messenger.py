"""Finds what is new, such as a release or a failure, and sends it to each of the keeper's addresses."""

import logging
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import Connection

from compositor.wording.verdicts import in_a_row
from scheduler import troubles
from scheduler.messages import addresses, outbox
from scheduler.messages.addresses import Address
from scheduler.messages.outbox import Kind, Message
from scheduler.troubles import Subject
from store.database import Database
from store.errors import Interrupted, SunspotError
from store.files import atomic, disks

_FIRST_REST, _LONGEST_REST = 1, 15 * 60  # Seconds.
_OUTAGE = 0  # The number of the message that the database is away, which has no row.
_log = logging.getLogger(__name__)


@dataclass
class _Channel:
    """The sending to one address. After each failure it rests longer, but a new message is tried at once."""

    address: Address
    taken: set[int] = field(default_factory=set)
    """Messages that the address took, until the database has recorded that. With a full disk it cannot."""
    offered: set[int] = field(default_factory=set)
    """The messages that were unsent in the last turn. Any other is new."""
    rest: float = 0
    rests_until: float = 0
    error: str | None = None
    """Why the last message of this turn failed."""
    time_lost: float = 0

    def is_due(self, message_ids: Collection[int]) -> bool:
        return time.monotonic() >= self.rests_until or not self.offered.issuperset(message_ids)

    def send(self, message_id: int, message: Message) -> str | None:
        """Send a message. Returns why that failed, or None.

        Once failures have used up the turn's time, the rest are not tried. A new message is allowed twice that time.
        """
        if message_id in self.taken:
            return None
        if self.time_lost >= addresses.PATIENCE * (1 if message_id in self.offered else 2):
            return self.error
        began = time.monotonic()
        error = self.address.send(message.title, message.body, alarming=message.is_alarming)
        if error:
            _log.error("A message was not sent. %s", error)
            self.error, self.time_lost = error, self.time_lost + time.monotonic() - began
        else:
            self.taken.add(message_id)
        return error

    def end_turn(self, message_ids: Collection[int]) -> None:
        self.rest = min(2 * self.rest or _FIRST_REST, _LONGEST_REST) if self.error else 0
        self.rests_until = time.monotonic() + self.rest
        self.offered, self.error, self.time_lost = set(message_ids), None, 0


class Messenger:
    def __init__(
        self,
        database: Database,
        listed: Sequence[Address],
        unpublished: Callable[[Connection], Collection[str]] = lambda _: (),
        switched_off: Collection[Subject] = (),
    ) -> None:
        """`unpublished` gives the versions that the folder of releases still lacks. Their news waits until it has them."""
        self._unpublished, self._switched_off = unpublished, switched_off
        self._database, self._addresses = database, listed
        self._channels = [_Channel(address) for address in listed]
        self._outage = _Outage(database.settings.home / "database-away")

    def warn_of_addresses(self) -> None:
        if not self._addresses:
            _log.info("SUNSPOTDB_NOTIFY is not set, so no message is sent.")
        for address in self._addresses:
            if fault := address.fault():
                _log.warning("Warning: %s", fault)

    def look(self) -> None:
        """Record and send what is new. If the database cannot be used, tell the keeper that instead."""
        try:
            self._tell_news()
            if self._outage.message:  # An outage is over only once a whole look has succeeded.
                with self._database.transaction() as connection:
                    outbox.add(connection, self._outage.message)
                self._outage.forget()
                self._tell_news()
        except Interrupted:
            return
        except SunspotError as error:
            self._tell_of_outage(str(error))
        except OSError as error:
            self._tell_of_outage(disks.in_words(error))

    def _tell_news(self) -> None:
        with self._database.transaction() as connection:
            self._note_news(connection)
            unsent = outbox.unsent(connection)
        if unsent:
            self._send_from_outbox(unsent)

    def _note_news(self, connection: Connection) -> None:
        outbox.start(connection)
        outbox.note_events(connection, lambda: self._unpublished(connection))
        faults = [fault for address in self._addresses if (fault := address.fault())]
        troubles.record(connection, Subject.MESSAGES, in_a_row(*faults))
        if self._addresses:  # Otherwise a trouble stays untold, until there is somebody to tell.
            found = troubles.find(connection)
            outbox.note_troubles(
                connection, [each for each in found if each.subject is not Subject.MESSAGES], self._switched_off
            )

    def _send_from_outbox(self, unsent: Mapping[int, Message]) -> None:
        """Send the unsent messages, first to the addresses that work, so that a failing one holds up no other."""
        due = [channel for channel in self._channels if channel.is_due(unsent)]
        for channels in [channel for channel in due if not channel.rest], [channel for channel in due if channel.rest]:
            try:
                for message_id, message in unsent.items():
                    if any(message.is_owed_to(channel.address.mark) for channel in channels):
                        self._offer(message_id, channels)
            finally:
                for channel in channels:
                    channel.end_turn(unsent)
        with self._database.transaction() as connection:
            outbox.close_finished(connection, [address.mark for address in self._addresses])
        for channel in self._channels:
            channel.taken.clear()

    def _offer(self, message_id: int, channels: Sequence[_Channel]) -> None:
        with self._database.transaction() as connection:
            message = outbox.claim(connection, message_id)
            if message is None:
                return
            for address, error in _send(channels, message_id, message).items():
                if error is None:
                    outbox.record_arrival(connection, message_id, address.mark)
                elif outbox.record_failure(connection, message_id, address.mark, error):
                    _log.error("Message %s is given up. `sunspotdb lost-messages` shows it.", message_id)

    def _tell_of_outage(self, cause: str) -> None:
        if not self._channels:
            return
        first = Message(Kind.FAILURE, Subject.DATABASE, f"The scheduler cannot use its database. {cause}")
        message = self._outage.message or first
        channels = [channel for channel in self._channels if channel.is_due([_OUTAGE])]
        reached = [address.mark for address, error in _send(channels, _OUTAGE, message).items() if error is None]
        for channel in channels:
            channel.end_turn([_OUTAGE])
            channel.taken.discard(_OUTAGE)
        self._outage.remember(replace(message, reached=(*message.reached, *reached)))


def _send(channels: Sequence[_Channel], message_id: int, message: Message) -> dict[Address, str | None]:
    """Send a message to all the addresses that still lack it, at once. Returns each one's error, or None."""
    owed = [channel for channel in channels if message.is_owed_to(channel.address.mark)]
    with ThreadPoolExecutor() as pool:
        errors = pool.map(lambda channel: channel.send(message_id, message), owed)
        return {channel.address: error for channel, error in zip(owed, errors, strict=True)}


class _Outage:
    """The message that the database is away. It is kept in a file until the database is back to record it."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self.message: Message | None = None
        with suppress(OSError, ValueError):
            reached, body = file.read_text(encoding="utf-8").split("\n", 1)
            self.message = Message(Kind.FAILURE, Subject.DATABASE, body, tuple(map(int, reached.split())))

    def remember(self, message: Message) -> None:
        if message != self.message:
            self.message = message
            with suppress(OSError):
                self._file.parent.mkdir(parents=True, exist_ok=True)
                with atomic.writing(self._file) as file:
                    file.write_text(f"{' '.join(map(str, message.reached))}\n{message.body}", encoding="utf-8")

    def forget(self) -> None:
        if self.message:
            self.message = None
            with suppress(OSError):
                self._file.unlink()
