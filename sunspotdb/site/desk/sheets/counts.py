"""Type from the sheet: what waits, and one sheet beside its form."""

from sunspotdb.site.desk import access

blueprint = access.blueprint("counts")
