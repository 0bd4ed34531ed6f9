"""A sub-basin as a Domain of its own, on the smallest raster that holds it."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from talik.core.cutting import Division, descents
from talik.core.domain import Domain
from talik.core.hillslopes import Exits, Hillslopes
from talik.core.kernels import Array, Indices

_LEAST_SLOPE = 0.005  # as when the ways out were sized


@dataclass(frozen=True)
class Window:
    """Where a sub-basin lies in the basin's raster."""

    corner: tuple[int, int]  # row and column of its first node
    shape: tuple[int, int]
    cells: Indices  # its cells as nodes of the basin
    own_cells: Indices  # the same as nodes of its own raster

    @property
    def node_count(self) -> int:
        """Nodes in its raster, active or not."""
        return self.shape[0] * self.shape[1]


def frame(domain: Domain, cells: Indices) -> Window:
    """The window around these cells, with a ring of inactive nodes."""
    rows, columns = np.divmod(cells, domain.shape[1])
    corner = int(rows.min()) - 1, int(columns.min()) - 1
    shape = int(rows.max()) + 2 - corner[0], int(columns.max()) + 2 - corner[1]
    return Window(corner, shape, cells, (rows - corner[0]) * shape[1] + columns - corner[1])


def crop(domain: Domain, division: Division, index: int) -> Domain:
    """One sub-basin. Its rivers keep the drainage area of the whole, and its sun the place of the whole."""
    window = frame(domain, division.cells(index))
    own_node = np.full(domain.node_count + 1, -1, dtype=np.int64)  # the extra place serves node -1
    own_node[window.cells] = window.own_cells

    def cut_out(values: Any, empty: float = 0.0) -> Any:
        part = np.full((window.node_count, *values.shape[1:]), empty, dtype=values.dtype)
        part[window.own_cells] = values[window.cells]
        return part

    def arrays_of(record: Any, *others: str) -> dict[str, Any]:
        named = {each.name: getattr(record, each.name) for each in fields(record) if each.name not in others}
        return {name: cut_out(values) for name, values in named.items() if isinstance(values, np.ndarray)}

    darcy, sheet = (Exits(**arrays_of(exits)) for exits in _exits_within(domain, division.owner, window.cells))
    pixels, is_inside = domain.pixels, own_node[domain.pixels.node] >= 0
    return replace(
        domain,
        shape=window.shape,
        origin=(float(domain.y[window.corner[0]]), float(domain.x[window.corner[1]])),
        pixels=replace(pixels, x=pixels.x[is_inside], y=pixels.y[is_inside], node=own_node[pixels.node[is_inside]]),
        cover_fractions=np.ascontiguousarray(cut_out(domain.cover_fractions.T).T),
        receiver=cut_out(own_node[division.receiver], -1),
        hillslopes=Hillslopes(darcy=darcy, sheet=sheet, **arrays_of(domain.hillslopes)),
        gauges=tuple(
            replace(each, node=int(own_node[each.node])) for each in domain.gauges if own_node[each.node] >= 0
        ),
        **arrays_of(domain, "layer_thickness", "cover_fractions", "receiver"),
    )


def _exits_within(domain: Domain, owner: Indices, cells: Indices) -> list[Exits]:
    """Faces that lead out of a sub-basin close. Each cell's other ways out widen, so that it drains as fast.

    What would have crossed goes to the cell's own channel, or without one to its other lower neighbours.
    """
    slopes, has_channel = domain.hillslopes, domain.stream_length[cells] > 0.0
    neighbours, descent = descents(domain, cells)
    is_closed = owner[neighbours] != owner[cells, None]
    height = np.maximum(slopes.height, 0.5 * _LEAST_SLOPE * slopes.length)[cells]
    to_bank = np.maximum((domain.elevation - domain.bank_elevation)[cells], height)
    widened = []
    for exits, power, fall in ((slopes.darcy, 1.0, height), (slopes.sheet, 0.5, to_bank)):
        pull: Array = np.where(descent > 0.0, np.maximum(descent, _LEAST_SLOPE * domain.spacing) ** power, 0.0)
        lost, kept = (pull * is_closed).sum(axis=1), (pull * ~is_closed).sum(axis=1)
        face, bank = exits.face.copy(), exits.bank.copy()
        bank[cells] += np.divide(face[cells] * lost, fall**power, out=np.zeros(cells.size), where=has_channel)
        face[cells] *= 1.0 + np.divide(lost, kept, out=np.zeros(cells.size), where=~has_channel)
        widened.append(Exits(face, bank))
    return widened
