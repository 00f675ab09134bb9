"""Observers as numbers: the scale of each, their spells, their standing, and changes in their counting."""
