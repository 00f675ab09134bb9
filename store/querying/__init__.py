"""A user's own SQL: running a query, the worked questions, and the data dictionary."""
