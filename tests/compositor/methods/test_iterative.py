from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compositor.methods import compose
from compositor.methods.iterative import series_of
from compositor.methods.iterative.initial import InitialSeries
from compositor.methods.iterative.passes import Passes
from compositor.numerics.recipe import Recipe
from compositor.numerics.seeing import reduce
from compositor.simulation import Observer, simulate
from store.errors import SunspotError
from tests.support import from_rows, small_network

NAN = np.nan


def steady(name, days, groups=4, spots=40, quality=5):
    return [(name, day, quality, groups, spots) for day in days]


def final_k(composite, observer):
    rows = composite.coefficients
    return rows[(rows.iteration == rows.iteration.max()) & (rows.observer == observer)].set_index("day").sort_index()


def test_reduction_raises_counts_made_in_poor_seeing():
    reduced = reduce(np.array([[10.0] * 3, [100.0] * 3]), np.array([5, 1, NAN]), (-0.05, -0.1))
    assert reduced == pytest.approx(np.array([[10, 12, 10], [100, 140, 100]]))


def test_known_coefficients_are_recovered():
    observers = [Observer("A", noise=0.3), Observer("B", 1.25, 2, noise=0.3), Observer("C", 0.8, 0.7, noise=0.3)]
    composite = compose(simulate(observers, 30, seed=3).drawings, Recipe(initial="A"))
    for index in (1, 2):
        found = (final_k(composite, index) / final_k(composite, 0)).mean()
        assert found.k_groups == pytest.approx(observers[index].k_groups, rel=0.04)
        assert found.k_spots == pytest.approx(observers[index].k_spots, rel=0.04)


def test_a_known_drift_is_recovered():
    """All draw on the same days. On days of their own, a drifter pulls the target along and hides part of it."""
    observers = [
        Observer(name, drift=drift, noise=0.3, attendance=1) for name, drift in zip("ABC", (0, 0, 0.02), strict=True)
    ]
    composite = compose(simulate(observers, 33, seed=4).drawings, Recipe(initial="A", window=4000))
    relative = (final_k(composite, 2) / final_k(composite, 0)).k_spots
    assert np.polyfit(relative.index / 365.25, np.log(relative), 1)[0] == pytest.approx(0.02, abs=0.002)


def test_one_day_by_hand():
    """In the last window, A has k = 1 from two pairs, and B has k = 2 from one."""
    rows = [*steady("A", [0, 1]), *steady("B", [1], 2, 20), ("A", -1, 5, 4, 40), ("B", -1, 5, 5, 11)]
    passes = Passes(
        from_rows(rows), Recipe(), 2, 1, InitialSeries(np.array([0, 1]), np.array([[4, 4], [40, 40]]), np.full(2, 5))
    )
    passes.advance()
    passes.advance()
    day = series_of(passes).iloc[0]
    assert (day.day, day.groups, day.spots) == (-1, (2 * 4 + 10) / 3, (2 * 40 + 22) / 3)
    assert (day.groups_sigma, day.spots_sigma) == (3, 9)
    assert day.sunspot_number_sigma == pytest.approx(np.hypot(30, 9))


def test_one_contributor_has_no_sigma_and_a_missing_day_no_row():
    rows = steady("A", [day for day in range(40) if day != 7]) + steady("B", range(0, 40, 2))
    series = compose(from_rows(rows), Recipe()).series.set_index("day")
    assert 7 not in series.index
    assert (series.sunspot_number == 80).all()
    assert (series.spots_sigma.isna() == (series.observers == 1)).all()


@pytest.mark.parametrize("initial", ["flat", "mean", "Simulated observer 02"])
def test_each_initial_series_leads_to_the_shape_of_the_sun(initial):
    network = small_network(years=25, size=6)
    series = compose(network.drawings, Recipe(initial=initial)).series
    assert series.sunspot_number.corr(series.day.map(network.truth.set_index("day").sunspot_number)) > 0.96
    assert series.half_iterations.min() >= 3


def test_groups_only():
    drawings = small_network().drawings
    for composite in (
        compose(replace(drawings, spots=drawings.spots * NAN), Recipe()),
        compose(drawings, Recipe(groups_only=True)),
    ):
        assert len(composite.series) > 1000
        assert composite.series[["spots", "sunspot_number", "spots_sigma"]].isna().all(axis=None)


def test_the_best_seeing_counts_then_the_earliest_but_of_reports_the_fullest():
    rivals = [("A", 9, 3, 9, 90, 300), ("A", 9, 5, 6, 60, 700), ("A", 9, 5, 5, 50, 600)]
    drawings = from_rows(steady("A", [day for day in range(20) if day != 9]) + rivals)
    assert compose(drawings, Recipe()).series.set_index("day").groups[9] == 5
    reports = replace(drawings, assembled=~drawings.assembled)
    assert compose(reports, Recipe(slope_groups=0)).series.set_index("day").groups[9] == 9


def test_a_short_archive_shrinks_the_default_window_but_refuses_a_given_one():
    drawings = from_rows(steady("A", range(100)))
    composite = compose(drawings, Recipe())
    assert composite.parameters["window"] == 50
    assert "shrunk from 5000 to 50" in composite.notices[0].message
    with pytest.raises(SunspotError, match="cannot fit"):
        compose(drawings, Recipe(window=51))


def test_no_value_of_a_late_initial_series_survives():
    drawings = from_rows(steady("A", range(100)) + steady("B", range(70, 100)))
    with pytest.raises(SunspotError, match="cannot work"):
        compose(drawings, Recipe(initial="B", window=40, iterations=1))
    assert compose(drawings, Recipe(initial="B", iterations=1)).series.half_iterations.min() > 0


def test_a_pass_that_stops_says_where():
    rows = steady("A", range(300)) + steady("B", range(100)) + steady("C", range(400, 450))
    composite = compose(from_rows(rows), Recipe(window=100, step=10))
    assert (
        "stopped at 1970-10-27, at a gap or a break in overlap; it leaves out 50 drawings"
        in composite.notices[0].message
    )
    assert len(composite.unused["beyond where the passes stopped"]) == 50


def test_observers_who_never_overlap_are_refused():
    with pytest.raises(SunspotError, match="never overlap"):
        compose(from_rows(steady("A", range(100)) + steady("B", range(100, 200))), Recipe())


ROWS = st.lists(
    st.tuples(
        st.sampled_from("ABC"),
        st.integers(0, 25),
        st.sampled_from([1, 3, 5, NAN]),
        st.integers(0, 9),
        st.sampled_from([10, 25, 60, NAN]),
    ),
    min_size=1,
    max_size=120,
)


@given(ROWS, st.booleans(), st.integers(1, 3), st.randoms())
def test_any_archive_is_refused_or_fully_accounted_for(rows, as_published, iterations, random):
    recipe = Recipe(as_published=as_published, iterations=iterations, min_drawings=1)
    try:
        composite = compose(from_rows(rows), recipe)
    except SunspotError:
        return
    unused = [drawing for ids in composite.unused.values() for drawing in ids]
    assert len(set(unused)) == len(unused) == len(rows) - composite.series.observers.sum()
    assert composite.series.half_iterations.min() > 0
    random.shuffle(rows)
    pd.testing.assert_frame_equal(compose(from_rows(rows), recipe).series, composite.series, check_exact=True)
