import csv

import numpy as np
import pytest
from PIL import Image, ImageDraw

from etl.geometry.sheet import Disc
from etl.pictures import discs, votes
from tests.etl.pictures import scenes


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("kind", ["inner", "globe", "faint", "thick", "cut", "photograph"])
def test_a_plain_form_gives_its_disc(kind, random):
    assert scenes.verdict(scenes.form(kind, random, 600)) == "right"


def test_a_sheet_is_found_on_a_table_beside_a_mug(random):
    assert scenes.verdict(scenes.handled(scenes.form("ticks", random, 600), random, "wood")) == "right"


@pytest.mark.parametrize("kind", ["faint in a ring", "double", "two"])
def test_a_second_likely_circle_leaves_a_doubt(kind, random):
    assert scenes.verdict(scenes.form(kind, random, 700)) == "unsure"


@pytest.mark.parametrize("kind", ["mug", "plate"])
def test_a_page_without_a_disc_is_not_sure(kind, random):
    assert not discs.find(scenes.trap(kind, random), 800)[1]


def test_rings_are_each_one_candidate():
    picture = Image.new("L", (400, 400), 240)
    for radius in (130, 160):
        ImageDraw.Draw(picture).circle((200, 200), radius, outline=50, width=2)
    radii = [
        each.radius for each in votes.candidates(picture) if abs(each.centre_x - 200) + abs(each.centre_y - 200) < 4
    ]
    assert radii == pytest.approx([129, 159], abs=3)


def test_an_oval_is_not_sure(random):
    assert not discs.find(scenes.form("bare", random, 600).picture.resize((600, 790)), 600)[1]


@pytest.mark.parametrize("size", [(1, 1), (5000, 2), (90, 90)])
def test_a_blank_of_any_shape_has_none(size):
    assert discs.find(Image.new("L", size, 255), size[0]) == (None, False)


def test_real_sheets(shared):
    folder = shared / "data" / "scans"
    rows = list(csv.DictReader((folder / "sheets.csv").read_text().splitlines()))
    for row in (rows[0], rows[1], rows[-1]):
        disc = Disc(float(row["centre_x"]), float(row["centre_y"]), float(row["radius"]))
        assert scenes.verdict(scenes.Scene(Image.open(folder / row["file"]), disc)) == "right"
