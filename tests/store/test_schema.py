import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from store.tables import archive, metadata

DEFINITIONS = """
    SELECT conrelid::regclass::text || ' ' || conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace::regnamespace::text IN ('core', 'desk')
      AND contype IN ('c', 'f', 'p', 'u') AND conname NOT LIKE 'alembic%'
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname IN ('core', 'desk') AND tablename <> 'alembic_version'
    ORDER BY 1
"""


def test_migrations_build_the_declared_schema(db, new_client):
    options = {"include_schemas": True, "version_table_schema": "core", "compare_server_default": True}
    with db.database.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
    declared = new_client(like=None)
    with declared.database.connection() as connection, connection.begin():
        connection.execute(text("CREATE SCHEMA core; CREATE SCHEMA desk"))
        metadata.create_all(connection)
    assert db.rows(DEFINITIONS) == declared.rows(DEFINITIONS) != []


def test_every_table_view_column_and_function_has_a_comment(db):
    assert (
        db.rows("""
        SELECT c.relname, a.attname FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0
        WHERE (c.relnamespace::regnamespace::text, c.relkind) IN (('core', 'r'), ('public', 'v'))
          AND c.relname <> 'alembic_version'
          AND (col_description(c.oid, a.attnum) IS NULL OR obj_description(c.oid, 'pg_class') IS NULL)
        UNION ALL SELECT proname, NULL FROM pg_proc
        WHERE pronamespace = 'public'::regnamespace AND obj_description(oid, 'pg_proc') IS NULL""")
        == []
    )


def test_an_empty_database_gets_its_schema_on_first_use(new_client):
    assert new_client(like=None).ok("sql", "SELECT count(*) FROM drawings", "--csv").out == "count\n0\n"


def test_a_newer_database_is_refused(db):
    db.rows("UPDATE core.alembic_version SET version_num = '9999'")
    assert "newer sunspotdb" in db.refused("sql", "SELECT 1")


@pytest.mark.parametrize(
    "values", ["3, 2, 3, 0", "0, 2, 3, 0", "-1, NULL, 3, 0", "1, 1, 6, 0", "1, 1, 'NaN', 0", "1, 1, 3, 1440"]
)
def test_the_database_itself_rejects_an_impossible_drawing(db, values):
    db.load("A,2018-01-01,,,1,1")
    statement = """
        INSERT INTO core.changes (kind, author, login) VALUES ('import', '', '');
        INSERT INTO core.drawing_revisions (drawing_id, revision, change_id, origin_id, line, observer_id, day,
            assembled, withdrawn, groups, spots, quality, minute) VALUES (9, 1, 2, 2, 1, 1, '2018-01-02', false, false,
    """
    with pytest.raises(psycopg.errors.CheckViolation):
        db.rows(f"{statement} {values})")
    with pytest.raises(psycopg.errors.ForeignKeyViolation):
        db.rows(statement.replace("1, '2018", "77, '2018") + "1, 1, 3, 0)")
    db.rows(f"{statement} 1, 1, 3, 0)")
    assert len(db.drawings()) == 2


def test_the_archive_cannot_be_rewritten(db):
    tables = [table for table in metadata.tables.values() if table.name in vars(archive)]
    assert len(tables) >= 10
    for table in tables:
        column = table.c.keys()[-1]
        for statement in (
            f"UPDATE {table} SET {column} = {column}",
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
        ):
            with pytest.raises(psycopg.errors.RestrictViolation):
                db.rows(statement)


def test_nothing_can_be_slipped_into_a_past_change_or_run(db, networked):
    db.json("compose")
    for statement in (
        "INSERT INTO core.observer_aliases VALUES (1, 1, 2)",
        "INSERT INTO core.series (run_id, day, groups, observers) VALUES (1, '1700-01-01', 1, 1)",
        "DELETE FROM core.series WHERE groups = 3",
        "UPDATE core.runs SET method = 'other'",
    ):
        with pytest.raises(psycopg.errors.RestrictViolation):
            db.rows(statement)
