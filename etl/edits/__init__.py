"""What a person does to the archive later: correct, mend, withdraw, merge and undo."""
