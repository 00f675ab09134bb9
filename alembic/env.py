"""Alembic's entry point, for `store.migrate` and for the `alembic` program in a checkout."""

import logging

from alembic import context
from alembic.operations import MigrationScript
from alembic.util import CommandError
from sqlalchemy import Connection

from store import migrate
from store.database import Database
from store.errors import SunspotError
from store.settings import Settings
from store.tables import metadata


def serve_sunspotdb(connection: Connection) -> None:
    """`store.migrate` owns the transaction, and applies the views itself."""
    context.configure(connection=connection, version_table_schema=migrate.SCHEMA)
    context.run_migrations()


def serve_alembic_program() -> None:
    """Work on the database that the environment names, with the care that sunspotdb's own upgrade takes."""
    refuse_what_cannot_work()
    show_progress()
    database = Database(Settings.from_environment())
    with database.connection() as connection, connection.begin() as transaction:
        if migrate.is_behind(connection) and command_name() == "upgrade":
            database.back_up_before_migration(connection)
        before = migrate.current(connection)
        configure_comparison(connection)
        context.run_migrations()
        after = migrate.current(connection)
        if after == before:
            transaction.rollback()  # A command that only looks leaves an empty database empty.
        elif after == migrate.head():
            migrate.apply_views(connection)


def command_name() -> str | None:
    options = context.config.cmd_opts
    return options.cmd[0].__name__ if options else None


def refuse_what_cannot_work() -> None:
    if context.is_offline_mode():
        raise SunspotError("--sql would leave out the views. Run the command on a database.")
    if command_name() == "downgrade":
        raise SunspotError("Migrations only go forward. To go back, restore a backup with `sunspotdb db restore`.")


def show_progress() -> None:
    logging.basicConfig(format="%(message)s")
    for name in ("alembic.runtime.migration", "alembic.autogenerate"):
        logging.getLogger(name).setLevel(logging.INFO)


def configure_comparison(connection: Connection) -> None:
    context.configure(
        connection=connection,
        version_table_schema=migrate.SCHEMA,
        target_metadata=metadata,
        include_schemas=True,
        include_name=is_ours,
        compare_server_default=True,
        autogenerate_plugins=["alembic.autogenerate.*", "alembic.ext.checkconstraint_byname"],
        process_revision_directives=number_revision,
    )


def is_ours(name: str | None, kind: str, _parents: object) -> bool:
    """A keeper may have tables of their own in any other schema."""
    return kind != "schema" or name in (migrate.SCHEMA, migrate.DESK_SCHEMA)


def number_revision(_context: object, _revision: object, scripts: list[MigrationScript]) -> None:
    """`store.migrate` tells the newest schema by its number, so a random id would not do."""
    scripts[0].rev_id = f"{int(migrate.head()) + 1:04d}"


if "connection" in context.config.attributes:
    serve_sunspotdb(context.config.attributes["connection"])
else:
    try:
        serve_alembic_program()
    except SunspotError as error:
        raise CommandError(str(error)) from None  # Alembic prints this kind without a traceback.
