from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compositor.methods import ALGORITHMS, compose
from compositor.numerics.recipe import Recipe
from compositor.simulation import random_observers, simulate
from tests.support import contents, from_rows

QUANTITIES = "groups", "spots", "sunspot_number"
HALVES = [f"{quantity}_{side}" for quantity in QUANTITIES for side in ("north", "south")]
HEADER = "observer,date,groups,spots,groups_north,groups_south,spots_north,spots_south"


def network(hemispheres=True, years=6):
    return simulate(random_observers(4, years, 1, hemispheres=hemispheres), years, 1)


def assert_adding_up(rows):
    for quantity in QUANTITIES:
        north, south = rows[f"{quantity}_north"].dropna(), rows[f"{quantity}_south"].dropna()
        assert min(north.min(), south.min()) >= 0
        np.testing.assert_allclose(north + south, rows[quantity][north.index], rtol=1e-12)


@pytest.mark.parametrize("method", ALGORITHMS)
def test_every_method_splits_its_total_and_leaves_it_as_it_was(method):
    split, whole = (compose(network(halves).drawings, Recipe(method=method)).series for halves in (True, False))
    pd.testing.assert_frame_equal(split.drop(columns=HALVES), whole.drop(columns=HALVES), check_exact=True)
    assert whole[HALVES].isna().all(axis=None)
    assert_adding_up(split)
    truth, split = network().truth.set_index("day"), split.set_index("day")
    assert (split.spots_north - split.spots_south).corr(2 * truth.spots_north - truth.spots) > 0.95


def test_the_share_is_the_ratio_of_sums_and_never_a_guess():
    rows = [("A", 0, 5, 2, 10), ("B", 0, 5, 6, 30), ("C", 0, 5, 7, 50), ("C", 1, 5, 0, 0), ("C", 2, 5, 1, 1)]
    rows += [("A", 3, 5, 0, 0), ("C", 3, 5, 2, 2)]
    north = np.array([2, 0, np.nan, np.nan, np.nan, 0, np.nan])
    drawings = replace(from_rows(rows), groups_north=north, spots_north=5 * north)
    series = compose(drawings, Recipe(method="mean")).series
    np.testing.assert_allclose(series.groups_north, [5 / 4, 0, np.nan, np.nan])
    np.testing.assert_allclose(series.spots_south, [30 * 3 / 4, 0, np.nan, np.nan])
    assert compose(drawings, Recipe(method="mean", groups_only=True)).series.spots_north.isna().all()


def test_a_period_is_split_if_its_split_days_hold_half_of_it(db):
    mostly_split = "A,2001-01-01,4,20,1,3,10,10", "A,2001-01-02,2,10,,,,"
    hardly_split = "A,2001-02-01,0,0,,,,", "A,2001-02-02,1,1,1,0,1,0", "A,2001-02-03,5,30,,,,"
    db.load(*mostly_split, *hardly_split, "A,2001-03-01,0,0,,,,", header=HEADER)
    db.ok("release")
    assert db.rows(f"SELECT {', '.join(HALVES)} FROM monthly ORDER BY month") == [
        (0.75, 2.25, 7.5, 7.5, 15, 30),
        (None,) * 6,
        (0,) * 6,
    ]
    assert db.rows("SELECT sunspot_number_north FROM yearly") == [(None,)]


def test_gaining_hemispheres_gives_a_new_release_and_leaves_the_old(db):
    db.load_network(network(hemispheres=False, years=3))
    db.ok("release")
    db.ok("export", "1.0", "--out", db.folder / "before")
    db.load_network(network(years=3))
    assert "Released 1.1" in db.ok("release").out
    for version in ("1.0", "1.1"):
        db.ok("verify", version)
        db.ok("export", version, "--out", db.folder / version)
    assert contents(db.folder / "1.0") == contents(db.folder / "before")
    for view in ("daily", "monthly", "smoothed", "yearly"):
        assert_adding_up(db.frame(f"SELECT * FROM {view}"))

    daily, monthly = [4, 2, 2, 8, 4, 3, 3, 6, 5, 5, 4, 3, 3, 1], [4, 2, 8, 6, 5, 5, 6, 5, 5, 5, 4, 4, 1]
    for period, widths in (("d", daily), ("m", monthly), ("ms", monthly)):
        path = db.folder / f"1.1/silso/SN_{period}_hem_V1.1.csv"
        assert all(list(map(len, line.split(";"))) == widths for line in path.read_text().splitlines())
        total, north, south = pd.read_csv(path, sep=";", header=None).to_numpy()[:, -10:-7].T
        assert north.max() > 0
        np.testing.assert_allclose(np.where(north < 0, south, north + south), np.where(north < 0, -1, total))
