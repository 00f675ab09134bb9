"""The refusals of `store` that a page can show. `sayings.py` explains the form."""

from store.sayings import Phrase


class AccountRefusals(Phrase):
    REMOVED = "The account was removed meanwhile."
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


class NameRefusals(Phrase):
    NO_OBSERVER = (
        "There is no observer {typed!r}.",
        'There is no observer {typed!r}. List them with: sunspotdb sql "SELECT DISTINCT observer FROM drawings"',
    )
    NO_STATION = (
        "There is no station {typed!r}.",
        'There is no station {typed!r}. List them with: sunspotdb sql "SELECT DISTINCT station FROM drawings"',
    )
    NEAR_OBSERVER = "There is no observer {typed!r}. Did you mean {near!r:or}?"
    NEAR_STATION = "There is no station {typed!r}. Did you mean {near!r:or}?"
