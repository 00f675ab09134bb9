"""Check runs, give them versions, tell them apart, and verify them."""
