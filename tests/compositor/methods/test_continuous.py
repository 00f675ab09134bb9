from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compositor.methods import compose
from compositor.methods.continuous import bands
from compositor.numerics.drawings import slope
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.simulation import random_observers, simulate
from store.errors import SunspotError
from tests.support import from_rows, score, small_network

CONTINUOUS = Recipe(method="continuous")


def spoilt(drawings, seed, share=0.01):
    """Some drawings get ten times their spots, a false 0, or another day's counts."""
    random = np.random.default_rng(seed)
    rows = random.choice(len(drawings), int(share * len(drawings)), replace=False)
    groups, spots = drawings.groups.copy(), drawings.spots.copy()
    tenfold, zero, copied = np.array_split(rows, 3)
    spots[tenfold] *= 10
    groups[zero] = spots[zero] = 0
    others = random.choice(len(drawings), len(copied))
    groups[copied], spots[copied] = drawings.groups[others], drawings.spots[others]
    return replace(drawings, groups=groups, spots=spots)


def against_the_truth(network, series):
    truth = network.truth.set_index("day").sunspot_number[series.day].to_numpy()
    scale = slope(series.sunspot_number, truth)
    return series.assign(error=series.sunspot_number - scale * truth)


@pytest.mark.parametrize(("seed", "size"), [(1, 3), (2, 6)])
def test_the_band_holds_the_truth_though_drawings_are_spoilt(seed, size):
    network = simulate(random_observers(size, 12, seed), 12, seed)
    drawings = spoilt(network.drawings, seed)
    days = against_the_truth(network, compose(drawings, CONTINUOUS).series)
    inside, filled = days.error.abs() <= 1.96 * days.sunspot_number_sigma, days.observers == 0
    assert 0.90 <= inside[~filled].mean() <= 0.98
    assert inside[filled].mean() >= 0.87
    assert days.sunspot_number_sigma[filled].mean() > days.sunspot_number_sigma[~filled].mean()
    joint = against_the_truth(network, compose(drawings, Recipe(method="joint")).series)
    assert days.error[~filled].std() < 0.7 * joint.error.std()


@given(st.integers(1, 40), st.integers(1, 7), st.integers(0, 99))
def test_the_bands_inverse_is_the_dense_ones(size, width, seed):
    random = np.random.default_rng(seed)
    lower = np.triu(np.tril(random.normal(size=(size, size))), 1 - width)
    dense = lower + lower.T + 8 * width * np.eye(size)

    def band_of(matrix):
        return np.array([[matrix[i + k, i] if i + k < size else 0 for k in range(width)] for i in range(size)])

    right = random.normal(size=size)
    solution, inverse = bands.solve_and_invert(band_of(dense), right)
    assert solution == pytest.approx(np.linalg.solve(dense, right))
    assert inverse == pytest.approx(band_of(np.linalg.inv(dense)))


def test_a_lone_slip_is_left_out_with_what_was_expected():
    rows = [("A", day, 3, 4, 30 + day % 3) for day in range(60)]
    rows[30] = ("A", 30, 3, 4, 300)
    composite = compose(from_rows(rows), CONTINUOUS)
    [slip] = composite.slips.itertuples()
    assert (slip.drawing_id, list(composite.unused[Unused.SLIP])) == (31, [31])
    assert (slip.expected_groups, slip.expected_spots) == pytest.approx((4, 31), rel=0.1)
    day = composite.series.set_index("day").loc[30]
    assert (day.observers, np.isnan(day.spots_unsmoothed), day.spots) == (0, True, pytest.approx(31, rel=0.1))


def test_gaps_are_filled_up_to_a_rotation_and_spotless_days_stay_zero():
    days = [*range(10), *range(37, 47), *range(75, 85)]
    series = compose(from_rows([("A", day, 3, 2 * (day < 70), 9 * (day < 70)) for day in days]), CONTINUOUS).series
    assert list(series.day) == [*range(47), *range(75, 85)]
    assert list(series.day[series.observers > 0]) == days
    assert (series.sunspot_number[series.day > 70] == 0).all()
    assert set(series.sunspot_number_unsmoothed.dropna()) == {29, 0}


def test_spots_are_not_made_up_where_only_groups_were_counted():
    rows = [("A", day, 3, 3, 20 if day < 20 else np.nan) for day in range(100)]
    series = compose(from_rows(rows), CONTINUOUS).series
    assert (series.groups.count(), series.spots.count(), series.sunspot_number_sigma.count()) == (100, 20, 20)


ROWS = st.dictionaries(
    st.tuples(st.sampled_from("ABC"), st.integers(0, 60) | st.integers(-9000, 9000)),
    st.tuples(st.sampled_from([np.nan, 1, 5]), st.integers(0, 30), st.none() | st.integers(0, 900)),
    min_size=1,
    max_size=25,
)


@settings(max_examples=30)
@given(ROWS)
def test_any_archive_gets_possible_values_with_a_sigma(rows):
    drawings = from_rows([(*key, q, g, np.nan if f is None else g + f * (g > 0)) for key, (q, g, f) in rows.items()])
    composite = compose(drawings, CONTINUOUS)
    series = composite.series
    assert (series.groups >= 0).all()
    assert (series.groups_sigma > 0).all()
    assert not (series.spots < series.groups).any()
    assert series.scale_sigma.notna().all()
    assert series.observers.sum() + len(composite.slips) == len(drawings)


def test_a_fit_that_fails_is_refused_with_its_cause(monkeypatch):
    def singular(*_):
        raise np.linalg.LinAlgError("not positive definite")

    monkeypatch.setattr(bands, "solve_and_invert", singular)
    with pytest.raises(SunspotError, match="not positive definite"):
        compose(small_network(years=1).drawings, CONTINUOUS)


def test_fragments_are_left_out_by_the_second_joint_algorithm_only():
    rows = [(name, day, 3, 12, 90) for day in range(9) for name in "AB"] + [
        ("U", day, 3, 2 if day == 4 else 12, 90) for day in range(9)
    ]
    drawings = from_rows(rows)
    drawings = replace(drawings, assembled=drawings.observer == 2)
    first, second = (compose(drawings, Recipe(method="joint"), algorithm) for algorithm in (1, 2))
    assert (first.unused, list(second.unused[Unused.FRAGMENT])) == ({}, [23])
    assert second.series.groups[4] == pytest.approx(12, rel=0.01)
    assert first.series.groups[4] < 11


def test_on_the_papers_archive(ceslopol, shared):
    run = ceslopol.json("compose", "--method", "continuous")["run_id"]
    figures = score(shared, ceslopol, run)
    assert figures["days"] >= 12_950
    assert figures["silso_daily_rms"] <= 14.3
    assert figures["silso_monthly_rms"] <= 7.1
    assert figures["f107_daily_r"] >= 0.947
