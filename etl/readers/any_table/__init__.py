"""Tables in no fixed format. In order: `blocks` finds them, `titles` says what each column claims to be, `roles`
and `evidence` test those claims against the values, and `drawing_cells` writes the rows out.
"""
