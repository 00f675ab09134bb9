"""The service's tables: who is on duty, its folders, what it has found wrong, and its messages to the keeper."""

from sqlalchemy import ARRAY, Boolean, DateTime, Index, Integer, Interval, Text
from sqlalchemy.dialects.postgresql import JSONB

from store.tables.columns import key, optional, required, rule, serial, table, timestamp

services = table(
    "services",
    "Schedules whose scheduler has started and not signed off, so that silence is a failure.",
    key("cron", Text, "The expression and its time zone."),
    required("poll", Interval, "How often it looks for work."),
    timestamp("started_at", "When it started."),
)

troubles = table(
    "troubles",
    "What was wrong at the scheduler's last look, where only it can see that.",
    key("subject", Text, "What is in trouble, such as the inbox."),
    required("message", Text, "What is wrong, in words."),
    optional("said", JSONB, "The phrase and the values of the message."),
)

kept_folders = table(
    "kept_folders",
    "What the scheduler last saw in its folders, so that it can tell when one has vanished. No backup holds this.",
    key("subject", Text, "What the folder is for: inbox, folder of releases or backups."),
    key("path", Text, "The folder, on the scheduler's machine."),
    required("machine", Text, "That machine's name."),
    required("witnesses", ARRAY(Text), "Names in it, of which one has to stay. None once the keeper accepts a loss."),
    required("in_use", Boolean, "Whether the scheduler that looked last was given this folder."),
)

messages = table(
    "messages",
    "Messages to the keeper, sent or still to send. The addresses are secret, and are stored nowhere.",
    serial("message_id", "The message's number."),
    required(
        "kind",
        Text,
        "release, withdrawal, delivery, refusal, repair, runaway, advice, hold, failure or recovery; start is never sent.",
    ),
    required("subject", Text, "What it is about: a version, an attempt's number, or what is in trouble."),
    required("body", Text, "What it says."),
    timestamp("noted_at", "When the scheduler noticed it."),
    required("reached", ARRAY(Integer), "The addresses that took it, by a short digest of the URL."),
    optional("error", Text, "Why the last try to send it failed."),
    optional("settled_at", DateTime(timezone=True), "When no address was left to send it to."),
    optional("failing_since", DateTime(timezone=True), "When a try to send it first failed."),
    required(
        "refusals",
        ARRAY(Integer),
        "An address's digest, for each try that failed after it had taken a later message.",
        server_default="{}",
    ),
    required("given_up", ARRAY(Integer), "The addresses that it never reached, by digest.", server_default="{}"),
    optional("read_at", DateTime(timezone=True), "When `lost-messages` showed it."),
    rule(
        "message_kind_is_known",
        "kind IN ('release', 'withdrawal', 'delivery', 'refusal', 'repair', 'runaway', 'advice', 'hold', 'failure', "
        "'recovery', 'start')",
    ),
    Index("messages_by_subject", "kind", "subject"),
)
