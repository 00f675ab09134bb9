"""From a pixel of a sheet to a place on the Sun, and back. It takes and returns arrays."""
