"""Changes of the schema for keeping."""

from alembic import op

revision = "0007"
down_revision = "0006"

KEPT_FOLDERS = """
CREATE TABLE core.kept_folders (
    subject text NOT NULL, path text NOT NULL, machine text NOT NULL, witnesses text[] NOT NULL, in_use boolean NOT NULL,
    CONSTRAINT kept_folders_pkey PRIMARY KEY (subject, path));
COMMENT ON TABLE core.kept_folders IS
    'What the scheduler last saw in its folders, so that it can tell when one has vanished. No backup holds this.';
COMMENT ON COLUMN core.kept_folders.subject IS 'What the folder is for: inbox, folder of releases or backups.';
COMMENT ON COLUMN core.kept_folders.path IS 'The folder, on the scheduler''s machine.';
COMMENT ON COLUMN core.kept_folders.machine IS 'That machine''s name.';
COMMENT ON COLUMN core.kept_folders.witnesses IS
    'Names in it, of which one has to stay. None once the keeper accepts a loss.';
COMMENT ON COLUMN core.kept_folders.in_use IS 'Whether the scheduler that looked last was given this folder.';
"""
MESSAGES_GIVEN_UP = """
ALTER TABLE core.messages ADD failing_since timestamptz, ADD refusals integer[] NOT NULL DEFAULT '{}',
    ADD given_up integer[] NOT NULL DEFAULT '{}', ADD read_at timestamptz;
COMMENT ON COLUMN core.messages.failing_since IS 'When a try to send it first failed.';
COMMENT ON COLUMN core.messages.refusals IS
    'An address''s place, for each try that failed after it had taken a later message.';
COMMENT ON COLUMN core.messages.given_up IS 'The addresses that it never reached, by their place.';
COMMENT ON COLUMN core.messages.read_at IS 'When `lost-messages` showed it.';
"""
MESSAGES_OF_RUNAWAYS = """
ALTER TABLE core.messages DROP CONSTRAINT message_kind_is_known, ADD CONSTRAINT message_kind_is_known CHECK (
    kind IN ('release', 'withdrawal', 'delivery', 'refusal', 'repair', 'runaway', 'hold', 'failure', 'recovery', 'start'));
COMMENT ON COLUMN core.messages.kind IS
    'release, withdrawal, delivery, refusal, repair, runaway, hold, failure or recovery; start is never sent.';
"""


def upgrade() -> None:
    op.execute(KEPT_FOLDERS)
    op.execute(MESSAGES_GIVEN_UP)
    op.execute(MESSAGES_OF_RUNAWAYS)
