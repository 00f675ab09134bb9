"""Releases, which never change, and the scheduler's record of its work."""

from sqlalchemy import ARRAY, Computed, DateTime, Index, Integer, Text, UniqueConstraint, text
from sqlalchemy.dialects.postgresql import JSONB

from store.tables.columns import key, link, optional, required, rule, serial, table, timestamp

releases = table(
    "releases",
    "Published runs.",
    link("run_id", "runs.run_id", "The run that it publishes.", primary_key=True),
    required("major", Integer, "N of N.M: it rises with the recipe or the algorithm."),
    required("minor", Integer, "M of N.M: it rises with the selected drawings."),
    required(
        "version",
        Text,
        "N.M",
        server_default=Computed("major::text || '.' || minor::text", persisted=True),
        unique=True,
    ),
    required("publisher", Text, "Whom a citation names."),
    required("notes", Text, "What changed since the release before, in words."),
    required("faults", JSONB, "What the checks found, as a list of kind and message."),
    optional("override", Text, "Why a person released it despite a new fault."),
    required("author", Text, "Who released it."),
    timestamp("released_at", "When it was released."),
    required("export_format", Integer, "Which files and columns its export has.", server_default="1"),
    required("citation", JSONB, "Its creators, contact, licence and DOI, where set.", server_default="{}"),
    optional("said", JSONB, "Each line of the notes, with its phrase and values."),
    UniqueConstraint("major", "minor"),
    rule("versions_start_at_one", "major >= 1 AND minor >= 0"),
)

withdrawals = table(
    "withdrawals",
    "Releases that turned out bad. They stay readable, but are no longer the latest.",
    link("run_id", "releases.run_id", "The release.", primary_key=True),
    required("reason", Text, "What is wrong with it."),
    required("author", Text, "Who withdrew it."),
    timestamp("withdrawn_at", "When it was withdrawn."),
    rule("withdrawal_has_a_reason", "reason <> ''"),
)

holds = table(
    "holds",
    "The faults that held the next release back at its last check.",
    key("place", Integer, "The order in which they are told."),
    required("kind", Text, "The kind of fault."),
    required("message", Text, "Its cause and the way out, in English."),
    optional("said", JSONB, "The phrase and the values of the message."),
    required("drawing_ids", ARRAY(Integer), "The drawings that the message names."),
    required("change_id", Integer, "The state of the archive that was checked."),
    timestamp("checked_at", "When it was checked."),
)

citation_settings = table(
    "citation_settings",
    "How releases are to be cited. The last row is in force.",
    serial("setting_id", "Rises with each setting."),
    required("citation", JSONB, "The publisher, creators, contact, licence and reserved DOI."),
    required("author", Text, "Who set them."),
    timestamp("set_at", "When they were set."),
)

recipe_settings = table(
    "recipe_settings",
    "Recipes that people set. The last holds until a release is made after it.",
    serial("setting_id", "Rises with each setting."),
    required("recipe", JSONB, "The whole recipe, with what was chosen automatically and is kept."),
    required("asked", JSONB, "The options that a person gave."),
    required("algorithm", Integer, "The newest version of the method's algorithm at the time."),
    required("releases_before", Integer, "How many releases there were, withdrawn ones too."),
    required("author", Text, "Who set it."),
    timestamp("set_at", "When it was set."),
)

release_folders = table(
    "release_folders",
    "The folders that releases were published in. The one chosen last is in use.",
    key("path", Text, "The folder, on the scheduler's machine."),
    timestamp("chosen_at", "When a scheduler last turned to it."),
)

attempts = table(
    "attempts",
    "Each time the scheduler tried to publish for a slot, or took a file from the inbox.",
    serial("attempt_id", "The attempt's number."),
    optional("slot", DateTime(timezone=True), "The scheduled time that it is for; NULL for a file."),
    optional("source", Text, "The file in the inbox; NULL for a slot."),
    required("outcome", Text, "running, released, unchanged, held or failed; for a file, imported or refused."),
    optional("message", Text, "What happened, in words."),
    timestamp("started_at", "When it began."),
    optional("finished_at", DateTime(timezone=True), "When it ended."),
    optional("said", JSONB, "The phrase and the values of the message."),
    rule(
        "outcome_is_known", "outcome IN ('running', 'released', 'unchanged', 'held', 'failed', 'imported', 'refused')"
    ),
    rule("for_a_slot_or_a_file", "(slot IS NULL) <> (source IS NULL)"),
    Index("a_slot_runs_once", "slot", unique=True, postgresql_where=text("outcome NOT IN ('failed', 'held')")),
)

schedules = table(
    "schedules",
    "The cron expressions that schedulers have run with. The one seen last is in force.",
    key("cron", Text, "The expression and its time zone."),
    required("next_slot", DateTime(timezone=True), "When it fires next."),
    timestamp("seen_at", "When a scheduler last looked for work."),
    optional("counts_from", DateTime(timezone=True), "For `start`, no earlier slot is due."),
    optional("backups", Text, "The folder that the scheduler backs up to, if it does."),
    optional("machine", Text, "The name of the scheduler's machine."),
)
