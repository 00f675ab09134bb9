"""Settings, tables, connections, the embedded server and migrations."""
