"""Other observers' groups as a check of a sheet's mirror, top and date."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from etl.geometry.sheet import Disc, Orientation, to_pixels
from etl.geometry.sun import aspect
from etl.scans import witnesses
from etl.scans.witnesses import Sighting
from etl.wording.archive.witnesses import Witnessed
from store import days

AUTUMN, JULY, MINUTE = days.to_number(date(2015, 10, 8)), days.to_number(date(2015, 7, 7)), 480  # P is 26°, and 0°.
DISC, RIGHT = Disc(900, 800, 700), Orientation("celestial", 14, mirrored=True)
WRONG_MIRROR = replace(RIGHT, mirrored=False)
GROUPS = [(12, -48), (-17, -20), (21, 9), (-8, 36)]
MIRROR_IMAGE = [(latitude, -distance) for latitude, distance in GROUPS]


def saw(observer, groups=GROUPS, day=AUTUMN, later=0, **more):
    """An observer's drawing of these groups, so many days later."""
    drawing_id = int.from_bytes(observer.encode()) * 10 + later
    return [
        Sighting(drawing_id, observer, day + later, MINUTE, latitude, distance + 13.2 * later, **more)
        for latitude, distance in groups
    ]


def sheet(orientation, sightings, groups=GROUPS, day=AUTUMN, dated=0, minute=MINUTE):
    """A sheet drawn as RIGHT, and set to this orientation, date and minute."""
    x, y, _ = to_pixels(*np.reshape(groups, (-1, 2)).T, DISC, RIGHT, aspect(day, MINUTE))
    return x, y, DISC, orientation, aspect(day + dated, minute), witnesses.turned(sightings, day + dated, minute)


@pytest.mark.parametrize(
    ("wrong", "settings"),
    [
        ({"mirrored": False}, "mirrored"),
        ({"top": "solar"}, "celestial north as its top"),
        ({"turn": 194}, "its top turned by 14°"),
        ({"mirrored": False, "top": "solar"}, "mirrored; celestial north as its top"),
    ],
)
def test_a_wrong_orientation_is_doubted_and_the_right_one_named(wrong, settings):
    arguments = sheet(replace(RIGHT, **wrong), saw("Ann", later=-1))
    assert witnesses.better_fit(*arguments).orientation == RIGHT
    assert f"this: {settings}. Then 4 of the 4 marks fall on groups seen by Ann" in witnesses.doubt(*arguments)


@pytest.mark.parametrize("dated", [-2, -1, 1, 2])
def test_a_wrong_date_is_doubted(dated):
    said = witnesses.doubt(*sheet(RIGHT, saw("Ann"), dated=dated))
    assert (said.phrase, "2015-10-08" in said) == (Witnessed.OTHER_DAY, True)


def test_what_cannot_be_told_is_not_doubted():
    symmetric = GROUPS + MIRROR_IMAGE
    assert not witnesses.doubt(*sheet(WRONG_MIRROR, saw("Ann", symmetric, JULY), symmetric, JULY))
    assert not witnesses.doubt(*sheet(replace(RIGHT, top="solar"), saw("Ann", day=JULY), day=JULY))
    assert not witnesses.doubt(*sheet(WRONG_MIRROR, saw("Ann"), GROUPS[:1]))
    assert not witnesses.doubt(*sheet(WRONG_MIRROR, saw("Ann"), [GROUPS[0]] * 3))
    assert not witnesses.doubt(*sheet(WRONG_MIRROR, saw("Ann"), []))
    assert not witnesses.doubt(*sheet(WRONG_MIRROR, []))
    assert witnesses.better_fit(*sheet(WRONG_MIRROR, saw("Ann", day=JULY), day=JULY)).orientation == RIGHT


def test_an_unknown_time_does_not_pass_for_a_wrong_date():
    at_midnight = [Sighting(1, "Ann", AUTUMN, None, latitude, distance + 8.8) for latitude, distance in GROUPS]
    assert not witnesses.doubt(*sheet(RIGHT, at_midnight, minute=None))
    assert witnesses.doubt(*sheet(WRONG_MIRROR, at_midnight, minute=None))


def test_an_observers_own_sheets_have_no_vote_and_every_other_observer_has_one():
    def doubted(orientation, sightings):
        return bool(witnesses.doubt(*sheet(orientation, sightings, day=JULY)))

    own, ann = saw("Own", MIRROR_IMAGE, JULY, own=True), saw("Ann", day=JULY)
    bob = saw("Bob", MIRROR_IMAGE, JULY) + saw("Bob", MIRROR_IMAGE, JULY, later=1)
    assert not doubted(RIGHT, own)
    assert not doubted(RIGHT, own + ann + bob)
    assert doubted(WRONG_MIRROR, own + ann)
    assert doubted(WRONG_MIRROR, own + ann + bob + saw("Eve", day=JULY))


def test_rough_sheets_with_missing_and_extra_groups_are_doubted_only_when_wrong():
    random, right, wrong = np.random.default_rng(1), 0, 0
    for day in random.integers(-30_000, 20_000, 40).tolist():
        groups = random.uniform([-30, -70], [30, 70], (random.integers(5, 12), 2))
        drawn, others = groups[1:] + random.normal(0, 1.5, groups[1:].shape), saw("Ann", groups[:-1], day, later=1)
        right += bool(witnesses.doubt(*sheet(RIGHT, others, drawn, day)))
        wrong += bool(witnesses.doubt(*sheet(WRONG_MIRROR, others, drawn, day)))
    assert right == 0
    assert wrong >= 36


def test_a_mark_gets_the_region_that_it_is_plainly_on():
    named = {"1": (12, -47), "2": (-17, -22), "3": (-17, -17), None: (21, 9), "5": (-8, 50)}
    sightings = [saw("Ann", [place], region=region)[0] for region, place in named.items()]
    assert witnesses.regions(*sheet(RIGHT, sightings)) == ["1", None, None, None]


def test_the_archive_gives_the_days_around_and_their_carrington_longitudes(db):
    db.load(
        "Ann,2015-10-08,08:00,1,3,10,20,",
        "Ann,2015-10-09,08:00,1,3,11,33,",
        "Bob,2015-10-07,20:00,1,3,12,13,",
        "Bob,2015-10-10,08:00,1,3,13,46,",
        "Bob,2015-10-11,08:00,1,3,14,60,",
        "Eve,2015-10-08,,1,3,15,29,123",
        "Joe,2015-10-08,,1,3,16,22,",
        header="observer,date,time,group,spots,latitude,central meridian distance,carrington longitude",
    )
    l0 = aspect(AUTUMN, MINUTE).l0
    longitudes = dict(db.rows("SELECT latitude, carrington_longitude FROM sunspot_groups"))
    assert [longitudes[10], longitudes[15], longitudes[16]] == [pytest.approx((l0 + 20) % 360, abs=0.02), 123, None]

    drawing_id = db.one("SELECT drawing_id FROM sunspot_groups WHERE latitude = 10")
    ann = db.one("SELECT observer_id FROM core.observers WHERE name = 'Ann'")
    with db.database.transaction() as connection:
        seen = witnesses.seen(connection, AUTUMN, MINUTE, but_drawing_id=drawing_id)
        before_the_drawing = witnesses.seen(connection, AUTUMN, MINUTE, but_drawing_id=None, observer_id=ann)
    distances = dict(zip(seen.latitude, seen.central_meridian_distance, strict=True))
    assert distances == pytest.approx(
        {11: 19.8, 12: 19.6, 13: 19.6, 15: (123 - l0 + 180) % 360 - 180, 16: 19.8}, abs=0.1
    )
    assert list(seen.latitude[seen.own]) == [11]
    assert sorted(before_the_drawing.latitude[before_the_drawing.own]) == [10, 11]
    assert sorted(seen.nearest().latitude) == [11, 12, 15, 16]
