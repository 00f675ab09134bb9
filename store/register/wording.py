"""What the register says. No phrase quotes an entry, since a message may reach a log."""

from store.sayings import Phrase


class RegisterRefusals(Phrase):
    TOO_LONG = "An entry of the register can have at most {n:,} characters in each field. Nothing was changed."
    NOT_TEXT = "An entry of the register cannot hold control characters. Nothing was changed."
    NO_SUCH_ACCOUNT = (
        "There is no account {name!r}.",
        "There is no account {name!r}. `sunspotdb accounts list` shows them.",
    )
    NOT_TIED = "The account {name!r} is tied to no observer."


class Erasure(Phrase):
    BACKUPS = "Backups that were made earlier still hold what is erased or overwritten, until they are deleted."
    LOG_CLEARED = (
        "What is erased goes from the database's tables and from its journal of recent changes. "
        "As with any deleted file, the disk may hold traces until that space is used again."
    )
    LOG_STAYS = (
        "What is erased goes from the database's tables. This server's journal of recent changes holds it until later "
        "work overwrites it, which in a quiet archive can take years. So do any copies of the server and of its journal."
    )


def what_stays(*, clears_the_log: bool) -> list[str]:
    return [Erasure.LOG_CLEARED() if clears_the_log else Erasure.LOG_STAYS(), Erasure.BACKUPS()]
