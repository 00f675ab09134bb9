"""Bring a database to this program's schema.

Migrations in `alembic/` build the tables. The views and functions in `sql/views/` hold no data, so they
are applied afresh after every upgrade, and a change to them needs only a new, empty migration.
"""

import re
from functools import cache
from pathlib import Path

from psycopg import errors
from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from store.connections import locks
from store.errors import SunspotError

SCHEMA = "core"
DESK_SCHEMA = "desk"
# A query, not to_regclass(), which may answer from a cache older than the lock that we waited for.
_HAS_VERSION_TABLE = text("SELECT 1 FROM pg_tables WHERE schemaname = 'core' AND tablename = 'alembic_version'")
_CREATE_VERSION_TABLE = text("""
    CREATE TABLE IF NOT EXISTS core.alembic_version (
        version_num varchar(32) NOT NULL, CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))
""")  # As Alembic makes it.
_VERSION = text("SELECT version_num FROM core.alembic_version")
_ENCODING = text("SHOW server_encoding")
_CREATE_SCHEMA = text("CREATE SCHEMA IF NOT EXISTS core")
_GRANT_TO_ROLES = text("SELECT core.grant_to_roles()")
_SIGNATURES = text("""
    SELECT oid::regprocedure::text FROM pg_proc
    WHERE pronamespace = 'public'::regnamespace AND proname = ANY (:names) AND prosqlbody IS NULL
""")
_MADE_MEANWHILE = errors.UniqueViolation, errors.DuplicateSchema, errors.DuplicateTable, errors.DuplicateObject


def resource(name: str) -> Path:
    """The folder `alembic` or `sql`. They are inside this package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def head() -> str:
    """The newest migration's number, read from file names because importing Alembic is slow."""
    return max(path.name[:4] for path in (resource("alembic") / "versions").glob("[0-9]*.py"))


def current(connection: Connection) -> str | None:
    """The version of the database's schema, such as "0003". None if it has no schema yet."""
    if not connection.scalar(_HAS_VERSION_TABLE):
        return None
    revision: str | None = connection.scalar(_VERSION)
    return revision


def is_behind(connection: Connection) -> bool:
    """Whether an upgrade is needed. If so, the transaction now holds the right to make it."""
    return current(connection) != head() and take_charge(connection) != head()


def take_charge(connection: Connection) -> str | None:
    """Wait for the sole right to change the schema, until the transaction ends. Returns the schema's version."""
    revision = current(connection)
    refuse_newer(revision, "This database")
    if revision is None:
        _create_version_table(connection)
    locks.hold(connection, locks.Lock.MIGRATION)
    revision = current(connection)
    refuse_newer(revision, "This database")
    return revision


def _create_version_table(connection: Connection) -> None:
    """Create the table that a migration locks. Of several first commands one does so, while the others wait."""
    try:
        with connection.begin_nested():
            _prepare(connection)
            connection.execute(_CREATE_VERSION_TABLE)
    except DBAPIError as error:
        if not isinstance(error.orig, _MADE_MEANWHILE):
            raise


def refuse_newer(revision: str | None, what: str) -> None:
    if revision is not None and revision > head():
        raise SunspotError(
            f"{what} is from a newer sunspotdb (schema {revision}; this program knows up to {head()}). "
            "Upgrade sunspotdb. Nothing was changed."
        )


def upgrade(connection: Connection) -> None:
    """Migrate, and apply the views, inside the caller's transaction."""
    migrate_tables(connection, head())
    apply_views(connection)


def apply_views(connection: Connection) -> None:
    for script in _view_scripts():
        connection.exec_driver_sql(script, execution_options={"no_parameters": True})
    connection.execute(_GRANT_TO_ROLES)


def drop_functions(connection: Connection) -> None:
    """Drop our functions in `public` whose bodies are text. They outlive the tables, and would confuse a migration."""
    ours = re.findall(r"CREATE OR REPLACE FUNCTION (\w+)\(", "".join(_view_scripts()))
    for signature in connection.scalars(_SIGNATURES, {"names": ours}).all():
        connection.execute(text(f"DROP FUNCTION IF EXISTS {signature} CASCADE"))


def _view_scripts() -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted((resource("sql") / "views").glob("*.sql"))]


def _prepare(connection: Connection) -> None:
    """Make the schema, which Alembic needs for its own table before the first migration."""
    if connection.scalar(_ENCODING) != "UTF8":
        raise SunspotError("The database cannot hold every name: create it with ENCODING 'UTF8'.")
    connection.execute(_CREATE_SCHEMA)


def migrate_tables(connection: Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    _prepare(connection)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resource("alembic")).replace("%", "%%"))
    command.upgrade(config, revision)
