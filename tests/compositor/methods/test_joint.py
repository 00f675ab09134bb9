import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from compositor import snapshots
from compositor.methods import compose
from compositor.methods.joint import covariance, model
from compositor.methods.joint.algebra import Curvature
from compositor.methods.joint.layout import Layout, Priors
from compositor.numerics.recipe import Recipe
from compositor.simulation import Observer, random_observers, simulate
from compositor.studies.study import agreement
from store.errors import SunspotError
from tests.compositor.methods.test_iterative import ROWS
from tests.support import from_rows, score, small_network

JOINT = Recipe(method="joint")


@pytest.mark.parametrize(("size", "noise"), [(2, 1), (3, 0.5), (4, 2), (10, 1), (30, 0.5), (30, 2)])
def test_the_95_per_cent_interval_holds_the_truth(size, noise):
    network = simulate(random_observers(size, 20, size, noise), 20, seed=size)
    series = compose(network.drawings, JOINT).series.set_index("day")
    truth = network.truth.set_index("day").loc[series.index]
    for name in ("groups", "spots", "sunspot_number"):
        error = series[name] - agreement(series[name], truth[name])["slope"] * truth[name]
        assert 0.92 <= (error.abs() <= 1.96 * series[f"{name}_sigma"]).mean() <= 0.98


def test_a_named_observer_sets_the_scale_and_known_coefficients_come_back():
    network = simulate([Observer("A"), Observer("B", 1.25, 2), Observer("C", 0.8, 0.7), Observer("D")], 20, seed=3)
    k = compose(network.drawings, replace(JOINT, primary="a")).coefficients.groupby("observer").mean()
    assert k.k_groups.tolist() == pytest.approx([1, 1.25, 0.8, 1], rel=0.03)
    assert k.k_spots.tolist() == pytest.approx([1, 2, 0.7, 1], rel=0.03)
    assert k.k_spots_sigma.between(0, 0.1, "right").all()


def test_an_unlinked_observer_is_named_and_gets_the_typical_scale_with_a_wide_sigma():
    rows = [(name, day, 3, 4 * k, 40 * k) for name, k in (("A", 1), ("B", 4)) for day in range(50)]
    composite = compose(from_rows([*rows, ("Loner", 60, 3, 8, 80), ("A", 61, 3, 0, 0)]), JOINT)
    series = composite.series.set_index("day")
    assert composite.notices[0].message.endswith("Loner.")
    assert (series.spots[0], series.spots[60]) == pytest.approx((80, 80), rel=0.01)
    assert series.spots_sigma[60] > 0.45 * 80 > 5 * series.spots_sigma[0]
    assert series.sunspot_number[61] == 0 < series.sunspot_number_sigma[61]


def test_the_scale_grows_uncertain_where_one_observer_is_alone():
    network = simulate([Observer("A"), *(Observer(name, years=(0, 10)) for name in "BCDEF")], 30, seed=1)
    scale_sigma = compose(network.drawings, JOINT).series.scale_sigma
    assert scale_sigma.iloc[-1] > 3 * scale_sigma.iloc[1000]


def test_the_sweep_over_knots_equals_the_full_inverse():
    layout = Layout(small_network().drawings, Priors())
    sums = layout.by_day @ layout.between
    curvature = (sums.T @ sums + layout.precision[:-1, :-1]).tocsr()
    gauge = np.full(layout.size, 1 / layout.size)
    centre = np.eye(layout.size) - gauge
    blocks = layout.at_each_knot()
    swept = covariance.at_knots(Curvature(blocks, curvature), blocks, gauge, gauge).about_the_gauge
    assert swept == pytest.approx(np.diag(centre @ np.linalg.inv(curvature.toarray()) @ centre.T))


def test_a_fit_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(model, "MOST_STEPS", 2)
    with pytest.raises(SunspotError, match="did not converge"):
        compose(small_network().drawings, JOINT)


@given(ROWS)
def test_any_archive_gets_a_value_and_a_sigma_on_every_day_in_any_order(rows):
    series = compose(from_rows(rows), JOINT).series
    assert set(series.day) == {row[1] for row in rows}
    assert (series.groups_sigma > 0).all()
    assert series.scale_sigma.notna().all()
    assert (series.spots.isna() == series.sunspot_number_sigma.isna()).all()
    pd.testing.assert_frame_equal(compose(from_rows(rows[::-1]), JOINT).series, series, check_exact=True)


def test_on_the_papers_archive(ceslopol, shared):
    figures = score(shared, ceslopol, ceslopol.json("compose", "--method", "joint")["run_id"])
    assert figures["days"] == 9092
    assert figures["silso_daily_rms"] <= 16.7
    assert figures["silso_monthly_rms"] <= 7.5
    assert figures["groups_daily_rms"] <= 0.8
    assert figures["f107_daily_r"] >= 0.932


def test_hidden_real_drawings_fall_inside_and_new_years_leave_the_scale(ceslopol):
    assert all(0.92 <= row["inside_95"] <= 0.98 for row in ceslopol.json("study", "held-out")["held_out"])
    with ceslopol.database.transaction() as connection:
        drawings = snapshots.read(connection).drawings
    recipes = [replace(JOINT, last_day=f"{year}-12-31") for year in range(2007, 2020)]
    runs = [compose(drawings, recipe).series.set_index("day").sunspot_number for recipe in recipes]
    moves = [abs(agreement(later, earlier)["slope"] - 1) for earlier, later in itertools.pairwise(runs)]
    assert max(moves) < 0.015
    assert np.mean(moves) < 0.005


def test_on_three_networks(prepared, import_of_usaf, shared):
    db = prepared(import_of_usaf)
    db.ok("import", shared / "data/ceslopol/archive.csv", shared / "data/kanzelhoehe/kh_spots.csv")
    figures = score(shared, db, db.json("compose", "--method", "joint")["run_id"])
    assert figures["silso_daily_rms"] <= 11.2
    assert figures["f107_monthly_r"] > 0.9825

    series = db.frame("SELECT * FROM run_series WHERE run_id = (SELECT max(run_id) FROM runs)")
    series = series.set_index(pd.to_datetime(series.day)).dropna(subset="sunspot_number_north")
    np.testing.assert_allclose(series.sunspot_number_north + series.sunspot_number_south, series.sunspot_number)
    silso = pd.read_csv(shared / "data/hemispheres/SN_d_hem_V2.0.csv", sep=";", header=None)
    silso.index = pd.to_datetime({"year": silso[0], "month": silso[1], "day": silso[2]})
    ours = series.sunspot_number_north - series.sunspot_number_south
    ours, theirs = ours.align((silso[5] - silso[6]).loc[:"2020-02-24"], join="inner")
    assert len(ours) >= 9_800
    assert ours.corr(theirs) >= 0.975
