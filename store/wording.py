"""The refusals of `store` that a page can show. `sayings.py` explains the form."""

from store.sayings import Phrase


class AccountRefusals(Phrase):
    REMOVED = "The account was removed meanwhile."
    WRONG_PASSWORD = "That is not your present password."
    PASSWORD_LENGTH = "A password needs {shortest} to {longest:,} characters."
    NAME = "An account's name needs 1 to {longest} printable characters."
    NEEDS_A_ROLE = (
        "There is no account {name!r} any more.",
        "{name} is new here. Give --role digitiser or --role researcher, or --role keeper.",
    )
    UNKNOWN = "There is no account {name!r}.", "There is no account {name!r}. `sunspotdb accounts list` shows them."
    TAKEN = "There is an account {name!r} already. Reset its password to get a new link, or choose another name."
    LAST_KEEPER = (
        "{name} is the only keeper who can sign in, and the network needs one. "
        "First invite another keeper, and let them choose a password."
    )
