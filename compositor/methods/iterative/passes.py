"""The engine of the iterative method (Švanda et al. 2022): evaluate in a window, predict next to it, slide.

Days here are counted from the first drawing, and a span of days includes its start but not its end.
Arrays of counts have a row for groups and, unless the archive has none, a row for spots.
A run slides thousands of times over small arrays, for which `take` is several times as fast as an index in brackets.
"""

from dataclasses import dataclass

import numpy as np

from compositor.methods.iterative.initial import InitialSeries
from compositor.numerics.drawings import Drawings, Floats, Ints, Mask, mean_by, ratio
from compositor.numerics.recipe import Recipe
from compositor.numerics.seeing import reduce


@dataclass(frozen=True)
class Window:
    """The coefficients found in one position of the window, for those observers who have any there."""

    half_iteration: int
    centre: int
    observers: Ints
    k: Floats
    pairs: Floats


class Target:
    """The series of the imaginary stable observer, as the passes build it."""

    def __init__(self, quantities: int, span: int) -> None:
        self.value = np.full((quantities, span), np.nan)
        # The pass and the window that predicted each day; pass 0 is the initial series.
        self.half_iteration = np.zeros(span, dtype=np.int64)
        self.centre = np.zeros(span, dtype=np.int64)
        # What evaluation sees of a day: the sum of its reduced values above the threshold, and their number.
        self.evidence = np.zeros((2, quantities, span))

    def days(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.value[0]))

    def keep_only(self, start: int, end: int) -> None:
        for outside in (slice(0, max(start, 0)), slice(end, None)):
            self.value[:, outside] = np.nan
            self.evidence[..., outside] = 0


class Passes:
    """One run of the method, with a fixed window and step."""

    def __init__(self, drawings: Drawings, recipe: Recipe, window: int, step: int, initial: InitialSeries) -> None:
        self.window, self.step, self.as_published = window, step, recipe.as_published
        self.origin, self.span = int(drawings.day[0]), drawings.span
        self.day, self.observer, self.counts = drawings.day - self.origin, drawings.observer, drawings.counts
        self.network_size = len(drawings.observers)
        self.first_row = np.searchsorted(self.day, np.arange(self.span + 1))
        self.thresholds = np.array(recipe.thresholds[: len(self.counts)])[:, None]
        # What evaluation sees of a drawing above the threshold: one over its reduced count, and 1.
        comparable = self.counts > self.thresholds
        inverse = np.nan_to_num(ratio(comparable, reduce(self.counts, drawings.quality, recipe.slopes)))
        self.evidence = np.array([inverse, comparable])
        # The authors' program counts a predicted day once for each drawing of that day.
        self.multiplicity = np.diff(self.first_row) if self.as_published else np.ones(self.span)
        self.estimate = np.full(self.counts.shape, np.nan)  # Each drawing's k·x in its day's latest prediction.
        self.weight = np.zeros(self.counts.shape)  # The number of pairs M behind that k.
        self.windows: list[Window] = []
        self.half_iteration = 0

        self.target = Target(len(self.counts), self.span)
        day, above = initial.day - self.origin, initial.counts > self.thresholds
        self.target.value[:, day] = initial.counts
        self.target.evidence[..., day] = above * reduce(initial.counts, initial.quality, recipe.slopes), above

    def advance(self) -> None:
        """Make the next half-iteration."""
        self.half_iteration += 1
        if self.half_iteration % 2:
            self._forward()
        else:
            self._backward()

    def _forward(self) -> None:
        first = int(self.target.days()[0])
        if self.half_iteration == 1 or not self.as_published:
            self.target.keep_only(first, first + self.window)
        self._open_window(first)
        stop = self.span - self.window - (self.step + 1 if self.as_published else 0)
        for start in range(first, stop, self.step):
            end = start + self.window
            self._slide((start, end), (end, end + self.step), start + self.window // 2)

    def _backward(self) -> None:
        last = int(self.target.days()[-1])
        self.target.keep_only(last - self.window + 1, last + 1)
        self._open_window(last)
        # The authors' program leaves out the window's last day, and predicts from one day further back.
        shift = 0 if self.as_published else 1
        stop = self.window + (self.step if self.as_published else -1)
        for newest in range(last, stop, -self.step):
            edge = newest - self.window
            predicted = (edge + shift - self.step, edge + shift)
            self._slide((edge + 1, newest + shift), predicted, newest - (self.window + 1) // 2)

    def _open_window(self, day: int) -> None:
        self._window = day, day
        self._sums: Floats = np.zeros((2, len(self.counts), self.network_size))

    def _slide(self, evaluated: tuple[int, int], predicted: tuple[int, int], centre: int) -> None:
        k, pairs = self._evaluate(*evaluated)
        known = np.flatnonzero(pairs.any(axis=0))
        self.windows.append(Window(self.half_iteration, centre, known, k.take(known, 1), pairs.take(known, 1)))
        self._predict(max(predicted[0], 0), min(predicted[1], self.span), k, pairs, centre)

    def _evaluate(self, start: int, end: int) -> tuple[Floats, Floats]:
        """For each observer, k = mean(target / observer) of the reduced counts, and the number M of pairs.

        Days do not change while they are in the window, so only those that enter and leave it are summed.
        """
        old_start, old_end = self._window
        self._sums = self._sums + self._sum_over(old_end, end) - self._sum_over(old_start, start)
        self._window = start, end
        ratios, pairs = self._sums
        return ratios / np.where(pairs > 0, pairs, np.nan), pairs

    def _sum_over(self, start: int, end: int) -> Floats:
        """Each observer's sum of ratios, and of pairs. As in an integral, swapped bounds swap the sign."""
        if end < start:
            return -self._sum_over(end, start)
        rows = slice(self.first_row[start], self.first_row[end])
        terms = self.target.evidence.take(self.day[rows], 2) * self.evidence[..., rows]
        return _sum_by(self.observer[rows], terms, self.network_size)

    def _predict(self, start: int, end: int, k: Floats, pairs: Floats, centre: int) -> None:
        """The target is the mean of k·x weighted by M. The raw x is meant: a reduced one makes the scale drift."""
        rows = slice(self.first_row[start], self.first_row[end])
        day, observer = self.day[rows] - start, self.observer[rows]
        estimate = k.take(observer, 1) * self.counts[:, rows]
        weight = pairs.take(observer, 1) * (estimate >= 0)
        weighted, weights = _sum_by(day, np.array([weight * np.fmax(estimate, 0), weight]), end - start)
        complete = weights.all(axis=0)  # Only a day with every quantity is predicted. The others stay as they are.
        value = np.rint(weighted / np.where(complete, weights, np.nan))

        target, span = self.target, slice(start, end)
        above = (value > self.thresholds) * self.multiplicity[span]
        np.copyto(target.value[:, span], value, where=complete)
        target.evidence[..., span] += np.where(complete, (above * value, above), 0)
        target.half_iteration[span][complete], target.centre[span][complete] = self.half_iteration, centre
        np.copyto(self.estimate[:, rows], estimate, where=complete[day])
        np.copyto(self.weight[:, rows], weight, where=complete[day])

    def contributes(self) -> Mask:
        """Whether each drawing has a part in the target as it stands."""
        used: Mask = ~np.isnan(self.estimate).all(axis=0) & ~np.isnan(self.target.value[0, self.day])
        return used

    def sigma(self) -> Floats:
        """The unweighted standard deviation of each day's k·x."""
        sigma = np.empty_like(self.target.value)
        for x, estimate in enumerate(self.estimate):
            mean = mean_by(self.day, estimate, self.span)
            sigma[x] = np.sqrt(mean_by(self.day, (estimate - mean[self.day]) ** 2, self.span))
            if not self.as_published:
                sigma[x, np.bincount(self.day[estimate >= 0], minlength=self.span) < 2] = np.nan
        return sigma


def _sum_by(label: Ints, values: Floats, size: int) -> Floats:
    """Sums by `label` along the last axis."""
    series = values.shape[0] * values.shape[1]
    cell = label + np.arange(0, series * size, size)[:, None]
    sums = np.bincount(cell.ravel(), values.ravel(), series * size)
    return sums.reshape(*values.shape[:2], size).astype(float, copy=False)
