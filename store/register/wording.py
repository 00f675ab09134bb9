"""What the register refuses. No phrase quotes an entry, since a message may reach a log."""

from store.sayings import Phrase


class RegisterRefusals(Phrase):
    TOO_LONG = "An entry of the register can have at most {n:,} characters in each field. Nothing was changed."
    NOT_TEXT = "An entry of the register cannot hold control characters. Nothing was changed."
    NO_SUCH_ACCOUNT = (
        "There is no account {name!r}.",
        "There is no account {name!r}. `sunspotdb accounts list` shows them.",
    )
    NOT_TIED = "The account {name!r} is tied to no observer."
