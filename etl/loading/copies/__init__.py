"""Recognise a file as a new version of one that was imported before."""
