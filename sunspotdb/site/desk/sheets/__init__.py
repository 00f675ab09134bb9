"""The desk's work on scans: typing their counts, and measuring their groups."""

from sunspotdb.site.desk.sheets import counts, measuring

BLUEPRINTS = [counts.blueprint, measuring.blueprint]
