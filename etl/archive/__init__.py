"""Files and people make statements, and a drawing is what the statements that still stand add up to."""
