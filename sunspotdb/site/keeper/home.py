"""What needs the keeper's attention."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("home")
