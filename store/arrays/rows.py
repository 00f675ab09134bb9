"""A table as numpy arrays. An operation costs a microsecond here and a hundred in pandas, which tells on small files."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]

_RECORDS_AT_ONCE = 10_000


class Rows:
    """Columns of one length, read as attributes. A missing number is NaN, and missing text is None."""

    def __init__(self, columns: Mapping[str, Array]) -> None:
        self.columns = dict(columns)

    @classmethod
    def of(cls, frame: "pd.DataFrame | Rows") -> "Rows":
        if isinstance(frame, Rows):
            return frame
        return cls({str(name): _as_array(column) for name, column in frame.items()})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getattr__(self, name: str) -> Array:
        try:
            column: Array = self.__dict__["columns"][name]
        except KeyError:
            raise AttributeError(name) from None
        return column

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def take(self, which: Array | slice) -> "Rows":
        """The rows at these positions, or where a mask is true."""
        if isinstance(which, np.ndarray) and which.dtype == bool and which.all():
            return self
        return Rows({name: column[which] for name, column in self.columns.items()})

    def only(self, *names: str) -> "Rows":
        return Rows({name: self.columns[name] for name in names})

    def assign(self, **columns: Any) -> "Rows":
        """These rows with further or replaced columns. A single value fills a whole column."""
        whole = {k: v if isinstance(v, np.ndarray) else np.full(len(self), v) for k, v in columns.items()}
        return Rows(self.columns | whole)

    def followed_by(self, other: "Rows") -> "Rows":
        if not len(other):
            return self
        return Rows({name: np.concatenate([column, other[name]]) for name, column in self.columns.items()})

    def records(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _RECORDS_AT_ONCE):
            lists = [column[start : start + _RECORDS_AT_ONCE].tolist() for column in self.columns.values()]
            for values in zip(*lists, strict=True):
                yield dict(zip(self.columns, values, strict=True))

    def to_frame(self, index: Array | None = None) -> pd.DataFrame:
        return pd.DataFrame(self.columns, index=index, copy=False)


def is_repeat(keys: Array) -> Array:
    """For each key, whether an earlier one is equal."""
    repeat = np.ones(len(keys), dtype=bool)
    repeat[np.unique(keys, return_index=True)[1]] = False
    return repeat


def is_shared(keys: Array) -> Array:
    """For each key, whether any other one is equal."""
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return counts[which] > 1


def join(left: Array, right: Array) -> tuple[Array, Array]:
    """The positions of all pairs of equal keys, in the order of `left`."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    starts = ordered.searchsorted(left, "left")
    counts = ordered.searchsorted(left, "right") - starts
    in_left = np.arange(len(left)).repeat(counts)
    offsets = np.arange(len(in_left)) - (counts.cumsum() - counts)[in_left]
    return in_left, order[starts[in_left] + offsets]


def _as_array(column: pd.Series) -> Array:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind != "O":
        return np.asarray(column.array)
    if len(column) < _RECORDS_AT_ONCE:
        return np.asarray(column.array.to_numpy(dtype=object, na_value=None))
    # Equal texts share one object, so a million rows take 8 MB.
    codes, distinct = pd.factorize(column)
    texts: Array = np.array([*distinct, None], dtype=object)[codes]
    return texts
