"""What is said of the folder of releases. `store/sayings.py` explains the form."""

from store.sayings import Phrase


class OutputTroubles(Phrase):
    ALL = "{parts:sentences}"
    UNREADABLE = "The folder of releases cannot be read: {path}: {cause}."
    FILES_MISSING = "Files of release {version} are missing from the folder. The service writes them anew."
    CLASH = (
        "Version {version} in the folder of releases is not the database's {version}, and stays as it is. "
        "Withdraw it under Releases and then release anew, which takes a free number.",
        "Version {version} in the folder of releases is not the database's {version}, and stays as it is. "
        'Run `sunspotdb withdraw-release {version} --reason "WHY"` and then `sunspotdb release`, '
        "which takes a free number.",
    )
    WITHDRAWN_THERE = (
        "Release {version} is withdrawn in the folder of releases ({reason}), but not in the database, "
        "as after a restore. Withdraw it under Releases.",
        "Release {version} is withdrawn in the folder of releases ({reason}), but not in the database, "
        'as after a restore. Run `sunspotdb withdraw-release {version} --reason "WHY"`.',
    )


class OutputRepairs(Phrase):
    INDEX = "{path} was damaged, and is written anew."
    FOLDER = "The folder of release {version} was missing, and is written anew."
    FILES = "Release {version} failed its checksums ({files}), and is mended."
