"""The Sun as a witness: an observer's month is in doubt if its counts fit another month much better than their own.

A month is judged as a whole whenever one of its drawings comes or changes. The verdict is stored for each drawing.
"""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
from sqlalchemy import Connection, text

from etl.archive import vicinity
from etl.findings import Kind
from etl.loading.doubts import fitting, slips, surroundings
from etl.loading.doubts.fitting import Calendar, Suspect, Witness
from etl.loading.doubts.slips import Slip
from etl.wording.archive.doubts import Doubts
from store import days
from store.arrays import bulk
from store.arrays.rows import Array, Rows, join
from store.tables.findings import month_verdicts

_HALF_A_MONTH = 15
_COUNTS = "drawing_id", "person_id", "day", "groups", "spots"
# A drawing is left behind if others that were doubted with it have been moved. It stays in doubt until a person acts.
_IN_DOUBT = bulk.Numbers(
    {"drawing_id": "drawing_id", "day": "day - DATE '1970-01-01'", "left_behind": "left_behind::integer"},
    """FROM (SELECT d.drawing_id, d.day, EXISTS (
                 SELECT FROM core.month_verdicts v JOIN core.latest_revisions r USING (drawing_id)
                 WHERE (v.change_id, v.found_at) = (d.change_id, d.found_at) AND r.day <> v.day) AS left_behind
             FROM unnest(%(ids)s::int4multirange) ids, LATERAL (
                 SELECT * FROM core.month_doubts_at(core.latest())
                 WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids) OFFSET 0) d) doubted""",
)
_CONFIRMED = bulk.Numbers(
    {"drawing_id": "drawing_id"},
    """FROM core.confirmations JOIN core.latest_revisions USING (drawing_id, day)
       WHERE drawing_id = ANY (%(ids)s::integer[])""",
)
_NAME = text("SELECT name FROM core.observers WHERE observer_id = :observer_id")


@dataclass(frozen=True)
class Verdict:
    """That these drawings of one observer's month are in doubt, or are so no longer."""

    drawings: Rows
    better_month: date | None = None
    """None if the month has turned out to fit."""
    finding: Slip | None = None


@dataclass
class Judgement:
    findings: list[Slip] = field(default_factory=list)
    """One for each month in doubt, and one for each other drawing that may be a slip."""
    verdicts: list[Verdict] = field(default_factory=list)

    def store_verdicts(self, connection: Connection, change_id: int) -> None:
        rows = [
            (drawing_id, change_id, days.to_date(day), each.better_month, each.finding and each.finding.drawing_id)
            for each in self.verdicts
            for drawing_id, day in zip(each.drawings.drawing_id.astype(int).tolist(), each.drawings.day, strict=True)
        ]
        if rows:
            columns = ["drawing_id", "change_id", "day", "better_month", "found_at"]
            bulk.copy_records(connection, month_verdicts, columns, rows)


def surrounding(connection: Connection, on: Array) -> vicinity.Nearby:
    """The part of the archive that `judge` needs for drawings on these days: their months, and the days around."""
    on = np.unique(on)
    return vicinity.around(connection, np.concatenate([on, _middles(days.month_number(on))]), slips.DAYS_AROUND)


def judge(connection: Connection, news: Rows, stored: Rows) -> Judgement:
    """Look for wrong months and single slips among new or revised drawings.

    `stored` are the other drawings in use within their `surrounding`.
    """
    judgement = Judgement()
    if not len(news):
        return judgement
    in_doubt = _judge_months(connection, news, stored, judgement)
    single = slips.find(connection, news, stored.take(~np.isin(stored.drawing_id, in_doubt)))
    covered = set(in_doubt.tolist())
    judgement.findings += [slip for slip in single if slip.drawing_id not in covered]
    return judgement


def witnesses_of(connection: Connection, months: Array, news: Rows | None = None) -> list[Witness]:
    """The references and the network as witnesses of these months. `news` are drawings that are not stored yet."""
    drawings = vicinity.around(connection, _middles(months), _HALF_A_MONTH).in_use
    sound = drawings.take(~np.isin(drawings.drawing_id, _in_doubt(connection, drawings).drawing_id))
    if news is not None:
        sound = news.only(*_COUNTS).followed_by(sound.take(~np.isin(sound.drawing_id, news.drawing_id)))
    return [*_references(connection, months), _network(sound)]


def as_date(month: int) -> date:
    return days.to_date(int(days.first_of_month(month)))


def _judge_months(connection: Connection, news: Rows, stored: Rows, judgement: Judgement) -> Array:
    """Add the verdicts on the months of `news` to the judgement, and return the ids of the drawings in doubt."""
    everyone = news.only(*_COUNTS).followed_by(stored)
    month_of = days.month_number(everyone.day)
    key_of = fitting.month_keys(everyone.person_id, month_of)
    keys, first_news = np.unique(key_of[: len(news)], return_index=True)
    own = Calendar.of(key_of, everyone.day, fitting.activity(everyone.groups, everyone.spots)).on(keys)
    has_enough_days = (~np.isnan(own)).sum(axis=1) >= fitting.FEWEST_DAYS
    if not has_enough_days.any():
        return np.empty(0)
    keys, first_news, own = keys[has_enough_days], first_news[has_enough_days], own[has_enough_days]
    persons, months = everyone.person_id[first_news], month_of[first_news]

    earlier = _in_doubt(connection, everyone)
    was_doubted = np.isin(everyone.drawing_id, earlier.drawing_id)
    witnesses = [*_references(connection, months), _network(everyone.take(~was_doubted))]
    known = fitting.testimony(witnesses, persons, months, own)
    own = fitting.without_slips(own, known)
    misfits = fitting.misfit(own, known)
    suspects = np.flatnonzero(fitting.suspects(own, misfits))
    has_spots = np.isin(keys, key_of[~np.isnan(everyone.spots)])
    poor = [Suspect(persons[at], months[at], own[at], misfits[at], has_spots[at]) for at in suspects]
    better = _better_months(connection, news, poor)

    is_doubted = np.zeros(len(everyone), dtype=bool)
    named = {at: month for at, month in zip(suspects, better, strict=True) if month is not None}
    members = np.flatnonzero(np.isin(key_of, keys[list(named)]))
    their_keys, is_confirmed = key_of[members], _are_confirmed(connection, everyone.drawing_id[members])
    for at, better_month in named.items():
        of_the_month = their_keys == keys[at]
        unconfirmed = members[of_the_month & ~is_confirmed]
        if 2 * len(unconfirmed) <= of_the_month.sum():  # A person has vouched for this month.
            continue
        is_doubted[unconfirmed] = True
        if not was_doubted[unconfirmed].all():
            finding = _finding(connection, news, first_news[at], len(unconfirmed), as_date(better_month))
            judgement.findings.append(finding)
            judgement.verdicts.append(Verdict(everyone.take(unconfirmed), as_date(better_month), finding))

    can_be_cleared = np.isin(everyone.drawing_id, earlier.drawing_id[earlier.left_behind == 0])
    cleared = can_be_cleared & np.isin(key_of, keys[fitting.fits(misfits)])
    if cleared.any():
        judgement.verdicts.append(Verdict(everyone.take(cleared)))
    in_doubt: Array = everyone.drawing_id[is_doubted | (was_doubted & ~cleared)]
    return in_doubt


def _better_months(connection: Connection, news: Rows, suspects: list[Suspect]) -> list[int | None]:
    """The better month for each suspect, or None. The rest of the archive is read only if there are suspects."""
    if not suspects:
        return []
    this_month = int(days.month_number(days.today()))
    rivals = [fitting.rivals(month, this_month) for month in {suspect.month for suspect in suspects}]
    witnesses = witnesses_of(connection, np.concatenate(rivals), news)
    return fitting.better_months(witnesses, suspects, this_month)


def _finding(connection: Connection, news: Rows, at: int, count: int, better_month: date) -> Slip:
    """The warning about a month, which stands at the month's first new row, `at`."""
    observer = connection.scalar(_NAME, {"observer_id": int(news.person_id[at])})
    month = days.to_date(news.day[at]).replace(day=1)
    message = Doubts.MONTH(observer=observer, month=month, better=better_month, n=count)
    finding = Kind.FITS_ANOTHER_MONTH.found(message, news.line[at], news.sheet[at])
    return Slip(**vars(finding), drawing_id=int(news.drawing_id[at]))


def _in_doubt(connection: Connection, drawings: Rows) -> Rows:
    """The stored doubts about these drawings' months, except for drawings that a file is putting on another day."""
    doubted = _IN_DOUBT.read(connection, ids=bulk.as_multirange(drawings.drawing_id))
    if not len(doubted):
        return doubted
    stored, given = join(doubted.drawing_id, drawings.drawing_id)
    return doubted.take(stored[doubted.day[stored] == drawings.day[given]])


def _are_confirmed(connection: Connection, drawing_ids: Array) -> Array:
    confirmed = _CONFIRMED.read(connection, ids=bulk.as_array(drawing_ids)).drawing_id if len(drawing_ids) else ()
    return np.isin(drawing_ids, confirmed)


def _middles(months: Array) -> Array:
    return days.first_of_month(np.unique(months)) + _HALF_A_MONTH


def _references(connection: Connection, months: Array) -> list[Witness]:
    """The daily references as witnesses. Sunspot numbers come first, since they say more than groups."""
    found = sorted(surroundings.references(connection, _middles(months), _HALF_A_MONTH), key=lambda r: r.counts_groups)
    return [
        fitting.Published(each.daily.days, each.daily.values * (fitting.NUMBER_OF_A_GROUP if each.counts_groups else 1))
        for each in found
    ]


def _network(drawings: Rows) -> Witness:
    return fitting.Network(drawings.person_id, drawings.day, fitting.activity(drawings.groups, drawings.spots))
