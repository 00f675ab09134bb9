"""From cells as written to values, or to findings. Nothing here knows the database."""
