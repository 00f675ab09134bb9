"""Image files: their upright pages, a copy for the screen, and where the Sun's disc is."""
