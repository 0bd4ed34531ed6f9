"""Chooses where to cut a basin, and which cells then belong to each sub-basin.

A cut is a node: the sub-basin is the cells that drain through its channel, less those above other cuts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from talik.core.domain import Domain
from talik.core.gauges import accumulate
from talik.core.kernels import Array, Indices

_LEAST_GAIN = 0.1  # a worker gets another sub-basin only if that brings it this much nearer its share
_MOST_PER_WORKER = 3
_GENTLEST_SLOPE = 1e-4
# A cut may miss its size by this share to halve the error in the slope by which its river leaves.
_PRICE_OF_SLOPE = 0.05
_PRICE_OF_NO_CONFLUENCE = 0.25  # and by this share to lie just above a confluence


@dataclass(frozen=True)
class Division:
    """A basin in sub-basins, which are numbered so that each comes after all that drain to it."""

    outlets: Indices  # the node by which each leaves; the last is the basin's outlet
    owner: Indices  # for each node, its sub-basin, or -1
    receiver: Indices  # as the domain's, but a cell without a channel drains to one of its own sub-basin

    def below(self, index: int) -> int | None:
        """The sub-basin that one drains to."""
        node = self.receiver[self.outlets[index]]
        return None if node < 0 else int(self.owner[node])

    def cells(self, index: int) -> Indices:
        """The nodes of one sub-basin."""
        return np.flatnonzero(self.owner == index)


def choose_cuts(domain: Domain, workers: int) -> list[int]:
    """Cuts that give each worker about as many cells, at confluences if they can. A small basin allows fewer."""
    reaches = domain.cells[(domain.stream_length[domain.cells] > 0.0) & (domain.cells != domain.outlet)]
    reaches = reaches[np.argsort(domain.drainage_area[reaches], kind="stable")]
    main = np.full(domain.node_count, -1)  # the largest reach that enters each cell
    main[domain.receiver[reaches]] = reaches
    is_alone = np.bincount(domain.receiver[reaches], minlength=domain.node_count)[domain.receiver[reaches]] == 1
    price = _PRICE_OF_SLOPE * _slope_error(domain, reaches, main) + _PRICE_OF_NO_CONFLUENCE * is_alone
    # An outlet takes its slope from the largest reach that enters it, which must so stay in the same sub-basin.
    is_open = reaches != main[domain.outlet]
    above = accumulate(np.where(domain.area > 0.0, 1.0, 0.0), domain.receiver, domain.drainage_area)
    cuts: list[int] = []
    for workers_left in range(workers, 1, -1):
        share = wanted = above[domain.outlet] / workers_left
        for _ in range(_MOST_PER_WORKER):
            misfit = np.abs(above[reaches] - wanted)
            helps = is_open & (wanted - misfit > _LEAST_GAIN * share)
            if not helps.any():
                break
            cut = int(reaches[np.argmin(np.where(helps, misfit / share + price, np.inf))])
            cuts.append(cut)
            wanted -= above[cut]
            _take_from_below(above, domain.receiver, cut)
            is_open &= _first_outlet(domain, cuts)[reaches] == domain.outlet
            if main[domain.receiver[cut]] == cut:
                is_open &= reaches != domain.receiver[cut]
    return cuts


def divide(domain: Domain, cuts: Sequence[int]) -> Division:
    """Give every cell to a sub-basin, such that water on it has a way to that sub-basin's river."""
    outlets = np.array([*sorted(cuts, key=lambda cut: (domain.drainage_area[cut], cut)), domain.outlet])
    number = np.full(domain.node_count, -1)
    number[outlets] = np.arange(outlets.size)
    by_river = number[_first_outlet(domain, cuts)]

    # Without a channel, a cell drains only through its faces. If none leads down within its sub-basin, it moves.
    dry = domain.cells[domain.stream_length[domain.cells] == 0.0]
    neighbours, descent = descents(domain, dry)
    owner, rows = by_river.copy(), np.arange(dry.size)
    while (stuck := ~((descent > 0.0) & (owner[neighbours] == owner[dry, None])).any(axis=1)).any():
        owner[dry[stuck]] = owner[neighbours[rows, descent.argmax(axis=1)][stuck]]
    steepest = neighbours[rows, np.where(owner[neighbours] == owner[dry, None], descent, 0.0).argmax(axis=1)]
    receiver, stream = domain.receiver.copy(), domain.stream_node[np.searchsorted(domain.cells, dry)]
    receiver[dry] = np.where(owner[dry] == by_river[dry], stream, steepest)
    return Division(outlets, owner, receiver)


def descents(domain: Domain, cells: Indices) -> tuple[Indices, Array]:
    """Each cell's four neighbours, and how far (m) each lies below it. That is zero for any but a lower cell."""
    neighbours = cells[:, None] + np.array([1, domain.shape[1], -1, -domain.shape[1]])
    descent = np.maximum(domain.elevation[cells, None] - domain.elevation[neighbours], 0.0)
    return neighbours, np.where(domain.area[neighbours] > 0.0, descent, 0.0)


def _slope_error(domain: Domain, reaches: Indices, main: Indices) -> Any:
    """In doublings: each reach's own slope against the one that it would drain by as an outlet."""
    slope = np.zeros(domain.node_count)
    fall = domain.bank_elevation[reaches] - domain.bank_elevation[domain.receiver[reaches]]
    slope[reaches] = fall / domain.reach_length[reaches]
    taken = np.where(main[reaches] >= 0, slope[main[reaches]], domain.slope[reaches])
    error = np.abs(np.log2(np.maximum(taken, _GENTLEST_SLOPE) / np.maximum(slope[reaches], _GENTLEST_SLOPE)))
    return error + 2.0 * (slope[reaches] < _GENTLEST_SLOPE)  # on level ground, the river below backs this one up


def _take_from_below(above: Array, receiver: Indices, cut: int) -> None:
    node = receiver[cut]
    while node >= 0:
        above[node] -= above[cut]
        node = receiver[node]


def _first_outlet(domain: Domain, cuts: Sequence[int]) -> Indices:
    """For each node, the first cut or outlet that its water meets, by strides that double."""
    target = np.where(domain.receiver < 0, np.arange(domain.node_count), domain.receiver)
    target[list(cuts)] = cuts
    while not np.array_equal(further := target[target], target):
        target = further
    return target
