"""Fit the seeing slopes c, by which x·(1 − c·(5 − Q)) is what x would be in perfect seeing."""

import numpy as np
import pandas as pd

from compositor.numerics.drawings import PERFECT_SEEING, QUANTITIES, Drawings, Floats
from compositor.wording.methods import MethodRefusals
from store.errors import SunspotError

_OBSERVERS = 8
_FEWEST_DAYS = 30
_QUALITY_SIGMA = 0.5


def fit(drawings: Drawings, reference: pd.DataFrame) -> pd.DataFrame:
    """A row for each of the largest observers. `reference` has groups, spots or both, indexed by day."""
    rows = []
    rated = drawings[drawings.quality > 0]
    for observer in rated.largest_observers()[:_OBSERVERS]:
        own = rated.of(observer)
        row: dict[str, object] = {"observer": drawings.observers[observer], "drawings": len(own)}
        for quantity in QUANTITIES:
            truth = reference.reindex(index=own.day, columns=[quantity])[quantity].to_numpy()
            row[f"c_{quantity}"], row[f"c_{quantity}_sigma"] = _slope(getattr(own, quantity), own.quality, truth)
        rows.append(row)
    table = pd.DataFrame(rows)
    if table.empty or table[["c_groups", "c_spots"]].isna().all(axis=None):
        raise SunspotError(MethodRefusals.NO_SEEING_SLOPES(n=_FEWEST_DAYS))
    return table


def averaged(table: pd.DataFrame) -> dict[str, float]:
    """The observers' slopes, weighted by their numbers of drawings."""
    known = {quantity: table.dropna(subset=f"c_{quantity}") for quantity in QUANTITIES}
    return {f"slope_{q}": float(np.average(t[f"c_{q}"], weights=t.drawings)) for q, t in known.items() if len(t)}


def _slope(counts: Floats, quality: Floats, reference: Floats) -> tuple[float, float]:
    """A line through reference/count against 5 − Q, with each ratio taken of sums so that it is unbiased."""
    usable = (counts > 0) & (reference > 0)
    haze, level, days = np.unique(PERFECT_SEEING - quality[usable], return_inverse=True, return_counts=True)
    if days.sum() - days.max(initial=0) < 5 or days.sum() < _FEWEST_DAYS:
        return np.nan, np.nan
    ratios = np.bincount(level, reference[usable]) / np.bincount(level, counts[usable])
    rise, base = np.polyfit(haze, ratios, 1, w=np.sqrt(days))
    if base <= 0:
        return np.nan, np.nan
    scatter = np.hypot(np.std(reference[usable] / counts[usable] - ratios[level]), rise * _QUALITY_SIGMA)
    return -rise / base, scatter / (np.std(haze[level]) * np.sqrt(days.sum()) * base)
