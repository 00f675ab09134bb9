"""What runs and releases say. `store/sayings.py` explains the form."""
