"""Turn other layouts into ordinary tables, before the usual reading. `straightening` is the way in.

A table is *crosswise* if months, observers or days run across its top. Such a month or observer is a *label*, while
`groups` or `spots` is a *title*. `heads` recognises labels, `turning` makes columns of a table whose days run across,
and `unfolding` writes a row for each day of each label.
"""
