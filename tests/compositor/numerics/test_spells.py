"""A recalibrated observer is a newcomer to every method, and one person to everything else."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compositor import methods
from compositor.numerics.composite import FROM_THE_START
from compositor.numerics.observers import health, spells
from compositor.numerics.recipe import Recipe
from compositor.studies import diagnostics, observers
from compositor.studies.study import Subject
from store.errors import SunspotError
from tests.support import small_network

PLAIN = small_network(years=5).drawings
LARGEST = PLAIN.largest_observers()[0]
NAME = PLAIN.observers[LARGEST]
OWN_DAYS = PLAIN.of(LARGEST).day
STEP = int(OWN_DAYS[len(OWN_DAYS) // 2])


def told(drawings, *steps):
    return replace(drawings, spell=sum((drawings.observer == LARGEST) & (drawings.day >= step) for step in steps))


def doubled(drawings):
    factor = np.where((drawings.observer == LARGEST) & (drawings.day >= STEP), 2, 1)
    return replace(drawings, groups=drawings.groups * factor, spots=drawings.spots * factor)


def step_of(composite, before):
    """How much higher the series stands after the step than before it, against another series."""
    both = composite.series.merge(before.series, on="day")
    sums = both.groupby(both.day >= STEP)[["sunspot_number_x", "sunspot_number_y"]].sum()
    early, late = sums.sunspot_number_x / sums.sunspot_number_y
    return late / early


@pytest.mark.parametrize("method", ["iterative", "joint", "continuous", "backbone", "pilot"])
def test_the_size_of_a_told_step_does_not_matter_even_if_it_is_the_leading_observers(method):
    recipe = Recipe(method, **{"initial" if method == "iterative" else "primary": NAME})
    cases = PLAIN, doubled(PLAIN), told(PLAIN, STEP), told(doubled(PLAIN), STEP)
    plain, untold, before, after = (methods.compose(drawings, recipe, algorithm=1) for drawings in cases)
    assert step_of(after, before) == pytest.approx(1, abs=0.01)
    assert step_of(after, plain) == pytest.approx(1, abs=0.1)
    assert step_of(untold, plain) > 1.3
    assert len(after.series) >= 0.97 * len(plain.series)
    assert after.recipe == plain.recipe
    assert set(after.coefficients.observer) == set(plain.coefficients.observer)
    k, was = (c.coefficients.query(f"observer == {LARGEST}").groupby("since").k_spots.median() for c in (after, before))
    assert k[STEP] / k[FROM_THE_START] == pytest.approx(was[STEP] / was[FROM_THE_START] / 2, rel=0.02)


@pytest.mark.parametrize("method", ["iterative", "backbone"])
def test_a_chosen_observer_is_pinned_as_a_person_whatever_the_steps(method):
    drawings = told(PLAIN, OWN_DAYS[2], STEP, STEP + 200)
    first = methods.compose(drawings, Recipe(method))
    assert first.recipe == methods.compose(PLAIN, Recipe(method)).recipe
    pd.testing.assert_frame_equal(methods.compose(drawings, first.recipe).series, first.series)
    leading = spells.apart(drawings).of(LARGEST).day
    assert (leading[0], leading[-1]) == (OWN_DAYS[2], OWN_DAYS[OWN_DAYS < STEP][-1])


def test_a_step_with_drawings_on_one_side_changes_nothing_and_spells_count_together():
    one_sided = told(PLAIN, OWN_DAYS[0], OWN_DAYS[-1] + 1)
    assert spells.apart(one_sided) is one_sided
    recipe = Recipe("mean", min_drawings=len(OWN_DAYS))
    assert len(methods.compose(told(PLAIN, STEP), recipe).series) == len(set(OWN_DAYS))
    with pytest.raises(SunspotError, match="only observer is recalibrated"):
        methods.compose(told(PLAIN, STEP), recipe.for_method("backbone"))


def test_only_a_step_that_was_not_told_is_flagged():
    def flagged(drawings):
        found = health.assess(drawings, Recipe())
        return set(found.observer[found.flagged])

    assert LARGEST in flagged(doubled(PLAIN))
    assert flagged(told(doubled(PLAIN), STEP)) == set()
    told_too_early = Subject(told(doubled(PLAIN), OWN_DAYS[40]))
    assert NAME in observers.flag_evidence(told_too_early)


def test_studies_follow_the_spells():
    subject = Subject(told(doubled(PLAIN), STEP))
    k = subject.coefficients_by_observer()[NAME].k_spots
    assert k.index.is_unique and k.index.is_monotonic_increasing
    undoubled = Subject(told(PLAIN, STEP)).coefficients_by_observer()[NAME].k_spots
    assert list((k / undoubled)[[STEP - 1, STEP]]) == pytest.approx([1, 0.5])
    assert diagnostics.convergence(subject, 2).tables["convergence"].r.iloc[-1] > 0.99
