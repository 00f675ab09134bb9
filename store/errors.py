"""The one error that is meant for users' eyes."""


class SunspotError(Exception):
    """Work was refused or failed. The message gives the cause and what to do about it."""
