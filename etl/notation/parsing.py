"""Read a column of text. Each distinct spelling is parsed once, which keeps a million rows quick."""

import itertools
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from etl import limits
from etl.notation.values import refuse_spreadsheet_error
from etl.wording.reading.cells import CellProblems
from store import names
from store.files import spreadsheet

Cell = TypeVar("Cell", bound=Hashable)
Value = TypeVar("Value")
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Parsed(Generic[Value]):
    """A column that has been read: the value or the error of each distinct spelling, and which spelling each row has."""

    codes: NDArray[np.intp]
    """For each row, the place of its spelling in `values` and `errors`."""
    values: list[Value | None]
    """None where the cell is blank or faulty."""
    errors: list[ValueError | None]

    def numbers(self, pick: Callable[[Any], float] = float) -> NDArray[np.float64]:
        """For each row, the number that `pick` takes from its value; NaN where it has none."""
        return np.array([np.nan if value is None else pick(value) for value in self.values], float)[self.codes]

    def objects(self, pick: Callable[[Any], object] = lambda value: value) -> NDArray[np.object_]:
        """For each row, what `pick` takes from its value; None where it has none."""
        return np.array([None if value is None else pick(value) for value in self.values], object)[self.codes]

    def failed_with(self, kind: type[ValueError]) -> Mask:
        if not any(self.errors):
            return np.zeros(len(self.codes), bool)
        return np.array([isinstance(error, kind) for error in self.errors], bool)[self.codes]

    @cached_property
    def faulty(self) -> Mask:
        return self.failed_with(ValueError)

    @cached_property
    def blank(self) -> Mask:
        blank = [value is None and error is None for value, error in zip(self.values, self.errors, strict=True)]
        return np.array(blank, bool)[self.codes]

    def problem(self, row: int) -> str:
        """What is wrong with the row's cell, as it was said; empty if nothing is."""
        error = self.errors[self.codes[row]]
        said = error.args[0] if error and error.args else ""
        return said if isinstance(said, str) else str(error)


def parse(cells: Sequence[Cell], read: Callable[[Cell], Value | None]) -> Parsed[Value]:
    """Read each cell with `read`. A ValueError that it raises is kept as that cell's error."""
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    values: list[Value | None] = []
    errors: list[ValueError | None] = []
    for cell in places:
        try:
            value, error = read(cell), None
        except ValueError as raised:
            value, error = None, raised.with_traceback(None)
        values.append(value)
        errors.append(error)
    if len(places) == 1:
        return Parsed(np.zeros(len(cells), np.intp), values, errors)
    return Parsed(np.fromiter(map(places.__getitem__, cells), np.intp, len(cells)), values, errors)


def each(function: Callable[..., str], *columns: Sequence[str]) -> list[str]:
    """A column made from others, row by row. Rows that are alike share one string."""
    return list(itertools.starmap(cache(function), zip(*columns, strict=True)))


@lru_cache(maxsize=10_000)
def name(text: str) -> str | None:
    """The tidied name of an observer, a station or an instrument. None if it has no letter or digit."""
    refuse_spreadsheet_error(text)
    tidy = names.tidy(spreadsheet.unguard(text))
    if len(tidy) > limits.NAME_CHARACTERS:
        raise ValueError(CellProblems.TOO_LONG(n=limits.NAME_CHARACTERS))
    if any(character == "\ufffd" or unicodedata.category(character) in ("Cc", "Cs") for character in tidy):
        raise ValueError(CellProblems.DAMAGED())
    return tidy if any(character.isalnum() for character in tidy) else None
