"""The commands that compose, release and study a series."""
