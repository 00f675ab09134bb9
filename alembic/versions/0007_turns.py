"""The turns of sheets."""

from alembic import op

revision = "0007"
down_revision = "0006"

SHEET_TURNS = """
CREATE TABLE desk.sheet_turns (
    scan_id integer PRIMARY KEY REFERENCES core.scans,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE,
    held_until timestamptz NOT NULL,
    skipped_at timestamptz
);
COMMENT ON TABLE desk.sheet_turns IS 'Who is typing which sheet, so that two people do not get the same.';
COMMENT ON COLUMN desk.sheet_turns.scan_id IS 'The sheet.';
COMMENT ON COLUMN desk.sheet_turns.account_id IS 'Who had it last.';
COMMENT ON COLUMN desk.sheet_turns.held_until IS 'When others can have it again.';
COMMENT ON COLUMN desk.sheet_turns.skipped_at IS 'When somebody last skipped it, which puts it behind the others.';
"""


def upgrade() -> None:
    op.execute(SHEET_TURNS)
