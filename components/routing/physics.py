"""Flow resistance and channel geometry (DOCDM section 2.4.1 and supplement E)."""

from math import sqrt

import numpy as np

from talik.core.kernels import Array, kernel

_SQUARE_MILE = 1609.344**2  # m2
_FOOT = 0.3048  # m
# Below this slope flow is linear in it, which keeps the derivative finite in still water.
_LAMINAR_SLOPE = 1e-6


def bankfull_geometry(drainage_area: Array, factor: Array) -> tuple[Array, Array]:
    """Width and depth (m) of a channel that drains an area (m2): eq. E.1 to E.3, which are in feet."""
    discharge = factor * 27.1 * np.power(drainage_area / _SQUARE_MILE, 0.79)
    return _FOOT * 1.7 * discharge**0.54, _FOOT * 0.53 * discharge**0.3


@kernel
def conveyance(depth: float, width: float, roughness: float) -> tuple[float, float]:
    """Discharge at unit slope of a rectangular channel (eq. 20), and its slope against depth."""
    if depth <= 0.0:
        return 0.0, 0.0
    perimeter = width + 2.0 * depth
    per_depth = width * (width * depth / perimeter) ** (2.0 / 3.0) / roughness
    return per_depth * depth, per_depth * (5.0 / 3.0 - 4.0 / 3.0 * depth / perimeter)


@kernel
def root_of_slope(slope: float) -> tuple[float, float, float]:
    """The signed root of a friction slope, its derivative, and its ratio to the slope."""
    squares = slope * slope + _LAMINAR_SLOPE**2
    ratio = 1.0 / sqrt(sqrt(squares))
    return ratio * slope, ratio * (1.0 - 0.5 * slope * slope / squares), ratio


@kernel
def sheet_power(depth: float) -> float:
    """Manning's power of the depth over a sill."""
    return depth ** (5.0 / 3.0) if depth > 0.0 else 0.0


@kernel
def sheet_flow(depth: float, fall: float, capacity: float, backing: float) -> tuple[float, float]:
    """Manning's flow (m3 s-1) over a sill (eq. 17 and 18), and its slope against the giver's level.

    The flow q solves q = capacity sqrt(fall - backing q), where the capacity goes as `sheet_power`. What it adds
    to the receiver's level is taken off the fall, so two ponds level out and do not overshoot.
    """
    if depth <= 0.0 or fall <= 0.0:
        return 0.0, 0.0
    stiffness = capacity * backing
    root = sqrt(stiffness * stiffness + 4.0 * fall)
    flow = 2.0 * capacity * fall / (stiffness + root)
    return flow, (capacity + 10.0 / 3.0 * flow * flow / (capacity * depth)) / root
