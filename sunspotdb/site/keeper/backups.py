"""When and where backups were made, and making one."""

from sunspotdb.site.keeper import access

blueprint = access.blueprint("backups")
