"""The checks that a run must pass to be released.

`all_checks` runs them. `lost_days`, `doubtful_drawings`, `flagged_observers` and `scale_shifts` each find one kind of
fault, `culprits` finds the drawings behind a fault, and `remedies` says how to mend it.
"""
