"""Rests between rounds of long work, such as backups."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_REST_PER_SECOND_OF_WORK = 10  # Seconds.


@dataclass
class Pace:
    """Keeps long work from filling a busy day: after a backup of one minute, the next waits ten."""

    not_before: float = 0

    @property
    def is_resting(self) -> bool:
        return time.monotonic() < self.not_before

    @contextmanager
    def working(self) -> Iterator[None]:
        began = time.monotonic()
        try:
            yield
        finally:
            ended = time.monotonic()
            self.not_before = ended + _REST_PER_SECOND_OF_WORK * (ended - began)
