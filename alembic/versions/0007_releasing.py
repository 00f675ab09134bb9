"""What the keeper needs to release from a browser."""

from alembic import op

revision = "0007"
down_revision = "0006"

HOLDS = """
CREATE TABLE core.holds (
    place integer PRIMARY KEY,
    kind text NOT NULL,
    message text NOT NULL,
    said jsonb,
    drawing_ids integer[] NOT NULL,
    change_id integer NOT NULL,
    checked_at timestamptz NOT NULL DEFAULT now()
);
COMMENT ON TABLE core.holds IS 'The faults that held the next release back at its last check.';
COMMENT ON COLUMN core.holds.place IS 'The order in which they are told.';
COMMENT ON COLUMN core.holds.kind IS 'The kind of fault.';
COMMENT ON COLUMN core.holds.message IS 'Its cause and the way out, in English.';
COMMENT ON COLUMN core.holds.said IS 'The phrase and the values of the message.';
COMMENT ON COLUMN core.holds.drawing_ids IS 'The drawings that the message names.';
COMMENT ON COLUMN core.holds.change_id IS 'The state of the archive that was checked.';
COMMENT ON COLUMN core.holds.checked_at IS 'When it was checked.';
"""
SAYINGS = """
ALTER TABLE core.runs ADD said jsonb;
COMMENT ON COLUMN core.runs.said IS 'The phrase and the values of each notice.';
ALTER TABLE core.troubles ADD said jsonb;
COMMENT ON COLUMN core.troubles.said IS 'The phrase and the values of the message.';
ALTER TABLE core.attempts ADD said jsonb;
COMMENT ON COLUMN core.attempts.said IS 'The phrase and the values of the message.';
UPDATE core.attempts SET said = '{"phrase": "ServiceTroubles.NOTHING_TO_RELEASE", "values": {}}'
WHERE message = 'The archive has no drawings, so there is nothing to release.';
"""


def upgrade() -> None:
    op.execute(HOLDS)
    op.execute(SAYINGS)
