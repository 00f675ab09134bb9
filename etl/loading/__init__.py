"""Set checked values against the archive, and store them. Nothing here knows a file format."""
