"""Whose query may run. All strangers share one turn, and each account has its own."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from store.accounts import Account

ACCOUNTS_AT_ONCE = 2
_STRANGERS, _ACCOUNT = "sunspotdb strangers", "sunspotdb account "
_PATIENCE = 0.25  # Seconds. Longer, and those who wait would take up all of the site's threads.


class BusyError(Exception):
    """The asker's turn is taken."""


class Turns:
    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._changed = threading.Condition()

    @contextmanager
    def taken(self, account: Account | None) -> Iterator[str]:
        """Hold the asker's turn during the block, and give its name. Raises `BusyError` if it does not come free soon."""
        turn = f"{_ACCOUNT}{account.account_id}" if account else _STRANGERS
        with self._changed:
            if not self._changed.wait_for(lambda: _is_free(turn, self._taken), _PATIENCE):
                raise BusyError
            self._taken.add(turn)
        try:
            yield turn
        finally:
            with self._changed:
                self._taken.remove(turn)
                self._changed.notify_all()


def require_free(turn: str, taken: set[str]) -> None:
    if not _is_free(turn, taken):
        raise BusyError


def _is_free(turn: str, taken: set[str]) -> bool:
    accounts = sum(other.startswith(_ACCOUNT) for other in taken)
    return turn not in taken and (turn == _STRANGERS or accounts < ACCOUNTS_AT_ONCE)
