"""From when a schedule counts, and where its service keeps backups."""

from alembic import op

revision = "0006"
down_revision = "0005"

SERVICE = """
ALTER TABLE core.schedules ADD counts_from timestamptz, ADD backups text, ADD machine text;
COMMENT ON COLUMN core.schedules.counts_from IS 'For `start`, no earlier slot is due.';
COMMENT ON COLUMN core.schedules.backups IS 'The folder that the scheduler backs up to, if it does.';
COMMENT ON COLUMN core.schedules.machine IS 'The name of the scheduler''s machine.';
UPDATE core.schedules SET (backups, machine) =
    (SELECT path, machine FROM core.kept_folders WHERE subject = 'backups' AND in_use LIMIT 1);
"""


def upgrade() -> None:
    op.execute(SERVICE)
