"""Locks that no read-only login can take."""

from alembic import op

revision = "0007"
down_revision = "0006"

NUMBER_CHANGE = """
-- The lock is held until commit, so changes become visible in the order of their numbers.
CREATE OR REPLACE FUNCTION core.number_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    LOCK TABLE core.archive_lock IN SHARE UPDATE EXCLUSIVE MODE;
    NEW.change_id := (SELECT coalesce(max(change_id), 0) + 1 FROM core.changes);
    NEW.login := session_user;
    NEW.changed_at := pg_catalog.now();
    RETURN NEW;
END $$
"""


def upgrade() -> None:
    for view in ("archive_lock", "releases_lock", "scheduler_lock"):
        op.execute(f"CREATE VIEW core.{view} AS SELECT WHERE false")
        op.execute(f"COMMENT ON VIEW core.{view} IS 'Holds nothing. Writers take turns by locking it.'")
    op.execute(NUMBER_CHANGE)
