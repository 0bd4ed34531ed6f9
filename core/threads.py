"""Shares cells among threads. Results do not depend on how many there are.

Kernels release the interpreter's lock and run on plain threads. Numba's own parallel loops take twice
as long to compile, and their spinning threads slow every other run on the machine.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import cache
from typing import Any

import numba

from talik.core.kernels import Indices, machine_code

# Waking a thread takes about this many seconds, so no batch is less work.
_SHORTEST_BATCH = 1e-4


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process: a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(max(1, numba.config.NUMBA_NUM_THREADS - 1), thread_name_prefix="talik")


class Team:
    """Runs `function(items, [workspace,] *arguments)` on batches of the items, at most NUMBA_NUM_THREADS at once."""

    def __init__(self, items: Indices, cost: float, workspace: Any = None) -> None:
        """`cost` is roughly the seconds for one item. Each thread gets its own copy of `workspace`."""
        batches = min(int(items.size * cost / _SHORTEST_BATCH), items.size)
        threads = max(1, min(numba.config.NUMBA_NUM_THREADS, batches // 2))
        # Neighbours stay together, or threads would fight over the cache lines between them. Each thread takes
        # the next batch when it is free, because costly cells (thawing, flooded) lie next to each other.
        self._batches = _ever_shorter(items, threads, items.size // batches) if threads > 1 else [items]
        self._workspaces = [() if workspace is None else (deepcopy(workspace),) for _ in range(threads)]
        self._first = (self._batches[0], *self._workspaces[0])
        self._code: dict[Callable[..., None], Callable[..., None]] = {}

    def run(self, function: Callable[..., None], *arguments: Any) -> None:
        """Return when every batch is done. The arguments must have the same types at every call."""
        if (code := self._code.get(function)) is None:
            code = self._code[function] = machine_code(function, *self._first, *arguments)
        if len(self._workspaces) == 1:
            code(*self._first + arguments)
        else:
            self._share(code, arguments)

    def _share(self, code: Callable[..., None], arguments: tuple[Any, ...]) -> None:
        waiting = iter(self._batches)

        def work(workspace: tuple[Any, ...]) -> None:
            for batch in waiting:
                code(batch, *workspace, *arguments)

        others = [_pool(os.getpid()).submit(work, workspace) for workspace in self._workspaces[1:]]
        try:
            work(self._workspaces[0])
        finally:
            for other in others:
                other.result()


def _ever_shorter(items: Indices, threads: int, shortest: int) -> list[Indices]:
    """Long batches first and short ones last, so that the threads end together."""
    batches = []
    while items.size:
        length = max(shortest, items.size // (2 * threads))
        batches.append(items[:length])
        items = items[length:]
    return batches
