"""The days of a release that rest on an assumed k, kept in memory. Without a release there are none."""

from datetime import date

from compositor.bulletins import assumed_k
from compositor.releases.catalogue import Release
from sunspotdb.site import context, release_cache


def days(release: Release | None) -> set[date]:
    return {day for own in by_observer(release).values() for day in own}


def by_observer(release: Release | None) -> dict[int, set[date]]:
    return _by_observer(release) if release else {}


def observers_between(release: Release | None, first: date, last: date) -> set[int]:
    return {each for each, own in by_observer(release).items() if any(first <= day <= last for day in own)}


@release_cache.kept(8)
def _by_observer(release: Release) -> dict[int, set[date]]:
    return assumed_k.days_by_observer(context.connection(), release)
