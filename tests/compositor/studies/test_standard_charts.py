from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compositor import simulation
from compositor.studies import cycles, hemispheres

OUR_MINIMA = [1964.8, 1976.2, 1986.7, 1996.6, 2008.95, 2019.95, 2030.5, 2042.1, 2053]


def monthly(first, last, minima=OUR_MINIMA, gaps=()):
    """The means of a Sun with these minima, from the year `first` to before the year `last`."""
    month = pd.date_range(f"{first}-01-01", f"{last - 1}-12-01", freq="MS")
    year = np.asarray(month.year + (month.month - 0.5) / 12)
    groups = 0.3 + 8 * np.sin(np.pi * np.interp(year, minima, range(len(minima)))) ** 2
    means = pd.DataFrame({"month": month, "groups": groups, "sunspot_number": 20 * groups})
    for start, end in gaps:
        means = means[(year[means.index] < start) | (year[means.index] >= end)]
    return means


def halved(means):
    shares = {"north": 0.75, "south": 0.25}
    return means.assign(
        **{
            f"{name}_{side}": share * means[name]
            for name in ("groups", "sunspot_number")
            for side, share in shares.items()
        }
    )


def test_our_suns_cycles_have_the_fields_numbers_even_if_one_began_before_the_data():
    found = cycles.in_series(monthly(1990, 2024))
    assert [cycle.number for cycle in found] == [22, 23, 24, 25]
    assert found[0].minimum == date(1986, 9, 1)
    assert found[0].curve.index[0] == 46  # July 1990 is the first month with six before it.


def test_a_gap_over_a_minimum_joins_no_cycles():
    found = cycles.in_series(monthly(1980, 2015, gaps=[(1993, 2000)]))
    assert [cycle.number for cycle in found] == [21, 22, 23, 24]
    assert found[2].curve.loc[:40].isna().all() and found[2].curve.loc[50:].notna().all()


def test_cycles_after_the_last_known_minimum_are_found_and_numbered():
    found = cycles.in_series(monthly(2022, 2047))
    assert [(cycle.number, cycle.minimum.year) for cycle in found] == [(25, 2019), (26, 2030), (27, 2042)]


def test_years_after_an_unknown_minimum_that_nobody_saw_are_given_to_no_cycle():
    found = cycles.in_series(monthly(2022, 2047, gaps=[(2029, 2032)]))
    assert [cycle.number for cycle in found] == [25, 27]
    assert found[0].curve.index.max() < 9 * 12
    assert cycles.in_series(monthly(2032, 2036)) == []


def test_another_sun_has_its_own_minima_and_no_numbers():
    found = cycles.in_series(monthly(1985, 2020, minima=[1981.5, 1992.5, 2003.5, 2014.5, 2025.5]))
    assert [cycle.name for cycle in found] == ["Cycle from 1992", "Cycle from 2003", "Cycle from 2014"]
    assert {cycle.number for cycle in found} == {None}


def test_the_newest_cycle_stands_out_and_the_oldest_recede():
    study = cycles.overlaid(monthly(1966, 2036).assign(sunspot_number=np.nan))
    assert [trace.stroke for trace in study.charts[0].traces] == ["faint"] * 2 + ["plain"] * 4 + ["bold"]
    assert study.charts[0].y_label == "Groups"
    assert study.tables["cycles"].groups_smoothed.max() == pytest.approx(8.3, abs=0.2)


@pytest.mark.parametrize("months", [1, 12, 13, 60])
def test_less_than_two_cycles_make_no_chart(months):
    assert cycles.overlaid(monthly(2010, 2015).head(months)) is None


@settings(max_examples=25)
@given(st.lists(st.floats(0, 300), min_size=13, max_size=30))
def test_without_gaps_the_smoothing_is_the_published_one(means):
    expected = np.convolve(means, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")
    assert cycles.smoothed(pd.Series(means)).tolist() == pytest.approx(expected.tolist())


def test_the_smoothing_bridges_two_months_but_not_a_season():
    means = pd.Series(5.0, range(60)).drop([20, 21, *range(40, 46)])
    smoothed = cycles.smoothed(means)
    assert (smoothed.loc[6:35] == 5).all() and smoothed.loc[36:49].isna().all()


def test_the_hemispheres_are_smoothed_unless_that_loses_much():
    means = halved(monthly(1990, 2000))
    assert list(hemispheres.north_against_south(means, means[6:-6]).tables["hemispheres"]) == [
        "month",
        "sunspot_number_north_smoothed",
        "sunspot_number_south_smoothed",
    ]
    north, south = hemispheres.north_against_south(means, means[:50]).charts[0].traces
    assert north.y == pytest.approx(3 * south.y) and len(north.y) == 120
    assert hemispheres.north_against_south(means[:5], means[:0]) is None


def test_more_observers_do_not_darken_the_butterfly():
    groups = pd.DataFrame({"day": [0, 1, 1, 1], "drawing_id": [1, 2, 3, 4], "latitude": [11, -21, -21.5, -20.5]})
    table = hemispheres.butterfly(groups).tables["butterfly"]
    assert table[["latitude_from", "latitude_to", "group_days"]].to_numpy().tolist() == [[10, 12, 1], [-22, -20, 1]]


def test_simulated_groups_add_up_to_their_drawings_and_drift_to_the_equator():
    network = simulation.simulate([simulation.Observer("A", attendance=0.2, hemispheres=True)], 9, 1)
    groups, drawn = network.single_groups("A", 1), network.table().set_index("date")
    assert groups.groupby("date").spots.sum().tolist() == drawn.spots.tolist()
    assert groups.groupby("date").group.max().tolist() == drawn.groups.tolist()
    assert (groups.latitude > 0).groupby(groups.date).sum().tolist() == drawn.groups_north.tolist()
    by_year = groups.latitude.abs().groupby(groups.date.str[:4]).mean()
    assert by_year["1985"] > 18 and by_year["1991"] < 12
