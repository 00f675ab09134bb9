"""The network's name, schedule, recipe and citation."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("settings")
