"""Where the database is, and who is using it."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

_acting: ContextVar[str | None] = ContextVar("acting", default=None)


@dataclass(frozen=True)
class Settings:
    """An external server's URL or, without one, the folder of the embedded server."""

    home: Path
    url: str | None = field(default=None, repr=False)

    @classmethod
    def from_environment(cls) -> "Settings":
        home = os.environ.get("SUNSPOTDB_HOME") or _default_home()
        return cls(Path(home).expanduser().absolute(), os.environ.get("SUNSPOTDB_URL", "").strip() or None)


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def author() -> str:
    """The name recorded with each change, beside the database login."""
    try:
        return _acting.get() or os.environ.get("SUNSPOTDB_AUTHOR") or getpass.getuser()
    except (KeyError, OSError):  # A container may run under a user id that has no name.
        return "unknown"


@contextmanager
def acting_as(name: str) -> Iterator[None]:
    """Within this, and in this thread only, `name` is the author."""
    before = _acting.set(name)
    try:
        yield
    finally:
        _acting.reset(before)


def _default_home() -> Path:
    if is_root():  # PostgreSQL then runs as another account, which has no business in root's home.
        return Path("/var/lib/sunspotdb")
    return platformdirs.user_data_path("sunspotdb", appauthor=False)
