"""Who can sign in."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("accounts")
