"""What the lines around a table, and the names of its sheet and file, say of its rows."""
