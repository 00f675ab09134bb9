"""The folder of releases: a subfolder for each version, and an index of them all.

The folder outlives a restored backup, so it may know of releases that the database has lost. `location` says where it
is, `index` reads it, `state` compares it with the database, and `updating` writes it.
"""
