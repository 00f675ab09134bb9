"""The Sun as a witness: the real archives' months against SILSO, as they are and put a month or a year off."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import DATA, Figure, bench
from etl.archive import vicinity
from etl.loading.doubts import fitting, months
from store import days
from store.arrays.rows import Array

_FUJIMORI = "--observer", "Fujimori", "--name-pattern", "{year}-{month}"
_IMPORTS = (
    ("reference/SN_d_tot_V2.0.csv",),
    ("ceslopol/archive.csv",),
    ("kanzelhoehe/kh_spots.csv",),
    ("kislovodsk",),
    ("fujimori/japan-time.zip", *_FUJIMORI, "--time-zone", "Asia/Tokyo"),
    ("fujimori/universal-time.zip", *_FUJIMORI),
    ("usaf",),
    ("aavso",),
)
_SHIFTS = {"a month": (-1, 1), "a year": (-12, 12)}
_ACTIVE = 10
_NO_MONTH = np.iinfo(np.int64).min


def measure() -> Iterator[Figure]:
    with bench() as archive:
        for path, *options in _IMPORTS:
            archive.run("import", DATA / path, *options)
        with archive.database.transaction() as connection:
            every_day = np.arange(days.to_number(days.to_date(0).replace(year=1800)), days.today())
            drawings = vicinity.around(connection, every_day).in_use
            witnesses = months.witnesses_of(connection, days.month_number(every_day))
            query = "SELECT count(DISTINCT message) FROM doubts WHERE kind = 'fits another month'"
            doubted = connection.exec_driver_sql(query).scalar_one()

    month_of = days.month_number(drawings.day)
    keys = fitting.month_keys(drawings.person_id, month_of)
    first = np.unique(keys, return_index=True)[1]
    for name, spots in (("", drawings.spots), (", groups only", np.full(len(drawings), np.nan))):
        own = fitting.Calendar.of(keys, drawings.day, fitting.activity(drawings.groups, spots)).rows
        judged = (~np.isnan(own)).sum(axis=1) >= fitting.FEWEST_DAYS
        own, persons, true = own[judged], drawings.person_id[first][judged], month_of[first][judged]
        if name:
            doubted = (_named(witnesses, persons, true, own, False) != _NO_MONTH).sum()
        yield Figure(f"Doubted, of {len(own):,} true months{name}", 100 * doubted / len(own), "%", 0.5)
        active = np.nanmean(own, axis=1) > _ACTIVE
        own, persons, true = own[active], persons[active], true[active]
        for shift, steps in _SHIFTS.items():
            named = np.array([_named(witnesses, persons, true + step, own, not name) for step in steps])
            missed = 100 * (named == _NO_MONTH).mean()
            yield Figure(f"Missed, of {len(own):,} active months put {shift} off{name}", missed, "%", 25)
            wrong = (named != true)[named != _NO_MONTH]
            yield Figure("Of those caught, with a wrong month named", 100 * wrong.mean(), "%")


def _named(witnesses: list[fitting.Witness], persons: Array, put_in: Array, own: Array, has_spots: bool) -> Array:
    """The month that each month's doubt would name. Days that it does not have are lost, as in an import."""
    lengths = days.first_of_month(put_in + 1) - days.first_of_month(put_in)
    own = np.where(np.arange(fitting.DAYS) < lengths[:, None], own, np.nan)
    known = fitting.testimony(witnesses, persons, put_in, own)
    own = fitting.without_slips(own, known)
    misfits = fitting.misfit(own, known)
    named, this_month = np.full(len(own), _NO_MONTH), int(days.month_number(days.today()))
    for at in np.flatnonzero(fitting.suspects(own, misfits)):
        suspect = fitting.Suspect(persons[at], put_in[at], own[at], misfits[at], has_spots)
        [better] = fitting.better_months(witnesses, [suspect], this_month)
        named[at] = _NO_MONTH if better is None else better
    return named
