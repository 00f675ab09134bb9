"""Writing files safely: whole or not at all, with a disk's failures explained, and with no formulas in CSV."""
