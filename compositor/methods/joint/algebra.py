"""Linear algebra that uses the fit's shape in time: only neighbouring knots ever meet."""

import itertools

import numpy as np
from scipy import linalg, sparse

from compositor.numerics.drawings import Floats, Ints


def gram(matrix: sparse.csr_array, edges: Ints) -> sparse.csr_array:
    """MᵀM, where each stretch of rows between `edges` uses few columns, and is multiplied as a dense block."""
    values, rows, columns = [], [], []
    for first, end in itertools.pairwise(edges):
        entries = slice(matrix.indptr[first], matrix.indptr[end])
        used = np.flatnonzero(np.bincount(matrix.indices[entries])).astype(np.int32)
        block = np.zeros((end - first, len(used)))
        row = np.repeat(np.arange(end - first), np.diff(matrix.indptr[first : end + 1]))
        block[row, np.searchsorted(used, matrix.indices[entries])] = matrix.data[entries]
        values.append((block.T @ block).ravel())
        rows.append(np.repeat(used, len(used)))
        columns.append(np.tile(used, len(used)))
    size = matrix.shape[1]
    return sparse.csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), (size, size))


def solve_banded(matrix: sparse.csr_array, order: Ints, right: Floats) -> Floats:
    """Solve a positive definite system that is a band when its unknowns are put in `order`."""
    place, entries = np.argsort(order), matrix.tocoo()
    row, column = place[entries.row], place[entries.col]
    lower = row >= column
    band = np.zeros(((row - column).max() + 1, len(order)), order="F")
    band[(row - column)[lower], column[lower]] = entries.data[lower]
    factor = linalg.cholesky_banded(band, overwrite_ab=True, lower=True)
    return np.asarray(linalg.cho_solve_banded((factor, True), right[order])[place])


def solve_bordered(matrix: sparse.csr_array, order: Ints, right: Floats) -> Floats:
    """The same with one more unknown, the last, which meets all others."""
    *border, corner = matrix[[-1]].toarray()[0]
    direct, through = solve_banded(matrix[:-1, :-1], order, np.array([right[:-1], border]).T).T
    last = (right[-1] - direct @ border) / (corner - through @ border)
    return np.append(direct - last * through, last)
