"""The refusals of `store` that a page can show. `sayings.py` explains the form."""

from store.sayings import Phrase


class AccountRefusals(Phrase):
    REMOVED = "The account was removed meanwhile."
    PASSWORD_LENGTH = "A password needs {shortest} to {longest:,} characters."
