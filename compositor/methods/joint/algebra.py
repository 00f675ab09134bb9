"""Linear algebra that uses the fit's shape in time: only neighbouring knots ever meet."""

import itertools

import numpy as np
from scipy import linalg, sparse

from compositor.numerics.drawings import Floats, Ints


class Curvature:
    """A symmetric matrix that is a band when its unknowns are put in order of time, but for the last, which meets all.

    All observers of a time meet each other, so the band is full, and is built in place rather than as a sparse matrix.
    """

    def __init__(self, blocks: list[Ints], start: sparse.csr_array) -> None:
        """`blocks` has the unknowns at each knot."""
        self._order = np.concatenate(blocks)
        self._last = len(self._order)
        self._place = np.r_[np.argsort(self._order), self._last]
        width = max(len(earlier) + len(later) for earlier, later in itertools.pairwise(blocks))
        self._band = np.zeros((width, self._last), order="F")  # Row i has the i-th diagonal below the main one.
        self._border = np.zeros(self._last + 1)

        entries = start.tocoo()
        row, column = self._place[entries.row], self._place[entries.col]
        in_border, in_band = row == self._last, (column <= row) & (row < self._last)
        self._border[column[in_border]] = entries.data[in_border]
        self._band[(row - column)[in_band], column[in_band]] = entries.data[in_band]

    def subtract_gram(self, matrix: sparse.csr_array, edges: Ints) -> None:
        """Subtract MᵀM, where each stretch of rows between `edges` uses the unknowns of two knots, and the last."""
        for first, end in itertools.pairwise(edges):
            entries = slice(matrix.indptr[first], matrix.indptr[end])
            place = self._place[matrix.indices[entries]]
            in_band = place[place < self._last]
            low, size = (in_band.min(), np.ptp(in_band) + 1) if len(in_band) else (0, 0)
            dense = np.zeros((end - first, size + 1))
            row = np.repeat(np.arange(end - first), np.diff(matrix.indptr[first : end + 1]))
            dense[row, np.minimum(place - low, size)] = matrix.data[entries]
            gram = dense.T @ dense
            for column in range(size):
                self._band[: size - column, low + column] -= gram[column, column:size]
            self._border[np.r_[low : low + size, self._last]] -= gram[size]

    def block(self, rows: Ints, columns: Ints) -> Floats:
        """A dense part of the matrix. The rows and columns are unknowns of one knot, or of two neighbouring knots."""
        row, column = self._place[rows, None], self._place[columns]
        return np.asarray(self._band[np.abs(row - column), np.minimum(row, column)])

    def solve(self, right: Floats) -> Floats:
        border, corner = self._border[self._place[:-1]], self._border[-1]
        direct, through = self.solve_without_the_last(np.array([right[:-1], border]).T).T
        last = (right[-1] - direct @ border) / (corner - through @ border)
        return np.append(direct - last * through, last)

    def solve_without_the_last(self, right: Floats) -> Floats:
        factor = linalg.cholesky_banded(self._band, lower=True)
        return np.asarray(linalg.cho_solve_banded((factor, True), right[self._order])[self._place[:-1]])
