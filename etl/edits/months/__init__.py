"""One observer's month, typed into a grid, or moved or confirmed as a whole."""
