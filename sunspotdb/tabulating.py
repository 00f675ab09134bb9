"""A study's table as plain values, for JSON and CSV, and as text to read."""

from typing import Any

import numpy as np
import pandas as pd


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The table's rows as dictionaries, with days as ISO text, and None for what is missing or infinite."""
    days = {name: np.datetime_as_string(table[name].to_numpy(), "D") for name in table if table[name].dtype.kind == "M"}
    plain = table.assign(**days).replace([np.inf, -np.inf], np.nan)
    records: list[dict[str, Any]] = plain.astype(object).where(plain.notna(), None).to_dict("records")
    return records


def as_text(table: pd.DataFrame) -> list[list[str]]:
    """The table's cells as text, with fractions to three decimals."""
    return [
        ["" if cell is None else f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in record.values()]
        for record in as_records(table)
    ]
