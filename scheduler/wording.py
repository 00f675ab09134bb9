"""What the service says of its failures. `store/sayings.py` explains the form."""

from store.sayings import Phrase


class ServiceTroubles(Phrase):
    NOTHING_TO_RELEASE = "The archive has no drawings, so there is nothing to release."
    ATTEMPT_INTERRUPTED = "It was interrupted."
    ATTEMPT_FAILED = "The attempt of {day} {time} UTC failed: {cause}"
    ATTEMPT_HELD = "The attempt of {day} {time} UTC was held: {cause}"
    ATTEMPT_UNENDED = "The attempt of {day} {time} UTC has not ended."
    NO_LOOK = "The scheduler has not looked for work since {day} {time} UTC."
    SLOT_MISSED = "No scheduler took the slot of {day} {time} UTC."
    SILENT = "{sign} Is it running? If so, it is stuck: its log says whom it waits for."
    MESSAGES_UNSENT = (
        "{n:,} {n:message|messages} to the keeper could not be sent. {cause}",
        "{n:,} message(s) to the keeper could not be sent. {cause}",
    )
    MESSAGES_LOST = (
        "{n:,} {n:message|messages} to the keeper never reached an address. At the last try: {cause} "
        "The keeper's manual says how to read lost messages on the server, which ends this failure.",
        "{n:,} message(s) to the keeper never reached an address, and are given up. At the last try: {cause} "
        "Read them with `sunspotdb lost-messages`, which ends this failure.",
    )


class WorkTroubles(Phrase):
    CANNOT_WORK = "The scheduler cannot do its work: {cause}"
    CANNOT_FILE = "Cannot file {path}: {cause}"
    BACKUP_FAILED = "The backup to {folder} failed: {cause}"
    PART_DIED = "A part of the service died ({part}), so all of it stopped. Start it again."


class LostFolders(Phrase):
    GONE = "The folder {path} has vanished. {advice}", "The {subject} vanished: {path} is gone. {advice}"
    EMPTIED = (
        "The folder {path} no longer holds {name}, so it counts as vanished. {advice}",
        "The {subject} vanished: {path} no longer holds {name}. {advice}",
    )
    ACCEPTED = "You have accepted that, and it waits for the service's next look."
    ADVICE = (
        "Is its disk connected? The service leaves that path alone until the folder is back. If you changed the disk "
        "or emptied the folder on purpose, the manual's page Bad days says what to do.",
        "Is its disk mounted? The service leaves that path alone until the folder is back. If you changed the disk "
        "or emptied the folder on purpose, run: sunspotdb accept-folder {quoted_path}",
    )


class InboxReports(Phrase):
    CANNOT_WRITE = "Cannot write in the inbox's folder {folder}."
    CANNOT_READ = "Cannot read the inbox's folder {folder}: {cause}."
    REFUSAL = "{source}: {cause}"
    COUNTS = (
        "{added:,} added, {revised:,} revised, {quarantined:,} set aside",
        "{added:,} added, {revised:,} revised, {quarantined:,} quarantined",
    )
    FILED = "{parts:sentences}"


class ServiceSettings(Phrase):
    SIX_FIELDS = (
        "{expression!r} has six fields, so the first is seconds, the second minutes and the third hours. "
        "If the first was meant as minutes, write {meant!r}."
    )
    UNKNOWN_ADDRESS = "{address} is not a URL that Apprise knows."
