"""Warnings about counts that may be slips of the pen. The drawings are used all the same.

A drawing of a day with three drawings or more is set against that day's median. Any other is set against the days
around it, and against the imported daily references. Each drawing gets one finding at most.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from etl.archive.keys import day_keys
from etl.content import Identity
from etl.findings import Finding, Kind
from etl.loading.doubts import surroundings
from etl.loading.doubts.surroundings import Daily, Reference
from etl.wording.archive.doubts import Doubts
from store.arrays.rows import Array, Rows
from store.sayings import Saying

DAYS_AROUND = 15
_DAYS_NEARBY = 3  # Beyond this, the Sun can have changed altogether.
_FEWEST_DRAWINGS = 3
# Observers differ by a factor of up to three, and small counts by more.
_FACTOR = 4
_LEAST_DIFFERENCE = {"groups": 6, "spots": 60}
_LEAST_SPIKE = {"groups": 5, "spots": 40}  # Where the Sun was seen both shortly before and shortly after.
_LEAST_FROM_A_SUNSPOT_NUMBER = 70
_FEWEST_DAYS_FOR_A_SCALE = 10
_CLOSE = 1.5  # A reference within this factor bears a count out.
_SPOTS_OF_A_RICH_GROUP = 40
# No real drawing has shown more groups, or more spots in one group, than these.
_MOST_GROUPS = 45
_MOST_SPOTS_OF_ONE_GROUP = 350
_AGAINST_THE_DAY = {"groups": Doubts.GROUPS_AGAINST_THE_DAY, "spots": Doubts.SPOTS_AGAINST_THE_DAY}
_AGAINST_THE_DAYS_AROUND = {
    "groups": Doubts.GROUPS_AGAINST_THE_DAYS_AROUND,
    "spots": Doubts.SPOTS_AGAINST_THE_DAYS_AROUND,
}


@dataclass(frozen=True, kw_only=True)
class Slip(Finding):
    """A finding that puts a drawing in doubt. It names the drawing, since one line of a file can hold several."""

    drawing_id: int


@dataclass(frozen=True)
class _Doubt:
    row: int
    kind: Kind
    message: Saying
    quantity: str | None = None


def find(connection: Connection, news: Rows, stored: Rows) -> list[Slip]:
    """The possible slips among new or revised drawings. `stored` are the others in use within `DAYS_AROUND` days."""
    if not len(news):
        return []
    news = news.assign(row=np.arange(len(news)))
    everyone = news.only("person_id", "day", "groups", "spots").followed_by(stored)
    doubts: list[_Doubt] = []
    alone = np.zeros(len(news), dtype=bool)
    for quantity in _LEAST_DIFFERENCE:
        counted = news.only("row", "person_id", "day", quantity).take(~np.isnan(news[quantity]))
        network = Daily.medians(everyone.day, everyone[quantity])
        in_company = network.counts[network.days.searchsorted(counted.day)] >= _FEWEST_DRAWINGS
        if in_company.any():
            doubts += _far_from_its_day(counted.take(in_company), quantity, network)
        if not in_company.all():
            lone = counted.take(~in_company)
            alone[lone.row] = True
            doubts += _far_from_the_days_around(news.take(lone.row), quantity, network, everyone)
    if alone.any():
        lone = news.take(alone)
        for reference in surroundings.references(connection, lone.day, DAYS_AROUND):
            doubts = _with_reference(doubts, lone, everyone, reference)
        doubts += _beyond_any_record(lone)
    first = {doubt.row: doubt for doubt in reversed(doubts)}
    return [_slip(doubt, news) for doubt in first.values()]


def _slip(doubt: _Doubt, news: Rows) -> Slip:
    finding = doubt.kind.found(doubt.message, news.line[doubt.row], news.sheet[doubt.row])
    return Slip(**vars(finding), drawing_id=int(news.drawing_id[doubt.row]))


def _far_above(high: Array, low: Array, least: Array | float) -> Array:
    far: Array = (high - low > least) & (high > _FACTOR * low)
    return far


def _far_from_its_day(rows: Rows, quantity: str, network: Daily) -> Iterator[_Doubt]:
    own, usual, least = rows[quantity], network.on(rows.day), _LEAST_DIFFERENCE[quantity]
    for at in np.flatnonzero(_far_above(own, usual, least) | _far_above(usual, own, least)):
        message = _AGAINST_THE_DAY[quantity](own=own[at], usual=usual[at])
        yield _Doubt(rows.row[at], Kind.FAR_FROM_OTHER_OBSERVERS, message)


def _far_from_the_days_around(rows: Rows, quantity: str, network: Daily, everyone: Rows) -> Iterator[_Doubt]:
    """Doubt counts far above or below all of these: the nearest days, the day's other drawing, the observer's own days."""
    own = rows[quantity]
    values, distances = network.neighbours(rows.day)
    nearby = distances <= _DAYS_NEARBY
    day = network.days.searchsorted(rows.day)
    rival = np.where(network.counts[day] == 2, 2 * network.values[day] - own, np.nan)
    isolated = ~nearby.any(axis=0) & np.isnan(rival)
    reach = np.where(isolated, DAYS_AROUND, _DAYS_NEARBY)
    witnesses = np.vstack([np.where(distances <= reach, values, np.nan), rival])
    least = np.where(nearby[1] & nearby[2], _LEAST_SPIKE[quantity], _LEAST_DIFFERENCE[quantity])

    # With no day nearby, the Sun may truly have changed. A high count is then doubted only for its spots a group.
    may_be_high = ~isolated | (own > _SPOTS_OF_A_RICH_GROUP * rows.groups)
    # A low count needs two witnesses against it, since a single high one may itself be the slip.
    may_be_low = ~isolated & ((~np.isnan(witnesses)).sum(axis=0) > 1)

    def stands_out(others: Array) -> Array:
        high, low = _far_above(own, np.fmax.reduce(others), least), _far_above(np.fmin.reduce(others), own, least)
        return np.asarray((may_be_high & high) | (may_be_low & low))

    if not stands_out(witnesses).any():
        return
    by_person = Daily.medians(day_keys(everyone, Identity.OBSERVER_AND_TIME), everyone[quantity])
    values, distances = by_person.neighbours(day_keys(rows, Identity.OBSERVER_AND_TIME))
    witnesses = np.vstack([witnesses, np.where(distances <= reach, values, np.nan)])
    for at in np.flatnonzero(stands_out(witnesses)):
        fewest, most = np.nanmin(witnesses[:, at]), np.nanmax(witnesses[:, at])
        span = Doubts.ONE_COUNT(count=most) if fewest == most else Doubts.SPAN(fewest=fewest, most=most)
        message = _AGAINST_THE_DAYS_AROUND[quantity](own=own[at], span=span)
        yield _Doubt(rows.row[at], Kind.FAR_FROM_THE_DAYS_AROUND, message, quantity)


def _with_reference(doubts: list[_Doubt], rows: Rows, everyone: Rows, reference: Reference) -> list[_Doubt]:
    """The doubts, less those from the days around that the reference bears out, and with those that it raises."""

    def measure(drawings: Rows) -> Array:
        return drawings.groups if reference.counts_groups else 10 * drawings.groups + drawings.spots

    own, published = measure(rows), reference.daily.on(rows.day)
    scale = _scale(measure(everyone), reference.daily.on(everyone.day))
    expected = scale * published
    borne_out = set(rows.row[(own <= _CLOSE * expected) & (expected <= _CLOSE * own)].tolist())
    borne_out_quantity = "groups" if reference.counts_groups else "spots"
    doubts = [doubt for doubt in doubts if doubt.quantity != borne_out_quantity or doubt.row not in borne_out]

    # A drawing can be made hours before or after the reference's, so the next days' values count too.
    around = scale * np.array([reference.daily.on(rows.day + step) for step in (-1, 0, 1)])
    least = _LEAST_DIFFERENCE["groups"] if reference.counts_groups else _LEAST_FROM_A_SUNSPOT_NUMBER
    far = _far_above(own, np.fmax.reduce(around), least) | _far_above(np.fmin.reduce(around), own, least)
    for at in np.flatnonzero(far & ~np.isnan(published)):
        phrase = Doubts.GROUPS_AGAINST_A_SERIES if reference.counts_groups else Doubts.NUMBER_AGAINST_A_SERIES
        message = phrase(own=own[at], name=reference.name, published=published[at])
        doubts.append(_Doubt(rows.row[at], Kind.FAR_FROM_THE_REFERENCE, message))
    return doubts


def _scale(counted: Array, published: Array) -> float:
    """The factor that brings a reference to the level of the drawings; 1 if they share too few days."""
    both = (counted > 0) & (published > 0)
    return float(np.median(counted[both] / published[both])) if both.sum() >= _FEWEST_DAYS_FOR_A_SCALE else 1.0


def _beyond_any_record(rows: Rows) -> Iterator[_Doubt]:
    most_spots = _MOST_SPOTS_OF_ONE_GROUP + _SPOTS_OF_A_RICH_GROUP * (rows.groups - 1)
    for at in np.flatnonzero((rows.groups > _MOST_GROUPS) | (rows.spots > most_spots)):
        groups, spots = rows.groups[at], rows.spots[at]
        phrase = Doubts.TOO_MANY_GROUPS if groups > _MOST_GROUPS else Doubts.TOO_MANY_SPOTS
        yield _Doubt(rows.row[at], Kind.FAR_FROM_THE_DAYS_AROUND, phrase(groups=groups, spots=spots))
