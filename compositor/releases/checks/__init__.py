"""The checks that a run must pass to be released, the drawings behind each fault, and the ways out."""
