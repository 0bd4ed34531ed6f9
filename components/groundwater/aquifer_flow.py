"""One implicit step of 3-D flow in the aquifer (NICE-SNOW eq. A10 and A17), by a sparse solve.

Arrays are (layer, cell). The unknown is the column of water pressure over each layer's base. Every flow
is linear in it once it is known which layers are full and which drains run, so those are found by
iteration. Flow down the slope of a layer goes by the giver's own column, which so stays positive.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from talik.core.domain import Domain
from talik.core.kernels import Array, Indices, Records, compiled

_ITERATIONS = 40
_TINY = np.finfo(float).tiny
_SWEEPS, _ROUND_OFF = 40, 4e-16
_MARGIN = 1e-9  # m; a column this near a threshold stays on its side
_SPRING_LEAKANCE = 1e-5  # s-1; holds the water table within centimetres of the ground


@dataclass(frozen=True)
class Flows:
    """The outcome of a step, in m3 s-1 but for the columns."""

    column: Array  # m
    links: Array  # from each giver to its taker; negative the other way
    discharge: Array  # to the river and by springs


def solve_sparse(diagonal: Array, giver: Indices, taker: Indices, forward: Array, back: Array, right: Array) -> Array:
    """Solve a balance in which each link carries `forward` x[giver] - `back` x[taker]."""
    if giver.size == 0:
        return (right.T / diagonal).T
    own = np.arange(diagonal.size)
    total = diagonal + np.bincount(giver, forward, own.size) + np.bincount(taker, back, own.size)
    sides = np.ascontiguousarray(right.T).reshape(-1, own.size)
    solved = sides / total
    if _relax(total, giver, taker, forward, back, sides, solved, np.empty(own.size)):
        return solved.reshape(right.shape[::-1]).T
    places = np.concatenate([own, taker, giver]), np.concatenate([own, giver, taker])
    matrix = sparse.csc_matrix((np.concatenate([total, -forward, -back]), places))
    # The diagonal dominates each column, so no pivoting is needed, and without it signs are kept exactly.
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}).solve(right)


@compiled
def _relax(
    total: Array,
    giver: Indices,
    taker: Indices,
    forward: Array,
    back: Array,
    sides: Array,
    solved: Array,
    gained: Array,
) -> bool:
    """Jacobi's iteration, to round-off. It is quick where a cell stores far more than it passes on. False elsewhere."""
    for side in range(sides.shape[0]):
        values, is_settled = solved[side], False
        for _ in range(_SWEEPS):
            for place in range(values.size):
                gained[place] = 0.0
            for link in range(giver.size):
                gained[taker[link]] += forward[link] * values[giver[link]]
                gained[giver[link]] += back[link] * values[taker[link]]
            is_settled = True
            for place in range(values.size):
                value = (sides[side, place] + gained[place]) / total[place]
                is_settled &= abs(value - values[place]) <= _ROUND_OFF * abs(value)
                values[place] = value
            if is_settled:
                break
        if not is_settled:
            return False
    return True


def _in_series(first: Array, second: Array) -> Array:
    return first * second / np.maximum(first + second, _TINY)


class AquiferFlow:
    """The geometry and properties of the aquifer. It holds no state."""

    def __init__(self, domain: Domain, layers: Records, settings: Records) -> None:
        cells, self.thickness = domain.cells, layers["thickness"]
        self.area, self.base_depth = domain.area[cells], np.cumsum(self.thickness, axis=0)
        self._yield, self._elasticity = layers["specific_yield"], layers["specific_storage"] * self.thickness
        # The top layer holds the water table however high it stands.
        self._ceiling = np.vstack([np.full(cells.size, np.inf), self.thickness[1:]])
        self._height, self._bed_thickness = domain.hillslopes.height[cells], settings["bed_thickness"]
        self._bed = settings["bed_conductance"] * domain.stream_length[cells]
        self._bank = layers["conductivity"] * domain.hillslopes.darcy.bank[cells]

        half = 0.5 * self.thickness * layers["anisotropy"] / layers["conductivity"]
        self._vertical = (self.area / (half[:-1] + half[1:])).ravel()
        self._cover = np.cumsum(2.0 * half, axis=0) - half - half[0]  # resistance (s) up to the top layer
        index = np.arange(self.thickness.size).reshape(self.thickness.shape)
        upper, lower, descent = _faces(domain)
        width = np.where(descent > 0.0, domain.hillslopes.darcy.face[cells[upper]], 1.0)
        conductivity = 2.0 * _in_series(layers["conductivity"][:, upper], layers["conductivity"][:, lower])
        self._face, self._descent = (width * conductivity).ravel(), np.tile(descent, index.shape[0])
        self.giver = np.concatenate([index[:, upper].ravel(), index[:-1].ravel()])
        self.taker = np.concatenate([index[:, lower].ravel(), index[1:].ravel()])

    def water(self, column: Array) -> Array:
        """Drainable water (m) under these columns."""
        saturated = np.minimum(column, self._ceiling)
        return self._yield * saturated + self._elasticity * (column - saturated)

    def water_table(self, column: Array) -> Array:
        """Its depth (m): in the deepest layer that is not full. Water perched higher up is left out."""
        deepest = column.shape[0] - 1 - np.argmax((column < self._ceiling)[::-1], axis=0)
        return (self.base_depth - column)[deepest, np.arange(self.area.size)]

    def leakage_demand(self, column: Array, stage: Array, river_depth: Array, span: float) -> Array:
        """What a river above the water table would lose (m s-1). A table below the bed draws no more."""
        fall = np.clip(stage - self._height + self.water_table(column), 0.0, river_depth + self._bed_thickness)
        conductance = _in_series(self._bed, (self._bank * self.thickness).sum(axis=0)) / self.area
        return fall * conductance / (1.0 + conductance * span / self._yield[0])

    def solve(self, water: Array, column: Array, stage: Array, span: float) -> Flows | int:
        """Drain this water for `span` seconds, with the saturated thickness of `column`. Or a cell that failed."""
        river, river_level = self._river(column, stage)
        spring, ground = np.zeros(column.shape), self.thickness
        spring[0] = _SPRING_LEAKANCE * self.area
        thresholds, mean = np.array([self._ceiling, river_level, ground]), self._face_thickness(column)
        is_above, conductances = column > thresholds, np.array([river, spring])
        for _ in range(_ITERATIONS):
            is_full, drains = is_above[0], conductances * is_above[1:]
            storage = np.where(is_full, self._elasticity, self._yield)
            kept = np.where(is_full, (self._yield - self._elasticity) * self.thickness, 0.0)
            forward, back, fixed = self._links(is_full.ravel(), mean)
            right = ((water - kept) * self.area / span + (drains * thresholds[1:]).sum(axis=0)).ravel()
            right += np.bincount(self.taker, fixed, right.size) - np.bincount(self.giver, fixed, right.size)
            diagonal = (storage * self.area / span + drains.sum(axis=0)).ravel()
            solved = solve_sparse(diagonal, self.giver, self.taker, forward, back, right)
            excess = solved.reshape(column.shape) - thresholds
            has_crossed = np.where(is_above, excess < -_MARGIN, excess > _MARGIN)
            has_crossed[1:] &= conductances > 0.0
            if not has_crossed.any():
                if not solved.min() >= 0.0:
                    return int(np.argmin(solved)) % self.area.size
                links = forward * solved[self.giver] - back * solved[self.taker] + fixed
                return Flows(solved.reshape(column.shape), links, (drains * np.maximum(excess[1:], 0.0)).sum(axis=0))
            is_above ^= has_crossed
        return int(np.argmax(has_crossed)) % self.area.size

    def _face_thickness(self, column: Array) -> Array:
        """The mean of both sides, less what the step in the base explains, so that a level table stays still."""
        saturated, faces = np.minimum(column, self._ceiling).ravel(), slice(self._face.size)
        upper = saturated[self.giver[faces]]
        gain = saturated[self.taker[faces]] - upper
        return upper + 0.5 * (gain - np.minimum(np.maximum(gain, 0.0), self._descent))

    def _links(self, is_full: Any, mean: Array) -> tuple[Array, Array, Array]:
        """Each link's flow as forward x giver - back x taker + fixed. Water falls freely into a layer with room."""
        upper, lower = self.giver[: self._face.size], self.taker[self._face.size :]
        thickness, downhill = self.thickness.ravel(), self._face * self._descent
        resisted = self._vertical * is_full[lower]
        return (
            np.concatenate([self._face * mean + downhill * ~is_full[upper], self._vertical]),
            np.concatenate([self._face * mean, resisted]),
            np.concatenate([downhill * thickness[upper] * is_full[upper], resisted * thickness[lower]]),
        )

    def _river(self, column: Array, stage: Array) -> tuple[Array, Array]:
        """Each layer's conductance to the river through hillslope, cover and bed, and the column that it holds back."""
        level, saturated = self.base_depth - self._height + stage, np.minimum(column, self._ceiling)
        hillslope = self._bank * saturated
        hillslope /= 1.0 + hillslope * self._cover * (level > self.thickness) / self.area
        through_bed = self._bed / np.maximum(self._bed + hillslope.sum(axis=0), _TINY)
        # Where the base lies above the river, the fall to it is lagged in place of the thickness.
        conductance = np.where(level < 0.0, self._bank * (column - level), hillslope)
        conductance *= np.where((level < 0.0) & (column > saturated), self.thickness / np.maximum(column, _MARGIN), 1.0)
        return conductance * through_bed, np.maximum(level, 0.0)


def _faces(domain: Domain) -> tuple[Indices, Indices, Array]:
    """For each face between cells, the higher cell, the lower and the difference in height."""
    cells = domain.cells
    first, second = np.tile(cells, 2), np.concatenate([cells + 1, cells + domain.shape[1]])
    first, second = first[domain.area[second] > 0.0], second[domain.area[second] > 0.0]
    descent = domain.elevation[first] - domain.elevation[second]
    upper, lower = np.where(descent >= 0.0, (first, second), (second, first))
    return np.searchsorted(cells, upper), np.searchsorted(cells, lower), np.abs(descent)
