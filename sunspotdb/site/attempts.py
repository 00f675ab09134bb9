"""A limit on tries at passwords, against guessing and because each try takes 64 MB."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from werkzeug.exceptions import TooManyRequests

WINDOW = 300  # Seconds.
FOR_A_NAME, FOR_AN_ADDRESS, IN_ALL = 10, 50, 500
_AT_ONCE, _PATIENCE = 2, 2.0


class Attempts:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._recent: deque[tuple[float, str, str]] = deque()
        self._counting, self._hashing = threading.Lock(), threading.Semaphore(_AT_ONCE)

    @contextmanager
    def one(self, name: str, address: str) -> Iterator[None]:
        """Count a try, whether or not the name exists, or refuse it."""
        self._count(name, address)
        if not self._hashing.acquire(timeout=_PATIENCE):
            raise TooManyRequests("Many are signing in just now. Try again in a moment.", retry_after=5)
        try:
            yield
        finally:
            self._hashing.release()

    def forgive(self, name: str) -> None:
        """Its owner has proved who they are."""
        with self._counting:
            self._recent = deque(attempt for attempt in self._recent if attempt[1] != name)

    def _count(self, name: str, address: str) -> None:
        with self._counting:
            now = self._clock()
            while self._recent and self._recent[0][0] < now - WINDOW:
                self._recent.popleft()
            for_the_name = sum(earlier == name for _, earlier, _ in self._recent)
            from_the_address = sum(earlier == address for _, _, earlier in self._recent)
            if for_the_name >= FOR_A_NAME or from_the_address >= FOR_AN_ADDRESS or len(self._recent) >= IN_ALL:
                raise TooManyRequests(f"Too many tries. Wait {WINDOW // 60} minutes.", retry_after=WINDOW)
            self._recent.append((now, name, address))
