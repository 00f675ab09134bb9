"""The database and what all layers need of it: settings, connections, tables, migrations, backups and accounts."""
