"""P, B0 and L0, against sunpy, and the Carrington longitude that SQL works out."""

import warnings
from datetime import date

import numpy as np
import pytest

from etl.geometry.sun import aspect
from store import days

DAYS = np.linspace(days.to_number(date(1610, 1, 1)), days.to_number(date(2050, 12, 31)), 200).astype(int)
MINUTES = np.random.default_rng(1).integers(0, 1440, len(DAYS))


def largest_gap(ours, theirs):
    return np.abs((np.subtract(ours, theirs) + 180) % 360 - 180).max()


def test_the_aspect_is_sunpys_from_1610_to_2050():
    from astropy.time import Time
    from astropy.utils import iers
    from sunpy.coordinates import sun

    ours = aspect(DAYS, MINUTES)
    with warnings.catch_warnings(), iers.conf.set_temp("auto_download", False):
        warnings.simplefilter("ignore")  # Of years without leap seconds and tables.
        with iers.conf.set_temp("iers_degraded_accuracy", "ignore"), iers.conf.set_temp("auto_max_age", None):
            times = Time(2440587.5 + DAYS, MINUTES / 1440, format="jd", scale="utc")
            theirs = [angle(times).deg for angle in (sun.P, sun.B0, sun.L0)]
            size = sun.angular_radius(times).deg
    assert max(map(largest_gap, ours[:3], theirs)) < 0.02
    assert largest_gap(ours.angular_radius, size) < 0.0001


def test_one_time_gives_numbers_and_an_unknown_minute_is_noon():
    assert aspect(16_000, None) == aspect(16_000, np.nan) == aspect(16_000, 720)
    assert aspect([0, 16_000], [5, None]).l0 == pytest.approx([aspect(0, 5).l0, aspect(16_000, 720).l0])
    assert all(isinstance(angle, float) for angle in aspect(16_000, 720))


def test_sql_turns_the_sun_as_the_aspect_does(db):
    since_2000 = DAYS - days.to_number(date(2000, 1, 1)) + MINUTES / 1440
    found = db.one(f"SELECT array_agg(core.carrington_longitude(d, -70)) FROM unnest(ARRAY{since_2000.tolist()}) d")
    assert largest_gap(found, aspect(DAYS, MINUTES).l0 - 70) < 0.02
    assert 0 <= min(found) <= max(found) < 360
