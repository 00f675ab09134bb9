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


class DatabaseFailures(Phrase):
    UNREACHABLE_EMBEDDED = (
        "Cannot reach the database: {cause}",
        "Cannot reach the database: {cause}\nTry `sunspotdb db stop`, then try again.",
    )
    UNREACHABLE = "Cannot reach the database: {cause}\nCheck SUNSPOTDB_URL and the server, then try again."
    STOPPED_BEFORE_START = "Stopped while waiting for the database to start."
    STOPPED = "Stopped while waiting for the database. Unfinished work was not stored."
    NOT_ALLOWED = "Your database login may not do this ({cause}). Ask the network's keeper."
    NOTHING_STORED = "Nothing was stored."
    WENT_AWAY = "The database went away ({cause}). Unfinished work was not stored; try again."
    OTHER = "PostgreSQL says: {cause}"


class DiskFailures(Phrase):
    AT_A_PATH = "{place}: {cause}."
    WITHOUT_A_PATH = "{cause}."
    FULL = "The disk of {place} is full ({cause}). Free some space there and try again."
    OUTPUT_FULL = "The disk of the command's output is full ({cause}). Free some space there and try again."
    EMBEDDED_FULL = "The database's disk is full, at {place}. Free some space there and try again. {cause}"
    EXTERNAL_FULL = (
        "The database's disk is full, on the server of SUNSPOTDB_URL. Free some space there and try again. {cause}"
    )


class SystemCauses(Phrase):
    """The operating system's commonest complaints, each under its name in `errno`."""

    EACCES = "Permission denied"
    EDQUOT = "Disk quota exceeded"
    EEXIST = "File exists"
    EIO = ("The device cannot be read or written", "Input/output error")
    EISDIR = "Is a directory"
    ENOENT = "No such file or directory"
    ENOSPC = "No space left on device"
    ENOTDIR = "Not a directory"
    EPERM = "Operation not permitted"
    EROFS = "Read-only file system"


class BackupFileRefusals(Phrase):
    EXISTS = "{path} exists, and a backup overwrites nothing. Give a new name, or a folder."
    EMPTY = "The database is empty: there is nothing to back up."
    NOT_READ_BACK = "The backup for {folder} could not be read back, and was not kept. Check that disk."
    STOPPED = "Stopped during a backup, which was not kept."
