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
    """The σ of an observer's mean b."""
    seeing: float = 0.2
    """The σ of the effect that one step of seeing quality has."""


class Layout:
    """How drawings, days and unknowns map to each other.

    Knots lie on a fixed grid, so that new drawings move none. The unknowns are ordered by observer and time.
    """

    def __init__(self, drawings: Drawings, priors: Priors) -> None:
        self.priors, self.drawn_by, self.network_size = priors, drawings.observer, len(drawings.observers)
        self.days, self.day = np.unique(drawings.day, return_inverse=True)
        # Where, in `days`, each stretch between two knots begins; and the end.
        self.stretches = np.r_[0, np.flatnonzero(np.diff(self.days // priors.knot_days)) + 1, len(self.days)]
        self.by_day = sparse.csr_array((np.ones(len(drawings)), (self.day, np.arange(len(drawings)))))

        knot_before, days_past = np.divmod(drawings.day, priors.knot_days)
        first_knot, knots = self._careers(knot_before)
        offset = np.cumsum(knots) - knots - first_knot  # Added to an observer's knot, it gives the unknown's index.
        self.size = int(knots.sum())
        self.observer = np.repeat(np.arange(self.network_size), knots)
        self.knot = np.arange(self.size) - offset[self.observer]

        self.between = self._interpolation(offset[drawings.observer] + knot_before, days_past / priors.knot_days)
        # Observers use the quality scale differently, so seeing counts as the departure from their own mean.
        self.usual_quality = mean_by(drawings.observer, drawings.quality, self.network_size)
        departure = np.nan_to_num(drawings.quality - self.usual_quality[drawings.observer])
        self.design = sparse.hstack([self.between, sparse.csr_array(departure[:, None])], format="csr")
        self.precision = self._prior_precision(knots)

    def _careers(self, knot_before: Ints) -> tuple[Ints, Ints]:
        """Each observer's first knot, and how many knots enclose their drawings: none, without drawings."""
        first = np.full(self.network_size, knot_before.max() + 2)
        last = np.full(self.network_size, knot_before.min())
        np.minimum.at(first, self.drawn_by, knot_before)
        np.maximum.at(last, self.drawn_by, knot_before + 1)
        return first, np.maximum(last - first + 1, 0)

    def _interpolation(self, left: Ints, fraction: Floats) -> sparse.csr_array:
        """From the knots to the drawings, each of which lies a `fraction` of the way from unknown `left` to the next."""
        rows = np.arange(len(left))
        place = np.r_[rows, rows], np.r_[left, left + 1]
        return sparse.csr_array((np.r_[1 - fraction, fraction], place), (len(rows), self.size))

    def _prior_precision(self, knots: Ints) -> sparse.csr_array:
        """Each observer's b walks at random about a level near 0, and the effect of seeing is near 0."""
        priors, identity = self.priors, sparse.eye_array(self.size, format="csr")
        same_observer = np.diff(self.observer) == 0
        steps = (identity[1:] - identity[:-1])[same_observer]
        walk = steps.T @ steps / (priors.drift**2 * priors.knot_days / days.YEAR)
        level = sparse.diags_array(1 / (priors.spread**2 * knots[self.observer]))
        return sparse.block_diag([walk + level, [[1 / priors.seeing**2]]], format="csr")

    def daily(self, values: Floats) -> Floats:
        """Sum a value of each drawing by day."""
        return np.bincount(self.day, values, len(self.days)).astype(float)

    def linked(self, informative: Mask, anchor: int | None) -> Mask:
        """The observers whom common days link to `anchor`, or else to the part of the network with most such days."""
        part = self._parts(informative)
        if anchor is not None:
            return np.asarray(part == part[anchor])
        part_of_drawing = part[self.drawn_by]
        weight = np.bincount(part_of_drawing, informative + 1e-9)  # Without any common day, all drawings count.
        largest = part_of_drawing[weight[part_of_drawing].argmax()]  # Of equals, the one that began first.
        return np.asarray(part == largest)

    def _parts(self, informative: Mask) -> Ints:
        """For each observer, a number that they share with all whom a chain of common days links to them."""
        nodes = self.network_size + len(self.days)  # A graph of observers, then days, with a drawing for each edge.
        edges = self.drawn_by[informative], self.network_size + self.day[informative]
        graph = sparse.csr_array((np.ones(len(edges[0])), edges), (nodes, nodes))
        _, part = csgraph.connected_components(graph, directed=False)
        return np.asarray(part[: self.network_size])

    def gauge(self, counted: Mask, informative: Mask, members: Mask) -> Floats:
        """Weights on the knots whose sum defines the scale: the mean b of the `members` over their own drawings.

        Each has one vote once they are well compared, so a newcomer shifts the scale only little by little.
        """
        drawings, compared = (np.bincount(self.drawn_by, rows, self.network_size) for rows in (counted, informative))
        vote = members * (drawings > 0) * (compared + 1e-9) / (compared + _DAYS_FOR_HALF_A_SAY)
        weights: Floats = self.between.T @ (counted * np.nan_to_num(ratio(vote, drawings))[self.drawn_by])
        return weights / weights.sum() if weights.any() else weights

    def at_each_knot(self) -> list[Ints]:
        """For each knot in order of time, the indices of its unknowns."""
        in_time = np.argsort(self.knot, kind="stable")
        return np.split(in_time, np.flatnonzero(np.diff(self.knot[in_time])) + 1)
