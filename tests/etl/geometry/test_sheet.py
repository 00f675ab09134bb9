"""From pixels to the Sun and back, and what top, turn and mirror mean."""

import csv
import re
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etl.geometry.sheet import Disc, Orientation, grid, through, to_pixels, to_sun
from etl.geometry.sun import Aspect, aspect
from etl.pictures.reading import pages
from store import days

DISC = Disc(500, 400, 200)
UP, RIGHT, DOWN, LEFT = (500, 300), (600, 400), (500, 500), (400, 400)  # Half a radius, or 30°, from the centre.
UPRIGHT = Aspect(p=0, b0=0, l0=100, angular_radius=1e-6)

discs = st.builds(Disc, st.floats(-100, 5000), st.floats(-100, 5000), st.floats(50, 5000))
orientations = st.builds(Orientation, st.sampled_from(["celestial", "solar"]), st.floats(-360, 360), st.booleans())
aspects = st.builds(aspect, st.integers(-131_000, 29_000), st.integers(0, 1439))


@pytest.mark.parametrize("top", ["celestial", "solar"])
@pytest.mark.parametrize(
    ("turn", "mirrored", "north", "west"),
    [
        (0, False, UP, RIGHT),
        (0, True, UP, LEFT),
        (90, False, RIGHT, DOWN),
        (90, True, RIGHT, UP),
        (180, False, DOWN, LEFT),
        (180, True, DOWN, RIGHT),
        (-90, False, LEFT, UP),
        (270, True, LEFT, DOWN),
    ],
)
def test_north_lies_clockwise_by_the_turn_and_west_by_the_mirror(top, turn, mirrored, north, west):
    places = to_sun(*zip(north, west, strict=True), DISC, Orientation(top, turn, mirrored), UPRIGHT)
    assert np.array(places) == pytest.approx(np.array([[30, 0], [0, 30], [100, 130]]), abs=1e-4)


@pytest.mark.parametrize(
    ("top", "turn", "mirrored", "clockwise"),
    [
        ("celestial", 0, False, -25),
        ("celestial", 0, True, 25),
        ("celestial", 14, False, -11),
        ("celestial", 14, True, 39),
        ("solar", 0, False, 0),
        ("solar", 0, True, 0),
        ("solar", 14, False, 14),
        ("solar", 14, True, 14),
    ],
)
def test_the_suns_pole_lies_east_of_celestial_north_by_p(top, turn, mirrored, clockwise):
    x, y = 500 + 100 * np.sin(np.radians(clockwise)), 400 - 100 * np.cos(np.radians(clockwise))
    place = to_sun(x, y, DISC, Orientation(top, turn, mirrored), UPRIGHT._replace(p=25))
    assert place[:2] == pytest.approx((30, 0), abs=1e-4)


def test_the_centre_is_at_b0_and_l0_and_the_rim_short_of_a_right_angle():
    seen = Aspect(p=20, b0=7, l0=355, angular_radius=0.27)
    assert to_sun(500, 400, DISC, Orientation("celestial", 33, True), seen) == pytest.approx((7, 0, 355))
    on_past_and_off = to_sun([700, 703, 710], 400, DISC, Orientation("solar"), seen._replace(b0=0))
    assert on_past_and_off.carrington_longitude == pytest.approx([84.73, 84.73, np.nan], abs=1e-3, nan_ok=True)


@given(discs, orientations, aspects, st.floats(-80, 80), st.floats(-179, 179))
def test_a_visible_place_comes_back_from_its_pixel(disc, orientation, seen, latitude, distance):
    x, y, visible = to_pixels(latitude, distance, disc, orientation, seen)
    back = to_sun(x, y, disc, orientation, seen)
    assert visible == (back[:2] == pytest.approx((latitude, distance), abs=1e-3))


@given(discs, orientations, aspects, st.floats(0, 0.9999), st.floats(0, 7))
def test_a_pixel_comes_back_from_its_place(disc, orientation, seen, radii, angle):
    x, y = disc.centre_x + radii * disc.radius * np.sin(angle), disc.centre_y + radii * disc.radius * np.cos(angle)
    back = to_pixels(*to_sun(x, y, disc, orientation, seen)[:2], disc, orientation, seen)
    assert back.visible
    assert back[:2] == pytest.approx((x, y), abs=1e-5)


def test_the_grid_shows_the_orientation():
    orientation, seen = Orientation("solar", 90, True), aspect(15_972, 465)
    lines = grid(DISC, orientation, seen)
    assert lines.letters == {"N": (710, 400), "W": (500, 190), "S": (290, 400), "E": (500, 610)}
    assert {y for _, y in lines.central_meridian} == {400}
    for latitude, points in lines.parallels.items():
        found = to_sun(*np.transpose(points), DISC, orientation, seen).latitude
        assert found == pytest.approx(latitude, abs=0.5)


@given(discs, st.floats(0, 7), st.floats(0.3, 3), st.floats(-3, -0.3))
def test_three_points_of_the_rim_give_the_disc(disc, first, ahead, behind):
    angles = first + np.array([0, ahead, behind])
    x, y = disc.centre_x + disc.radius * np.sin(angles), disc.centre_y + disc.radius * np.cos(angles)
    assert vars(through(list(zip(x, y, strict=True)))) == pytest.approx(vars(disc), abs=1e-5)


@pytest.mark.parametrize("third", [(2, 2), (1, 1), (0, 0), (np.nan, 3)])
def test_points_on_a_line_give_no_disc(third):
    with pytest.raises(ValueError, match="on a line"):
        through([(0, 0), (1, 1), third])


def test_spots_on_real_sheets_are_where_the_debrecen_catalogue_has_them(shared):
    def table(name):
        return list(csv.DictReader((shared / "data/scans" / name).read_text().splitlines()))

    def direction(latitude, longitude):
        north, around = np.radians([latitude, longitude])
        return np.array([np.cos(north) * np.cos(around), np.cos(north) * np.sin(around), np.sin(north)])

    circles = {row["file"]: row for row in table("sheets.csv")}
    gaps = []
    for spot in table("marks.csv"):
        if circle := circles.get(spot["file"]):
            disc = Disc(*(float(circle[name]) for name in ("centre_x", "centre_y", "radius")))
            orientation = Orientation("celestial", mirrored=True)
        else:
            photograph = shared / "data/scans" / spot["file"]
            disc, orientation = pages(photograph.read_bytes())[0].disc, Orientation("solar")
        when = datetime.strptime(re.sub(r"\D", "", spot["file"])[:12] + "Z", "%Y%m%d%H%M%z")
        seen = aspect(days.to_number(when.date()), 60 * when.hour + when.minute)
        latitude, _, longitude = to_sun(float(spot["x"]), float(spot["y"]), disc, orientation, seen)
        theirs = direction(float(spot["latitude"]), float(spot["carrington_longitude"]))
        gaps.append(np.degrees(np.arccos(direction(latitude, longitude) @ theirs)))
    assert np.median(gaps) < 1.1
    assert max(gaps) < 4
