from dataclasses import replace

import numpy as np
import pytest

from compositor.numerics.recipe import Recipe
from compositor.simulation import Observer, simulate
from compositor.studies import diagnostics, references
from compositor.studies.study import Reference, Subject


@pytest.fixture(scope="module")
def run():
    return Subject(simulate(list(map(Observer, "ABC")), 6, seed=1).drawings, Recipe(method="mean"))


def against(run, values, name="silso", quantity="sunspot_number", series=None):
    stored = run.composite if series is None else replace(run.composite, series=series)
    return Subject(run.archive, run.recipe, {name: Reference(quantity, values)}, stored)


@pytest.mark.parametrize("name", ["f10.7", "penticton"])
def test_a_flux_gets_an_intercept_and_loses_its_bursts(run, name):
    flux = 66 + run.daily() / 2
    flux.iloc[[5, 50]] = 400, 900
    study = references.reference(against(run, flux, name, "other"))
    row = study.tables["reference"].iloc[0]
    assert (row.days, row.scale, row.intercept, row.rms) == pytest.approx((len(flux) - 2, 2, 66, 0), abs=1e-6)
    assert not [chart for chart in study.charts if "ratio" in chart.title.lower()]
    assert "2 days." in study.notes[1]


def test_an_offset_series_in_other_units_has_no_bursts(run):
    row = references.reference(against(run, 1361 + run.daily() / 100, "tsi", "other")).tables["reference"].iloc[0]
    assert (row.days, row.intercept) == pytest.approx((len(run.daily()), 1361))


@pytest.mark.parametrize("quantity", ["sunspot_number", "other"])
def test_a_count_keeps_its_line_through_the_origin_and_its_high_days(run, quantity):
    row = references.reference(against(run, 10 * run.daily(), quantity=quantity)).tables["reference"].iloc[0]
    assert (row.days, row.scale, row.intercept) == pytest.approx((len(run.daily()), 0.1, 0))


def test_a_run_that_skips_the_hard_days_is_no_better_on_the_common_ones(run):
    theirs = run.daily() + np.resize([0, 30], len(run.daily()))
    runs = {"all": against(run, theirs), "easy": against(run, theirs, series=run.composite.series[::2])}
    whole, easy = references.methods(runs).tables["methods"].itertuples()
    assert whole.rms > 10 > easy.rms
    assert (whole.common_days, whole.common_rms) == pytest.approx((easy.days, easy.rms))


def test_runs_with_no_common_day_have_no_common_figures(run):
    halves = {"early": run.composite.series[:500], "late": run.composite.series[500:]}
    table = references.methods({k: against(run, run.daily(), series=v) for k, v in halves.items()}).tables["methods"]
    assert table.common_days.tolist() == [0, 0]
    assert table.common_rms.isna().all()


def test_filled_days_are_counted_apart(run):
    series = run.composite.series.copy()
    series.loc[series.index[:400], "observers"] = 0
    series.loc[series.index[:400], "sunspot_number"] += 7
    subject = against(run, run.daily(), series=series)
    row = references.reference(subject).tables["reference"].iloc[0]
    assert (row.days, row.rms, row.filled_days, row.rms_filled) == pytest.approx((len(series) - 400, 0, 400, 7))
    years = diagnostics.uncertainty(subject).tables["years"]
    assert (years.days.sum(), years.filled_days.sum()) == (len(series) - 400, 400)


def test_the_studies_of_a_run_work_on_a_continuous_one():
    network = simulate(list(map(Observer, "AB")), 3, seed=1)
    truth = {"truth": Reference("sunspot_number", network.truth.set_index("day").sunspot_number)}
    subject = Subject(network.drawings, Recipe(method="continuous"), truth)
    observed = (subject.composite.series.observers > 0).sum()
    filled = len(subject.daily()) - observed
    assert filled > 0
    for table in (references.reference(subject).tables["reference"], diagnostics.uncertainty(subject).tables["years"]):
        assert (table.days.sum(), table.filled_days.sum()) == (observed, filled)
