"""Counts and names that may be slips. A doubt only warns: the drawing is used."""
