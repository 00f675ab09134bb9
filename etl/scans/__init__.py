"""Scans of the drawings in the archive: adding them, typing their counts and measuring their groups."""
