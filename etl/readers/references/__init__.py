"""The formats in which reference series are published."""
