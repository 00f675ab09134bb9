"""The pages on which a visitor runs SQL, and their answers as files."""
