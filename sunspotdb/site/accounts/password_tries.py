"""The pace of tries at passwords. A try is delayed and not refused, so that wrong ones lock nobody out.

Strangers' tries stand in one queue, whatever names they give. A browser that has signed in before passes it by.
"""

import hmac
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

BURST, GAP = 10, 3.0  # So many wrong tries at once, and then one in so many seconds.
# Places in the queue. The spare ones are for an address that has none, and for whoever was turned away and has waited.
PLACES, SPARE_PLACES = 8, 3
COME_BACK_AFTER, _TICKET_LASTS = 5, 300  # Seconds.
_HASHING_PATIENCE = 5.0


class CrowdedError(Exception):
    """The queue of tries is full. With the `ticket`, a later try may take a spare place."""

    def __init__(self, ticket: str) -> None:
        self.ticket = ticket


@dataclass
class _Pace:
    """A limit on the rate of tries: each adds `GAP` seconds to a debt, which the passing of time pays off."""

    paid_at: float = float("-inf")

    def delay(self, now: float) -> float:
        return max(0, self.paid_at - now - (BURST - 1) * GAP)

    def charge(self, now: float) -> None:
        self.paid_at = max(self.paid_at, now) + GAP


class Attempts:
    def __init__(
        self, clock: Callable[[], float] = time.monotonic, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = threading.Lock()
        self._strangers = _Pace()
        self._known: dict[str, _Pace] = defaultdict(_Pace)
        self._waiting: list[str] = []  # The IP address of each try in the queue.
        self._key = secrets.token_bytes()
        self._used_tickets: dict[str, float] = {}
        self._hashing = {is_known: threading.Lock() for is_known in (False, True)}

    def admit_known(self, mark: str) -> bool:
        """Count a try from a browser that has signed in before.

        False if it tries too often, and must join the queue.
        """
        with self._lock:
            pace, now = self._known[mark], self._clock()
            if pace.delay(now):
                return False
            pace.charge(now)
            return True

    def await_turn(self, address: str, ticket: str) -> None:
        """Count a stranger's try, and wait until it is due."""
        with self._lock:
            now = self._clock()
            if not self._has_place(address, ticket, now):
                raise self._crowded()
            delay = self._strangers.delay(now)
            self._strangers.charge(now)
            if not delay:
                return
            self._waiting.append(address)
        try:
            self._sleep(delay)
        finally:
            with self._lock:
                self._waiting.remove(address)

    def forgive(self, mark: str, *, is_known: bool) -> None:
        """Take a try off the count, since its password was right."""
        with self._lock:
            (self._known[mark] if is_known else self._strangers).paid_at -= GAP

    @contextmanager
    def hashing(self, *, is_known: bool) -> Iterator[None]:
        """Allow one password hash at a time for strangers, and one for known browsers, since each takes 64 MB."""
        if not self._hashing[is_known].acquire(timeout=_HASHING_PATIENCE):
            raise self._crowded()
        try:
            yield
        finally:
            self._hashing[is_known].release()

    def _has_place(self, address: str, ticket: str, now: float) -> bool:
        if len(self._waiting) < PLACES:
            return True
        has_spare = len(self._waiting) < PLACES + SPARE_PLACES
        return has_spare and (address not in self._waiting or self._redeem(ticket, now))

    def _redeem(self, ticket: str, now: float) -> bool:
        issued_at = ticket.partition("_")[0]
        if not secrets.compare_digest(ticket.encode(), self._ticket(issued_at).encode()):
            return False
        self._used_tickets = {used: at for used, at in self._used_tickets.items() if now - at < _TICKET_LASTS}
        if ticket in self._used_tickets or not COME_BACK_AFTER <= now - float(issued_at) < _TICKET_LASTS:
            return False
        self._used_tickets[ticket] = now
        return True

    def _crowded(self) -> CrowdedError:
        return CrowdedError(self._ticket(repr(self._clock())))

    def _ticket(self, issued_at: str) -> str:
        return f"{issued_at}_{hmac.new(self._key, issued_at.encode(), 'sha256').hexdigest()}"
