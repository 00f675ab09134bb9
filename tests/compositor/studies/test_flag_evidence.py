import numpy as np
import pytest

from compositor.numerics.observers import health
from compositor.simulation import Observer, simulate
from compositor.studies import observers
from compositor.studies.study import Subject
from tests.support import from_rows


@pytest.mark.parametrize(("seed", "factor"), [(1, 2), (2, 0.5)])
def test_the_marked_years_are_those_of_the_flag_and_lie_on_the_line(seed, factor):
    subject = Subject(simulate([Observer("A", jump=(4, factor)), *map(Observer, "BCDE")], 7, seed).drawings)
    evidence = observers.flag_evidence(subject)
    assert list(evidence) == ["A"]
    flags = health.assess(subject.drawings, subject.recipe).query("flagged")
    lines, marks = evidence["A"].traces[: len(flags)], evidence["A"].traces[len(flags) :]
    for flag, line, mark in zip(flags.itertuples(), lines, marks, strict=True):
        assert [day.year for day in mark.x.tolist()] == [flag.from_year, flag.to_year]
        assert mark.y == pytest.approx([1, flag.factor])
        assert line.y[np.isin(line.x, mark.x)] == pytest.approx(mark.y)
    assert "Why A is flagged" in [chart.title for chart in observers.health(subject).charts]


def test_a_lone_observer_has_no_evidence():
    assert observers.flag_evidence(Subject(from_rows([("A", 1, 3, 2, 10)]))) == {}
