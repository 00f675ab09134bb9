"""Alembic's entry point. `store.migrate` supplies the connection and owns the transaction."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table_schema="core")
context.run_migrations()
