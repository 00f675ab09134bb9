from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import suns
from compositor.methods import compose
from compositor.methods.continuous import algorithm_2, bands, convergence
from compositor.numerics.drawings import slope
from compositor.numerics.notices import NoticeKind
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
    assert inside[filled].mean() >= 0.90
    assert days.sunspot_number_sigma[filled].mean() > days.sunspot_number_sigma[~filled].mean()
    joint = against_the_truth(network, compose(drawings, Recipe(method="joint")).series)
    assert days.error[~filled].std() < 0.7 * joint.error.std()


@pytest.mark.parametrize(("sun", "size"), [(suns.Sun(40), 8), (suns.Sun(13, flicker=0.6), 3)])
def test_under_another_sun_more_rounds_change_little_and_the_band_holds(sun, size):
    network = suns.network(sun, size, seed=1, years=7)
    result = suns.score(network)
    assert 0 < abs(suns.score_with_more_rounds(network).error / result.error - 1) < 0.01
    assert result.observed_outside <= 0.10
    assert result.filled_outside <= 0.10


def test_a_round_more_or_less_at_the_tolerance_changes_nothing(monkeypatch):
    """Another processor may find a move just above the tolerance where this one finds it just below."""
    drawings, rounds, results = small_network(years=1).drawings, [], []
    for share in (1 - 1e-9, 1 + 1e-9):
        rounds.append(0)

        def move(*_, share=share):
            rounds[-1] += 1
            return share * algorithm_2.TOLERANCES[0]

        monkeypatch.setattr(convergence, "_move", move)
        results.append(compose(drawings, CONTINUOUS).series.to_numpy(float))
    assert rounds == [1, 2]
    np.testing.assert_allclose(*results, rtol=1e-8, atol=1e-8)


def test_a_fit_that_reaches_the_last_round_says_so(monkeypatch):
    drawings = small_network(years=1).drawings
    assert NoticeKind.NOT_CONVERGED not in [notice.kind for notice in compose(drawings, CONTINUOUS).notices]
    monkeypatch.setattr(convergence, "MOST_ROUNDS", 2)
    assert NoticeKind.NOT_CONVERGED in [notice.kind for notice in compose(drawings, CONTINUOUS).notices]


def test_the_first_algorithm_keeps_its_numbers():
    network = simulate(random_observers(4, 6, 1), 6, 1)
    composite = compose(spoilt(network.drawings, 1), CONTINUOUS, 1)
    sums = composite.series[["sunspot_number", "sunspot_number_sigma"]].sum()
    assert [*sums, composite.slips.expected_spots.sum()] == pytest.approx(
        [283192.135671, 29200.915629, 983.415559], rel=1e-7
    )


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


def test_a_confirmed_drawing_is_used_from_the_second_algorithm_on_and_makes_no_slips_around_it():
    rows = [(name, day, 3, 4, 30 + day % 3) for day in range(60) for name in "AB"]
    rows[60], rows[63] = ("A", 30, 3, 25, 300), ("B", 31, 3, 4, 200)
    drawings = from_rows(rows)
    drawings = replace(drawings, confirmed=drawings.spots == 300)
    first, second = (compose(drawings, CONTINUOUS, algorithm) for algorithm in (1, 2))
    assert (list(first.slips.drawing_id), list(second.slips.drawing_id)) == ([61, 64], [64])
    assert second.series.spots[30] > 1.2 * first.series.spots[30]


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
