"""The formats in which observatories and networks publish their drawings."""
