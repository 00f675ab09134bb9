"""Tables as arrays and data frames, and moving many rows between those and PostgreSQL."""
