"""The digitisers' desk. It calls the same operations as the command line, and has no rules of its own."""

from sunspotdb.site.desk import drawings, filters, home, imports, log, mending, months, sheets, uploads

BLUEPRINTS = [
    filters.blueprint,
    home.blueprint,
    months.blueprint,
    mending.blueprint,
    drawings.blueprint,
    imports.blueprint,
    log.blueprint,
    uploads.blueprint,
    *sheets.BLUEPRINTS,
]
