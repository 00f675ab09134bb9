"""Where other drawings had groups around a sheet's time, and what that says of its marks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sqlalchemy import Connection, text

from etl.geometry import sun
from etl.geometry.sheet import Disc, Orientation, Top, to_pixels
from etl.geometry.sun import Aspect, Floats
from etl.notation.moments.times import MINUTES_A_DAY
from etl.wording.archive.witnesses import Witnessed
from store import days
from store.arrays.rows import Array
from store.sayings import Saying

_DAYS_AROUND = 2
_OTHER_DAYS = -1, 1, -2, 2, -3, 3
# Degrees of longitude that the Sun turns in a third of a day. An unknown time is tried at 04:00, noon and 20:00.
_SLACK_WITHOUT_A_TIME = 4.4
# In radii of the disc, at whose centre 0.1 is 6°. The sheet as it is set gets the benefit of the doubt.
_ON_A_GROUP = 0.08
_NEAR_A_GROUP = 0.12
_LEAST_GAIN = 2
_CLEARLY_CLOSER = 0.8

# This avoids the view `sunspot_groups`, which sorts all groups of the archive to answer for a few days.
_GROUPS_AROUND = text("""
    SELECT r.drawing_id, o.observer, r.day - DATE '1970-01-01' AS day, r.minute,
           g.latitude, g.central_meridian_distance, g.carrington_longitude, g.region,
           o.person_id IN (SELECT person_id FROM core.observers_at(core.latest())
                           WHERE observer_id = :observer_id
                              OR observer_id = (SELECT observer_id FROM core.latest_revisions
                                                WHERE drawing_id = :drawing_id)) AS own
    FROM core.revisions_at(core.latest()) r
    JOIN core.observers_at(core.latest()) o USING (observer_id)
    CROSS JOIN LATERAL (SELECT DISTINCT ON (number) * FROM core.single_groups
                        WHERE drawing_id = r.drawing_id AND group_set = r.group_set ORDER BY number) g
    WHERE r.day BETWEEN :first AND :last AND r.drawing_id IS DISTINCT FROM :drawing_id
      AND g.latitude IS NOT NULL AND coalesce(g.carrington_longitude, g.central_meridian_distance) IS NOT NULL
    ORDER BY r.drawing_id, g.number
""")


class Sighting(NamedTuple):
    """A group as its drawing has it."""

    drawing_id: int
    observer: str
    day: int
    minute: int | None
    latitude: float
    central_meridian_distance: float | None
    carrington_longitude: float | None = None
    region: str | None = None
    own: bool = False


@dataclass(frozen=True)
class Witnesses:
    """Other drawings' groups, rotated to a sheet's day and minute, also behind the limb. Each array has an entry a group."""

    day: int
    minute: int | None
    latitude: Floats
    carrington_longitude: Floats
    central_meridian_distance: Floats
    slack: Floats
    """Degrees by which that distance may be off, for want of the sheet's time or the witness's."""
    region: Array
    observer: Array
    drawing_id: Array
    days_apart: Floats
    own: Array
    """Whether the sheet's own observer saw it."""

    def __len__(self) -> int:
        return len(self.latitude)

    def only(self, which: Array) -> "Witnesses":
        arrays = {name: value[which] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return Witnesses(self.day, self.minute, **arrays)

    def nearest(self) -> "Witnesses":
        """Keep of each observer only the drawing that is nearest in time. These are the groups to lay over a sheet."""
        farthest_first = np.argsort(-self.days_apart, kind="stable")
        drawings = dict(zip(self.observer[farthest_first], self.drawing_id[farthest_first], strict=True))
        return self.only(np.isin(self.drawing_id, list(drawings.values())))


class BetterFit(NamedTuple):
    said: Saying
    orientation: Orientation
    """The orientation that fits better. Where the date is in doubt, it is the sheet's present one."""


def seen(
    connection: Connection, day: int, minute: int | None, *, but_drawing_id: int | None, observer_id: int | None = None
) -> Witnesses:
    """The groups of the days around, except those of the sheet's own drawing.

    Give `observer_id` if it may have no drawing yet.
    """
    around = {"first": days.to_date(day - _DAYS_AROUND), "last": days.to_date(day + _DAYS_AROUND)}
    rows = connection.execute(_GROUPS_AROUND, around | {"drawing_id": but_drawing_id, "observer_id": observer_id})
    return turned([Sighting(*row) for row in rows], day, minute)


def turned(sightings: list[Sighting], day: int, minute: int | None) -> Witnesses:
    """Rotate the groups to this day and minute: each keeps its Carrington longitude.

    A longitude that the file gave is preferred to one worked out from the time. NOAA's groups have no time, yet hold
    for 24:00.
    """

    def column(name: str, kind: type = float) -> Array:
        return np.array([getattr(sighting, name) for sighting in sightings], dtype=kind)

    their_day, their_minute, given = column("day"), column("minute"), column("carrington_longitude")
    from_the_time = sun.aspect(their_day, their_minute).l0 + column("central_meridian_distance")
    longitude = np.where(np.isnan(given), from_the_time, given)
    unknown_times = (np.isnan(given) & np.isnan(their_minute)).astype(int) + (minute is None)
    minutes_later = np.nan_to_num(their_minute, nan=sun.NOON) - (sun.NOON if minute is None else minute)
    return Witnesses(
        day,
        minute,
        latitude=column("latitude"),
        carrington_longitude=longitude,
        central_meridian_distance=(longitude - sun.aspect(day, minute).l0 + 180) % 360 - 180,
        slack=unknown_times * _SLACK_WITHOUT_A_TIME,
        region=column("region", object),
        observer=column("observer", object),
        drawing_id=column("drawing_id", int),
        days_apart=np.abs(their_day - day + minutes_later / MINUTES_A_DAY),
        own=column("own", bool),
    )


def regions(
    x: ArrayLike, y: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect, witnesses: Witnesses
) -> list[str | None]:
    """For each mark, the region of the group that it is on. None where its witness has another region nearly as close."""
    named = witnesses.only(~witnesses.own & witnesses.region.astype(bool))

    def region(apart: Floats) -> str | None:
        if not (apart <= _ON_A_GROUP).any():
            return None
        closest = apart.argmin()
        rivals = (named.drawing_id == named.drawing_id[closest]) & (named.region != named.region[closest])
        return None if (apart[rivals] < 2 * apart[closest]).any() else str(named.region[closest])

    return [region(apart) for apart in _apart(x, y, disc, orientation, aspect, named)]


def doubt(
    x: ArrayLike, y: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect, witnesses: Witnesses
) -> Saying | None:
    """The message of `better_fit`, or None if the sheet fits as it is set."""
    better = better_fit(x, y, disc, orientation, aspect, witnesses)
    return better.said if better else None


def better_fit(
    x: ArrayLike, y: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect, witnesses: Witnesses
) -> BetterFit | None:
    """Which other mirror, top or date fits far better, if any does.

    Each observer has one vote. The sheet's own has none, since a wrong mirror is handed on from sheet to sheet.
    """
    others, marks = witnesses.only(~witnesses.own), np.size(x)
    now = _hits(_apart(x, y, disc, orientation, aspect, others) <= _NEAR_A_GROUP, others)
    for_the_sheet = [observer for observer, hits in now.items() if 2 * hits > marks]

    best, best_misfit = None, np.inf
    for other in _alternatives(orientation, aspect, witnesses):
        apart = _apart(x, y, disc, other.orientation, other.aspect, others)
        then = _hits(apart <= _ON_A_GROUP, others)
        against = [observer for observer, hits in then.items() if _far_better(hits, now[observer], marks)]
        if len(against) <= len(set(for_the_sheet) - set(against)):
            continue
        misfit = np.minimum(apart[:, np.isin(others.observer, against)].min(axis=1), _NEAR_A_GROUP).mean()
        # The simplest alternatives come first: where P is small, a wrong mirror is not blamed on the top as well.
        if misfit < _CLEARLY_CLOSER * best_misfit:
            surest = max(against, key=then.__getitem__)
            evidence = {"then": then[surest], "now": now[surest], "marks": marks, "observers": sorted(against)}
            best, best_misfit = BetterFit(_said(other, orientation, evidence), other.orientation), misfit
    return best


class _Alternative(NamedTuple):
    orientation: Orientation
    aspect: Aspect
    day: int | None = None


def _alternatives(orientation: Orientation, aspect: Aspect, witnesses: Witnesses) -> Iterator[_Alternative]:
    """The other mirror, the other top, upside down, and any of these together; then the days around."""
    other_top: Top = "solar" if orientation.top == "celestial" else "celestial"
    turns = orientation.turn, (orientation.turn + 180) % 360
    for turn, top, mirrored in product(
        turns, (orientation.top, other_top), (orientation.mirrored, not orientation.mirrored)
    ):
        if (other := replace(orientation, top=top, turn=turn, mirrored=mirrored)) != orientation:
            yield _Alternative(other, aspect)
    for later in _OTHER_DAYS:
        day = witnesses.day + later
        yield _Alternative(orientation, sun.aspect(day, witnesses.minute), day)


def _apart(
    x: ArrayLike, y: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect, witnesses: Witnesses
) -> Floats:
    """Radii on the sheet from each mark (rows) to each group (columns); infinite for a group behind the limb."""
    tried = witnesses.carrington_longitude - aspect.l0 + np.outer([-1, 0, 1], witnesses.slack)
    groups = to_pixels(witnesses.latitude, tried, disc, orientation, aspect)
    pixels = np.hypot(np.reshape(x, (-1, 1, 1)) - groups.x, np.reshape(y, (-1, 1, 1)) - groups.y)
    apart: Floats = np.where(groups.visible, pixels / disc.radius, np.inf).min(axis=1)
    return apart


def _hits(close: Array, witnesses: Witnesses) -> Counter[str]:
    """By observer, the most marks that fall on the groups of one drawing. Two marks on one group count once."""
    hits: Counter[str] = Counter()
    for drawing_id, observer in dict(zip(witnesses.drawing_id, witnesses.observer, strict=True)).items():
        pairs = close[:, witnesses.drawing_id == drawing_id]
        hits[observer] = max(hits[observer], int(min(pairs.any(axis=0).sum(), pairs.any(axis=1).sum())))
    return hits


def _far_better(then: int, now: int, marks: int) -> bool:
    """Whether `then` hits beat `now` by more than chance, which puts a few marks on groups, the more so on a crowded Sun."""
    return then - now >= max(_LEAST_GAIN, marks / 4) and then >= marks / 2


def _said(other: _Alternative, orientation: Orientation, evidence: dict[str, object]) -> Saying:
    if other.day is not None:
        return Witnessed.OTHER_DAY(day=days.to_date(other.day), **evidence)
    better, settings = other.orientation, []
    if better.mirrored != orientation.mirrored:
        settings.append(Witnessed.MIRRORED() if better.mirrored else Witnessed.NOT_MIRRORED())
    if better.top != orientation.top:
        settings.append(Witnessed.SOLAR_TOP() if better.top == "solar" else Witnessed.CELESTIAL_TOP())
    if better.turn != orientation.turn:
        settings.append(Witnessed.TURNED(degrees=better.turn))
    return Witnessed.OTHER_ORIENTATION(settings=settings, **evidence)
