"""How large a run may be, and whether it fits in this machine's memory."""

import os
from contextlib import suppress
from pathlib import Path

from talik.core.errors import InputError

MOST_CELLS, MOST_LAYERS = 5_000_000, 5_000
# Bytes, and bytes for each layer. Their sum fits a default run of 100,000 cells; the split is from counting arrays.
_PER_NODE, _PER_CELL = (1_500, 290), (1_500, 130)


def require_room(cells: int, nodes: int, layers: int) -> None:
    """Stop before anything is allocated for a domain that is too large."""
    if layers > MOST_LAYERS:
        raise InputError(f"domain.layers: {layers:,} layers are more than the {MOST_LAYERS:,} allowed. Give fewer.")
    if cells > MOST_CELLS:
        raise InputError(f"domain.resolution: {cells:,} cells are more than the {MOST_CELLS:,} allowed. Raise it.")
    needed = sum(count * (fixed + layers * each) for count, (fixed, each) in ((nodes, _PER_NODE), (cells, _PER_CELL)))
    memory = _machine_memory()
    if needed > memory:
        raise InputError(
            f"domain.resolution: {cells:,} cells of {layers} layers need about {needed / 1e9:,.1f} GB, and this "
            f"machine has {memory / 1e9:,.1f}. Raise the resolution's number, or give fewer layers."
        )


def _machine_memory() -> float:
    """Bytes of physical memory, or a container's limit if that is less. Infinite where neither is known."""
    sizes = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(sizes)
