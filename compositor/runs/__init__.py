"""Runs in the database: composing and storing them, and reading them back."""
