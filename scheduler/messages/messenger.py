"""Looks at how things stand, and tells the keeper what is new."""

import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from sqlalchemy import Connection

from scheduler import troubles
from scheduler.messages import outbox
from scheduler.messages.addresses import Address
from scheduler.messages.outbox import Kind, Message
from scheduler.troubles import OutputCheck, Subject
from store.database import Database
from store.errors import Interrupted, SunspotError

_FIRST_REST, _LONGEST_REST = 1, 15 * 60  # Seconds.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Rest:
    """An address that failed is left alone for a while."""

    error: str
    seconds: float
    until: float


class Messenger:
    def __init__(self, database: Database, addresses: Sequence[Address], check_output: OutputCheck) -> None:
        self._database, self._addresses, self._check_output = database, addresses, check_output
        self._rests: dict[Address, _Rest] = {}
        self._outage = _Outage(database.settings.home / "database-away")

    def look(self) -> None:
        try:
            with self._database.transaction() as connection:
                self._note_news(connection)
                unsent = outbox.unsent(connection)
            self._outage.forget()
            for message_id in unsent:
                self._send_from_outbox(message_id)
        except Interrupted:
            return
        except (SunspotError, OSError) as error:
            self._tell_of_outage(error)

    def _note_news(self, connection: Connection) -> None:
        outbox.start(connection)
        outbox.note_events(connection)
        if self._outage.message:
            outbox.add(connection, self._outage.message)
        faults = [fault for address in self._addresses if (fault := address.fault())]
        troubles.record(connection, Subject.MESSAGES, " ".join(faults))
        if self._addresses:  # Otherwise a trouble stays untold, until there is somebody to tell.
            found = troubles.find(connection, self._check_output)
            outbox.note_troubles(connection, [each for each in found if each.subject is not Subject.MESSAGES])

    def _send_from_outbox(self, message_id: int) -> None:
        with self._database.transaction() as connection:
            if message := outbox.claim(connection, message_id):
                message, error = self._send(message)
                outbox.record_try(connection, message_id, message.reached, error)

    def _tell_of_outage(self, error: Exception) -> None:
        if self._addresses:
            first = Message(Kind.FAILURE, Subject.DATABASE, f"The scheduler cannot use its database. {error}")
            message, _ = self._send(self._outage.message or first)
            self._outage.remember(message)

    def _send(self, message: Message) -> tuple[Message, str | None]:
        """Returns the message with all whom it has reached by now, and why it has not reached the others."""
        errors = []
        for address in (each for each in self._addresses if each.place not in message.reached):
            if error := self._try(address, message):
                errors.append(error)
            else:
                message = replace(message, reached=(*message.reached, address.place))
        return message, " ".join(errors) or None

    def _try(self, address: Address, message: Message) -> str | None:
        rest = self._rests.get(address)
        if rest and time.monotonic() < rest.until:
            return rest.error
        error = address.send(message.title, message.body, alarming=message.is_alarming)
        if error:
            _log.error("A message was not sent, and will be tried again. %s", error)
            seconds = min(2 * rest.seconds, _LONGEST_REST) if rest else _FIRST_REST
            self._rests[address] = _Rest(error, seconds, time.monotonic() + seconds)
        else:
            self._rests.pop(address, None)
        return error


class _Outage:
    """The message that the database is away. Until the database can record it, a file does, where one can be written."""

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
                self._file.write_text(f"{' '.join(map(str, message.reached))}\n{message.body}", encoding="utf-8")

    def forget(self) -> None:
        if self.message:
            self.message = None
            with suppress(OSError):
                self._file.unlink()
