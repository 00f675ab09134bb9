import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from store.arrays.rows import Rows, is_repeat, is_shared, join

keys = st.lists(st.integers(-3, 5), max_size=12)


@given(keys, keys)
def test_a_join_gives_every_pair_of_equal_keys(left, right):
    pairs = [(i, j) for i, one in enumerate(left) for j, other in enumerate(right) if one == other]
    assert list(zip(*join(np.array(left), np.array(right)), strict=True)) == pairs


@given(keys)
def test_repeated_and_shared_keys_are_told(values):
    assert is_repeat(np.array(values)).tolist() == [value in values[:i] for i, value in enumerate(values)]
    assert is_shared(np.array(values)).tolist() == [values.count(value) > 1 for value in values]


@pytest.mark.parametrize("copies", [1, 6000])
def test_missing_text_becomes_none_in_small_and_large_frames(copies):
    frame = pd.DataFrame({"name": pd.Series(["a", None] * copies, dtype="str"), "line": range(2 * copies)})
    expected = [{"name": None if line % 2 else "a", "line": line} for line in range(2 * copies)]
    assert list(Rows.of(frame).records()) == expected
