"""Files that came together, by one upload or through the inbox: their previews, their import, and what it did."""
