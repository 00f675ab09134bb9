"""What the keeper does about observers."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("observers")
