"""The next release against the last; releasing and withdrawing."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("releases")
