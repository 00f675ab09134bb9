"""The register of observers: what their pages say of them, how the keeper reaches them, and their accounts.

All of it belongs to a spelling, and holds for whomever that stands for. So a merge, part, rename or undo has nothing
to move, and can lose nothing.
"""
