"""Triggers by which PostgreSQL itself keeps the past from changing, whoever asks."""

from alembic import op

revision = "0002"
down_revision = "0001"

PARTS_OF_A_CHANGE = [
    "imports",
    "observer_aliases",
    "drawing_revisions",
    "findings",
    "resolutions",
    "group_rows",
    "reference_values",
]
APPEND_ONLY = [
    "changes",
    "source_files",
    "stations",
    "instruments",
    "observers",
    "reference_series",
    *PARTS_OF_A_CHANGE,
]
PARTS_OF_A_RUN = ["series", "coefficients", "unused_drawings", "observer_health"]

FUNCTIONS = """
CREATE FUNCTION core.refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on % is refused: what is stored here never changes', TG_OP, TG_TABLE_NAME
        USING ERRCODE = 'restrict_violation';
END $$;

-- The lock is held until commit, so changes become visible in the order of their numbers.
CREATE FUNCTION core.number_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_catalog.pg_advisory_xact_lock(1610, 2);
    NEW.change_id := (SELECT coalesce(max(change_id), 0) + 1 FROM core.changes);
    NEW.login := session_user;
    NEW.changed_at := pg_catalog.now();
    RETURN NEW;
END $$;

-- now() is the start of the transaction, so it tells a parent made in this one from an older one.
CREATE FUNCTION core.require_open_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT change_id FROM added
               EXCEPT SELECT change_id FROM core.changes WHERE changed_at = pg_catalog.now()) THEN
        RAISE EXCEPTION 'rows of % must belong to a change of this transaction', TG_TABLE_NAME
            USING ERRCODE = 'restrict_violation';
    END IF;
    RETURN NULL;
END $$;

-- As a foreign key would, since observers are never deleted, but once for a million rows and not for each.
CREATE FUNCTION core.require_known_observers() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT observer_id FROM added EXCEPT SELECT observer_id FROM core.observers) THEN
        RAISE EXCEPTION 'rows of % must name an observer', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION core.require_open_run() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT run_id FROM added
               EXCEPT SELECT run_id FROM core.runs WHERE created_at = pg_catalog.now()) THEN
        RAISE EXCEPTION 'rows of % must belong to a run of this transaction', TG_TABLE_NAME
            USING ERRCODE = 'restrict_violation';
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION core.require_deleted_run() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM core.runs WHERE run_id IN (SELECT run_id FROM removed)) THEN
        RAISE EXCEPTION 'rows of % go only with their whole run', TG_TABLE_NAME
            USING ERRCODE = 'restrict_violation';
    END IF;
    RETURN NULL;
END $$;
"""


def guard(table: str, function: str, when: str, transition: str = "") -> None:
    op.execute(
        f"CREATE TRIGGER {function} {when} ON core.{table} {transition} "
        f"FOR EACH STATEMENT EXECUTE FUNCTION core.{function}()"
    )


def upgrade() -> None:
    op.execute(FUNCTIONS)
    op.execute(
        "CREATE TRIGGER number_change BEFORE INSERT ON core.changes FOR EACH ROW EXECUTE FUNCTION core.number_change()"
    )
    for table in [*APPEND_ONLY, "releases", "withdrawals"]:  # A foreign key keeps a released run from deletion.
        guard(table, "refuse", "BEFORE UPDATE OR DELETE OR TRUNCATE")
    for table in PARTS_OF_A_CHANGE:
        guard(table, "require_open_change", "AFTER INSERT", "REFERENCING NEW TABLE AS added")
    guard("drawing_revisions", "require_known_observers", "AFTER INSERT", "REFERENCING NEW TABLE AS added")
    for table in ["runs", *PARTS_OF_A_RUN]:
        guard(table, "refuse", "BEFORE UPDATE OR TRUNCATE")
    for table in PARTS_OF_A_RUN:
        guard(table, "require_open_run", "AFTER INSERT", "REFERENCING NEW TABLE AS added")
        guard(table, "require_deleted_run", "AFTER DELETE", "REFERENCING OLD TABLE AS removed")
