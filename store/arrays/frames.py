"""Declare a kind of data frame once: its columns, with their types and meanings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from store.arrays.rows import Rows


@dataclass(frozen=True)
class Column:
    dtype: str
    meaning: str
    default: Any = np.nan
    """The column's value where none is given."""


class Frame:
    def __init__(self, holds: str, /, **columns: Column) -> None:
        self.holds, self.columns = holds, columns

    @property
    def names(self) -> list[str]:
        return list(self.columns)

    def plus(self, holds: str, /, **more: Column) -> "Frame":
        """Another kind of frame, with these columns and some more."""
        return Frame(holds, **self.columns | more)

    def of(self, data: pd.DataFrame | Mapping[str, Any], index: pd.Index | None = None) -> pd.DataFrame:
        """A frame of exactly the declared columns. Working columns of `data` stay behind."""
        if isinstance(data, pd.DataFrame):
            index = data.index
        given = {name: data.get(name, column.default) for name, column in self.columns.items()}
        frame = pd.DataFrame(given, index=index, copy=False)
        mistyped = {
            name: self.columns[name].dtype for name, dtype in frame.dtypes.items() if dtype != self.columns[name].dtype
        }
        return frame.astype(mistyped) if mistyped else frame

    def rows(self, data: Rows) -> Rows:
        """As `of`, for `Rows`. Their columns must have the declared types already."""
        missing = {name: column for name, column in self.columns.items() if name not in data.columns}
        defaults = {name: None if column.dtype == "str" else column.default for name, column in missing.items()}
        return data.assign(**defaults).only(*self.columns)


def among(texts: pd.Series, others: pd.Series) -> pd.Series:
    """Whether each of `texts` is one of `others`. Pandas' `isin` takes many times as long for text."""
    known = set(others.dropna().tolist())
    return pd.Series([text in known for text in texts.tolist()], index=texts.index, dtype=bool)
