"""The errors that are meant for users' eyes."""


class SunspotError(Exception):
    """Work was refused or failed. The message gives the cause and what to do about it."""

    @property
    def said(self) -> str:
        """The message. Unlike `str(error)`, a `Saying` stays one."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)


class Interrupted(SunspotError):  # noqa: N818  # It says nothing against the work.
    """Work was stopped from outside. Nothing is wrong with its input, and it can be tried again."""


class Unreachable(SunspotError):  # noqa: N818
    """The database is away. The same work can be tried again when it is back."""


class DiskFull(SunspotError):  # noqa: N818
    """PostgreSQL has said that it has no room."""
