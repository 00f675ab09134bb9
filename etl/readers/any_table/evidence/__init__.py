"""Assign the roles to a table's columns. A title only makes a claim; the values have to bear it out."""
