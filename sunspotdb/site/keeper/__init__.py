"""The keeper's pages. They call the same operations as the command line, and have no rules of their own."""

from sunspotdb.site.keeper import accounts, backups, home, observers, records, releases, settings

BLUEPRINTS = [
    home.blueprint,
    releases.blueprint,
    settings.blueprint,
    accounts.blueprint,
    records.blueprint,
    observers.blueprint,
    backups.blueprint,
]
