"""From bytes to grids of text: zips, encodings, workbooks and separators. Nothing here knows of sunspots."""
