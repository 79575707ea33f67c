"""Compiled algebra for a symmetric band matrix whose columns end where ``lengths`` says.

``band[j, k]`` is the entry in row j + k of column j. Most of the state-space Hessian's band is empty, and
stays so when factored, so working to each column's own end does a third of LAPACK's arithmetic.
"""

from __future__ import annotations

import numpy as np

from ..._values import Array
from ..kernels import vector_kernel


@vector_kernel
def factor(band: Array, lengths: Array) -> bool:
    """Cholesky's factor without roots, L D L', in place with D on the diagonal. False unless positive definite."""
    for j in range(len(band)):
        column, length = band[j], lengths[j]
        if not column[0] > 0:
            return False
        per_pivot = 1 / column[0]
        for k in range(1, length):
            share = column[k] * per_pivot
            # This loop is short, so entering it counts: it takes no slice, and unsigned indices need no test.
            for i in range(length - k):
                band[np.uintp(j + k), np.uintp(i)] -= share * column[np.uintp(k + i)]
            column[k] = share
    return True


@vector_kernel
def back_substitute(factored: Array, lengths: Array, vector: Array) -> None:
    """Solve ``L' x = vector`` in place."""
    for j in range(len(factored) - 1, -1, -1):
        column, later, total = factored[j], vector[j:], 0.0
        for k in range(1, lengths[j]):
            total += column[k] * later[k]
        vector[j] -= total


@vector_kernel
def solve(factored: Array, lengths: Array, vector: Array) -> None:
    """Solve ``H x = vector`` in place."""
    for j in range(len(factored)):
        column, later, value = factored[j], vector[j:], vector[j]
        for k in range(1, lengths[j]):
            later[k] -= column[k] * value
        vector[j] = value / column[0]
    back_substitute(factored, lengths, vector)


@vector_kernel
def block_product(band: Array, first: int, size: int, vector: Array, out: Array) -> float:
    """Multiply the diagonal block that starts at ``first`` into ``vector``; return the quadratic form."""
    for a in range(size):
        out[a] = 0.0
    form = 0.0
    for a in range(size):
        column, later, sums, value = band[first + a], vector[a:], out[a:], vector[a]
        total = column[0] * value
        for k in range(1, size - a):
            total += column[k] * later[k]
            sums[k] += column[k] * value
        out[a] += total
        form += out[a] * value
    return form


@vector_kernel
def invert_within_band(factored: Array, lengths: Array, inverse: Array, room: Array) -> None:
    """The entries of the inverse that lie inside the band, from the last column back."""
    for j in range(len(factored) - 1, -1, -1):
        size = lengths[j] - 1
        inverse[j, 0] = 1 / factored[j, 0] + block_product(inverse, j + 1, size, factored[j, 1:], room)
        for k in range(size):
            inverse[j, k + 1] = -room[k]
