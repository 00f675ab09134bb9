"""Read tables that are in no fixed format.

In order: `finding` makes a `block` of each table, `titles` says what each column claims to be, `roles` and `evidence`
test those claims against the values, `lines` adds what is written around the table, and `drawing_cells` writes the rows
out, with the help of `cells` and `timing`.
"""
