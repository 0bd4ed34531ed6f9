"""Weighted sums of many arrays in one compiled call, for what is summed every hour."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from talik.core.kernels import Array, Indices, compiled_sum, machine_code

# An array that stays where it is, or a function that gives the present values of one that may not.
Source = Array | Callable[[], Array]


class Tally:
    """Keeps a running sum for each term. Values under a weight of zero are skipped, even NaN."""

    def __init__(self, terms: Sequence[tuple[Source, Array]], factor: float = 1.0) -> None:
        self._sums = np.zeros((2, len(terms)))
        self.net, self.gross = self._sums
        self._copied: list[tuple[Array, Callable[[], Array]]] = []
        self._pairs = [(self._fix(source, weights), np.ascontiguousarray(weights, float)) for source, weights in terms]
        # Numba takes a microsecond to unpack each array, so it is handed their addresses. `_pairs` keeps them alive.
        table = [(values.ctypes.data, weights.ctypes.data, weights.size) for values, weights in self._pairs]
        self._table = np.array(table, dtype=np.int64).reshape(-1, 3)
        self._sum = partial(machine_code(_add, self._table, self._sums, factor), self._table, self._sums, factor)
        # Adds each term's sum, times `factor`, to `net` and its size to `gross`. Returns the total that was added.
        self.add: Callable[[], float] = self._copy_and_sum if self._copied else self._sum

    def _copy_and_sum(self) -> float:
        for buffer, read in self._copied:
            buffer[:] = read()
        return self._sum()

    def _fix(self, source: Source, weights: Array) -> Array:
        if callable(source):
            self._copied.append((np.zeros(weights.size), source))
            return self._copied[-1][0]
        if not (source.dtype == np.float64 and source.flags.c_contiguous and source.size == weights.size):
            raise ValueError("A tally takes whole arrays of floats, each as long as its weights.")
        return source


@intrinsic
def _pointer(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.float64)(address), generate


@compiled_sum
def _add(table: Indices, sums: Array, factor: float) -> float:
    everything = 0.0
    for term in range(table.shape[0]):
        values, weights, total = _pointer(table[term, 0]), _pointer(table[term, 1]), 0.0
        for index in range(table[term, 2]):
            product = values[index] * weights[index]
            total += product if weights[index] != 0.0 else 0.0
        sums[0, term] += factor * total
        sums[1, term] += abs(factor * total)
        everything += factor * total
    return everything
