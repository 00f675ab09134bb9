"""Where the links to the previous and the next page lead: over gaps, and no further than the data."""

from datetime import date

from sqlalchemy import text

from compositor.releases.catalogue import Release
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

_NEAREST = text("""
    SELECT greatest((SELECT max(day) FROM run_series WHERE run_id = :run AND day < :first),
                    (SELECT day FROM core.revisions_at(:state) WHERE day < :first ORDER BY day DESC LIMIT 1)) AS earlier,
           least((SELECT min(day) FROM run_series WHERE run_id = :run AND day > :last),
                 (SELECT day FROM core.revisions_at(:state) WHERE day > :last ORDER BY day LIMIT 1)) AS later
""")


def around(release: Release | None, first: date, last: date) -> tuple[date | None, date | None]:
    """The nearest days before and after a period that have a value or a drawing."""
    [row] = Table.read(_NEAREST, first=first, last=last, **versions.scope(release)).rows
    return row.earlier, row.later
