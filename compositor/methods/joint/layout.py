"""The unknowns of the joint fit: each observer's b = −ln k at knots in time, and one effect of seeing."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from compositor.numerics.drawings import Drawings, Floats, Ints, Mask, mean_by, ratio
from store import days

_DAYS_FOR_HALF_A_SAY = 300


@dataclass(frozen=True)
class Priors:
    """Chosen by cross-validation, as docs/methods.md tells. They are part of the algorithm's version."""

    knot_days: int = 730
    drift: float = 0.02
    """The random walk of b, per √year."""
    spread: float = 0.5
    """Of an observer's mean b."""
    seeing: float = 0.2
    """Of the effect of one step of quality."""


class Layout:
    """Knots lie on a fixed grid, so that new drawings move none. The unknowns are ordered by observer and time."""

    def __init__(self, drawings: Drawings, priors: Priors) -> None:
        self.priors, self.drawn_by, self.network_size = priors, drawings.observer, len(drawings.observers)
        self.days, self.day = np.unique(drawings.day, return_inverse=True)
        knot, remainder = np.divmod(drawings.day, priors.knot_days)
        first, last = np.full(self.network_size, knot.max() + 2), np.full(self.network_size, knot.min())
        np.minimum.at(first, drawings.observer, knot)
        np.maximum.at(last, drawings.observer, knot + 1)
        lengths = np.maximum(last - first + 1, 0)
        offset = np.cumsum(lengths) - lengths - first
        self.size = int(lengths.sum())
        self.observer = np.repeat(np.arange(self.network_size), lengths)
        self.knot = np.arange(self.size) - offset[self.observer]

        self.in_time = np.argsort(self.knot, kind="stable")
        # Where, in `days`, each stretch between two knots begins; and the end.
        self.stretches = np.r_[0, np.flatnonzero(np.diff(self.days // priors.knot_days)) + 1, len(self.days)]

        rows, left, later = np.arange(len(drawings)), offset[drawings.observer] + knot, remainder / priors.knot_days
        place = np.r_[rows, rows], np.r_[left, left + 1]
        self.between = sparse.csr_array((np.r_[1 - later, later], place), (len(rows), self.size))
        """Interpolates from the knots to the drawings."""
        # Observers use the quality scale differently, so seeing counts as the departure from their own mean.
        self.usual_quality = mean_by(drawings.observer, drawings.quality, self.network_size)
        departure = np.nan_to_num(drawings.quality - self.usual_quality[drawings.observer])
        self.design = sparse.hstack([self.between, sparse.csr_array(departure[:, None])], format="csr")
        self.by_day = sparse.csr_array((np.ones(len(rows)), (self.day, rows)))

        steps = sparse.eye_array(self.size, format="csr")
        steps = (steps[1:] - steps[:-1])[np.diff(self.observer) == 0]
        walk = steps.T @ steps / (priors.drift**2 * priors.knot_days / days.YEAR)
        level = sparse.diags_array(1 / (priors.spread**2 * lengths[self.observer]))
        self.precision = sparse.block_diag([walk + level, [[1 / priors.seeing**2]]], format="csr")

    def daily(self, values: Floats) -> Floats:
        return np.bincount(self.day, values, len(self.days)).astype(float)

    def linked(self, informative: Mask, anchor: int | None) -> Mask:
        """The observers whom common days link to `anchor`, or else to the part of the network with most such days."""
        nodes = self.network_size + len(self.days)  # A graph of observers, then days, with a drawing for each edge.
        edges = self.drawn_by[informative], self.network_size + self.day[informative]
        graph = sparse.csr_array((np.ones(len(edges[0])), edges), (nodes, nodes))
        part = csgraph.connected_components(graph, directed=False)[1][: self.network_size]
        if anchor is None:
            anchor = int(
                self.drawn_by[np.bincount(part[self.drawn_by], informative + 1e-9)[part[self.drawn_by]].argmax()]
            )
        return np.asarray(part == part[anchor])

    def gauge(self, counted: Mask, informative: Mask, members: Mask) -> Floats:
        """Weights on the knots whose sum defines the scale: the mean b of the `members` over their own drawings.

        Each has one vote once they are well compared, so a newcomer shifts the scale only little by little.
        """
        drawings, compared = (np.bincount(self.drawn_by, rows, self.network_size) for rows in (counted, informative))
        vote = members * (drawings > 0) * (compared + 1e-9) / (compared + _DAYS_FOR_HALF_A_SAY)
        weights: Floats = self.between.T @ (counted * np.nan_to_num(ratio(vote, drawings))[self.drawn_by])
        return weights / weights.sum() if weights.any() else weights

    def at_each_knot(self) -> list[Ints]:
        return np.split(self.in_time, np.flatnonzero(np.diff(self.knot[self.in_time])) + 1)
