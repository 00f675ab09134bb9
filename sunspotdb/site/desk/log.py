"""The log behind a version: who changed what, and why. The version's public notes give only counts."""

from typing import Any

from flask import render_template

from compositor.releases import catalogue, differences
from store.sayings import Phrase
from sunspotdb.site import context, formats
from sunspotdb.site.desk import access, stored_words
from sunspotdb.site.pages import versions

blueprint = access.blueprint("log")
_SHOWN = 1_000


class LogLines(Phrase):
    """The lines of the log. Each phrase but the last three is named like a kind of change."""

    IMPORT = "import of {subject}"
    CORRECTION = "correction of {subject}"
    WITHDRAWAL = "withdrawal of {subject}"
    CONFIRMATION = "confirmation of {subject}"
    MEND = "mend of {subject}"
    UNDO = "undo of {subject}"
    MERGE = "merge of {subject}"
    PART = "part of {subject}"
    RENAME = "rename of {subject}"
    REREAD = "reread of {subject}"
    LEAVE_OUT = "leave-out of {subject}"
    RECALIBRATION = "recalibration of {subject}"
    MOVE = "move of {subject}"
    SCAN = "scan of {subject}"
    MEASUREMENT = "measurement of {subject}"
    BARE = "{day} {change} by {author}"
    WITH_A_REASON = "{day} {change} by {author}: {reason}"
    WITH_COUNTS = "{day} {change} by {author}: {added:,} added, {revised:,} revised"


class LogSubjects(Phrase):
    """What a change was made to, worded exactly as the view `changes` does. The first phrase that fits is taken."""

    STORED_FILES = "the stored files"
    DRAWING = "drawing {number} ({observer}, {day})"
    ROW = "a row of {file}"
    SCAN = "work on scan {number}"
    REREAD = "reread {number}"
    MOVE = "the move of {observer} from {month} to {other_month}"
    LEAVE_OUT = "the leave-out of {whom}"
    RECALIBRATION = "the recalibration of {whom}"


class LogObservers(Phrase):
    BETWEEN = "{observer} from {day} to {last_day}"
    SINCE = "{observer} from {day}"
    UNTIL = "{observer} to {last_day}"
    RENAMED = "{observer} to {name}"
    MERGED = "{observer} into {name}"


_PERIODS = LogObservers.BETWEEN, LogObservers.SINCE, LogObservers.UNTIL


@blueprint.get("/releases/<version>")
def page(version: str) -> str:
    connection, release = context.connection(), versions.named(version)
    earlier = catalogue.before(connection, release)
    changes = differences.log(connection, earlier.run.change_id if earlier else 0, release.run.change_id)
    lines = [in_words(change) for change in reversed(changes[-_SHOWN:])]
    return render_template("desk/log.html", release=release, earlier=earlier, lines=lines, count=len(changes))


def in_words(change: dict[str, Any]) -> str:
    kind = LogLines[change["kind"].upper().replace("-", "_")]
    what = kind(subject=_subject(kind, change["subject"] or ""))
    line = {"day": formats.utc_date(change["changed_at"]), "change": what, "author": change["author"]}
    if kind is LogLines.IMPORT:
        return LogLines.WITH_COUNTS(**line, added=change["added"], revised=change["revised"])
    if change["reason"]:
        return LogLines.WITH_A_REASON(**line, reason=stored_words.reason(change["reason"]))
    return LogLines.BARE(**line)


def _subject(kind: LogLines, stored: str) -> str | list[str]:
    match kind:
        case LogLines.IMPORT | LogLines.PART:
            return stored
        case LogLines.RENAME:
            return stored_words.recognised(stored, [LogObservers.RENAMED])
        case LogLines.MERGE:  # Such as "A into C, B into C".
            kept = stored.rpartition(" into ")[2]
            merged = f"{stored}, ".split(f" into {kept}, ")[:-1]
            return [LogObservers.MERGED(observer=each, name=kept) for each in merged]
        case LogLines.LEAVE_OUT | LogLines.RECALIBRATION:
            return stored_words.recognised(stored, _PERIODS)
    for undone in (LogSubjects.LEAVE_OUT, LogSubjects.RECALIBRATION):
        whom = stored.removeprefix(undone(whom=""))
        if whom != stored:
            return undone(whom=stored_words.recognised(whom, _PERIODS))
    return stored_words.recognised(stored, LogSubjects)
