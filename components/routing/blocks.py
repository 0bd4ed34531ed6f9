"""Splits a large tree of channels into blocks that are solved one after another.

Solved whole, every reach would repeat each iteration and each short step that any one of them needs. On level reaches
that makes the cost grow as the square of their number.
"""

import numpy as np
from numpy.typing import NDArray

from talik.core.kernels import Indices

_SMALLEST_SPLIT, _SMALLEST_BLOCK = 2000, 100  # reaches


def split_into_blocks(below: Indices, is_steep: NDArray[np.bool_]) -> tuple[Indices, Indices, Indices]:
    """Cut only under reaches so steep that the level below them hardly matters. Reaches run from the headwaters down.

    Returns each reach's next one within its block or -1, the reaches block by block, and where each block starts.
    """
    joined, sizes = below.copy(), np.ones(below.size, dtype=np.int64)
    for reach in np.flatnonzero(below >= 0) if below.size >= _SMALLEST_SPLIT else ():
        if is_steep[reach] and sizes[reach] >= _SMALLEST_BLOCK:
            joined[reach] = -1
        else:
            sizes[below[reach]] += sizes[reach]
    last = np.where(joined < 0, np.arange(below.size), joined)
    while (last[last] != last).any():
        last = last[last]
    in_blocks = np.argsort(last, kind="stable").astype(np.int64)
    return joined, in_blocks, np.flatnonzero(np.diff(last[in_blocks], prepend=-1, append=-1)).astype(np.int64)
