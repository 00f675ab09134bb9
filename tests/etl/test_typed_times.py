"""A file with too few times to ask whether 9,45 is a clock's or decimal hours."""

import pytest

from etl.notation.moments import time_styles, times


@pytest.mark.parametrize(
    ("cells", "first"),
    [(["9,45"], "09:45"), (["9.45", "10:30"], "09:45"), (["9.45"], "09:27"), (["9,5"], "09:30")],
)
def test_a_typed_time_is_a_clocks_and_the_doubt_is_told(cells, first):
    style = time_styles.infer(cells, range(len(cells)), None)
    assert times.clock_time(style.time(cells[0]).minute) == first
    assert style.doubt
