"""The table of a bulletin's observers, kept in memory for each release and period."""

from datetime import date

from compositor.bulletins import observer_figures
from compositor.releases.catalogue import Release
from sunspotdb.site import context, release_cache
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table


def between(release: Release | None, first: date, last: date) -> Table:
    """A row for each observer of the period. Observers with the most days come first."""
    return _kept(release, first, last) if release else _read(None, first, last)


def _read(release: Release | None, first: date, last: date) -> Table:
    return Table.from_result(observer_figures.between(context.connection(), first, last, **versions.scope(release)))


_kept = release_cache.kept(200)(_read)
