"""Read a column of text. Each distinct spelling is parsed once, which keeps a million rows quick."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from etl import limits
from store import names, spreadsheet


@dataclass(frozen=True)
class Parsed:
    values: pd.Series
    """Missing where the cell is blank or faulty."""
    problems: pd.Series
    """What is wrong with each faulty cell."""

    @property
    def faulty(self) -> pd.Series:
        return self.problems.notna()

    @property
    def blank(self) -> pd.Series:
        return self.values.isna() & ~self.faulty


def parse(written: pd.Series, read: Callable[[str], float | str | None], dtype: str = "float64") -> Parsed:
    codes, spellings = pd.factorize(written)
    values: list[float | str | None] = []
    problems = np.full(len(spellings), None)
    for position, text in enumerate(spellings.tolist()):
        try:
            values.append(read(text))
        except ValueError as error:
            values.append(None)
            problems[position] = str(error)
    return Parsed(
        pd.Series(pd.array(values, dtype=dtype).take(codes), index=written.index, dtype=dtype),
        pd.Series(pd.Categorical(problems).take(codes), index=written.index),
    )


def name(text: str) -> str | None:
    tidy = names.tidy(spreadsheet.unguard(text))
    if len(tidy) > limits.NAME_CHARACTERS:
        raise ValueError(f"is longer than {limits.NAME_CHARACTERS} characters")
    if any(character == "\ufffd" or unicodedata.category(character) in ("Cc", "Cs") for character in tidy):
        raise ValueError("has a damaged character")
    return tidy if any(character.isalnum() for character in tidy) else None
