"""One implicit step of heat flow with freezing, in enthalpy form.

Enthalpy has a kink where freezing begins, across which plain Newton cycles. So the iteration is
nested: each layer is held on its frozen or its thawed branch until Newton converges, and only then
may change sides. Enthalpy is updated from the converged fluxes, so the balance closes.
"""

from math import isnan

from talik.components.frozen_soil.memory import recall_unfrozen_limit
from talik.components.frozen_soil.physics import (
    enthalpy,
    freezing_point,
    heat_capacity,
    melting_heat,
    moss_resistance,
    unfrozen_limit,
)
from talik.core.constants import WATER_HEAT_CAPACITY
from talik.core.kernels import Record, Records, kernel
from talik.core.numerics import in_series, solve_tridiagonal

LAYER_FIELDS = (
    "enthalpy temperature liquid new_enthalpy new_temperature new_liquid liquid_slope is_frozen "
    "apparent_capacity conductance heat_flux heat_by_above heat_by_below"
)

_TOLERANCE = 1e-3  # K
_ITERATIONS = 60


@kernel
def solve_heat(soil: Records, layers: Records, column: Record, step: float) -> bool:
    """Set `new_enthalpy`, `new_temperature` and `new_liquid` after the water step. False if it fails."""
    count = soil.size
    set_conductances(soil, layers)
    _set_face_coefficients(soil, layers, column)
    for index in range(count):
        layer = layers[index]
        layer.new_temperature, layer.is_frozen = layer.temperature, layer.liquid < layer.water
    for iteration in range(_ITERATIONS):
        for index in range(count):
            evaluate_branch(soil[index], layers[index])
        _set_fluxes(layers, count, column)
        # One solve is always made, or slow changes at depth would wait for the tolerance.
        if _assemble(soil, layers, step) and iteration > 0:
            if _change_sides(soil, layers):
                continue
            _conclude(soil, layers, column, step)
            return True
        solve_tridiagonal(layers, count)
        for index in range(count):
            _move_temperature(soil[index], layers[index])
    return False


@kernel
def set_conductances(soil: Records, layers: Records) -> None:
    """The conductance from each layer's centre to the centre above it, or through the moss to the surface."""
    above = moss_resistance(soil[0].moss_thickness, layers[0].head - 0.5 * soil[0].thickness)
    for index in range(soil.size):
        layers[index].conductance, above = 1.0 / (above + soil[index].half_resistance), soil[index].half_resistance


@kernel
def evaluate_branch(soil: Record, layer: Record) -> None:
    """Liquid, enthalpy and its slope at `new_temperature`. The frozen branch runs on as a straight line."""
    water, temperature = layer.new_water, layer.new_temperature
    liquid, slope = water, 0.0
    if layer.is_frozen:
        if temperature < 0.0:
            liquid, slope = recall_unfrozen_limit(soil, temperature)
        if liquid >= water:
            onset = freezing_point(soil, water)
            slope = unfrozen_limit(soil, onset)[1]
            liquid = water + slope * (temperature - onset)
    layer.new_liquid, layer.liquid_slope = liquid, slope
    layer.new_enthalpy = enthalpy(soil, water, liquid, temperature)
    layer.apparent_capacity = heat_capacity(soil, water, liquid) + melting_heat(soil, temperature) * slope


@kernel
def surface_response(soil: Records, layers: Records, step: float) -> tuple[float, float]:
    """The temperature and conductance that stand for the whole column over the next step.

    The surface above can then solve its own balance as if it were solved together with the soil.
    """
    conductance, heat = 0.0, 0.0  # the second is their product
    for index in range(soil.size - 1, -1, -1):
        layer = layers[index]
        storage = layer.apparent_capacity * soil[index].thickness / step
        passed = layer.conductance / (storage + layer.conductance + conductance)
        conductance, heat = passed * (storage + conductance), passed * (storage * layer.temperature + heat)
    return heat / conductance, conductance


@kernel
def _set_face_coefficients(soil: Records, layers: Records, column: Record) -> None:
    """Heat down through a face is linear in the temperatures beside it. Water carries that of its source."""
    column.surface_conductance = in_series(column.boundary_conductance, layers[0].conductance)
    for index in range(soil.size):
        layer = layers[index]
        conductance = column.surface_conductance if index == 0 else layer.conductance
        layer.heat_by_above = conductance + WATER_HEAT_CAPACITY * max(layer.flux, 0.0)
        layer.heat_by_below = -conductance + WATER_HEAT_CAPACITY * min(layer.flux, 0.0)
    # Water that rises through the bottom is as warm as the layer that it enters.
    base, is_held = layers[soil.size], not isnan(column.bottom_temperature)
    base.conductance = 1.0 / soil[soil.size - 1].half_resistance if is_held else 0.0
    base.heat_by_above, base.heat_by_below = base.conductance + WATER_HEAT_CAPACITY * base.flux, 0.0
    column.bottom_source = base.conductance * column.bottom_temperature if is_held else column.geothermal_flux


@kernel
def _set_fluxes(layers: Records, count: int, column: Record) -> None:
    top, base = layers[0], layers[count]
    top.heat_flux = (
        column.surface_conductance * column.boundary_temperature
        + WATER_HEAT_CAPACITY * max(top.flux, 0.0) * column.supply_temperature
        + top.heat_by_below * top.new_temperature
    )
    for index in range(1, count):
        layer = layers[index]
        layer.heat_flux = (
            layer.heat_by_above * layers[index - 1].new_temperature + layer.heat_by_below * layer.new_temperature
        )
    base.heat_flux = base.heat_by_above * layers[count - 1].new_temperature - column.bottom_source


@kernel
def _heating(soil: Record, layer: Record, below: Record) -> float:
    """Net gain (W m-3). Water that leaves or enters sideways, or by roots, has the layer's temperature."""
    return (layer.heat_flux - below.heat_flux) / soil.thickness - (
        WATER_HEAT_CAPACITY * layer.sink * layer.new_temperature
    )


@kernel
def _assemble(soil: Records, layers: Records, step: float) -> bool:
    """Fill Newton's system. True if every layer is already in balance."""
    converged = True
    for index in range(soil.size):
        layer, below = layers[index], layers[index + 1]
        scale = step / soil[index].thickness
        layer.right = layer.enthalpy - layer.new_enthalpy + step * _heating(soil[index], layer, below)
        layer.lower = -scale * layer.heat_by_above
        layer.upper = scale * below.heat_by_below
        layer.diagonal = (
            layer.apparent_capacity
            + scale * (below.heat_by_above - layer.heat_by_below)
            + step * WATER_HEAT_CAPACITY * layer.sink
        )
        if not abs(layer.right) < _TOLERANCE * heat_capacity(soil[index], layer.new_water, layer.new_water):
            converged = False
    return converged


@kernel
def _move_temperature(soil: Record, layer: Record) -> None:
    """Take Newton's step in temperature or in liquid content, whichever moves the temperature less."""
    change = layer.right
    if layer.is_frozen and abs(change) > 0.2 * abs(layer.new_temperature):
        liquid = layer.new_liquid + layer.liquid_slope * change
        floor = soil.residual_water if soil.freezes_by_retention else 0.0
        if min(liquid, layer.new_liquid) < layer.new_water:
            liquid = max(liquid, floor + 0.1 * (layer.new_liquid - floor))
            by_content = freezing_point(soil, min(liquid, layer.new_water)) - layer.new_temperature
            if liquid > layer.new_water:  # on along the straight line
                onset = layer.new_temperature + by_content
                by_content += (liquid - layer.new_water) / unfrozen_limit(soil, onset)[1]
            if abs(by_content) < abs(change):
                change = by_content
    layer.new_temperature += change


@kernel
def _change_sides(soil: Records, layers: Records) -> bool:
    """Move each layer that has left its branch to the other. True if any moved."""
    changed = False
    for index in range(soil.size):
        layer = layers[index]
        if layer.is_frozen:
            if layer.new_liquid > layer.new_water:
                layer.is_frozen, changed = False, True
        elif layer.new_temperature < 0.0:
            onset = freezing_point(soil[index], layer.new_water)
            if layer.new_temperature < onset - _TOLERANCE:  # the margin stops a layer on the kink from cycling
                layer.is_frozen, layer.new_temperature, changed = True, onset, True
    return changed


@kernel
def _conclude(soil: Records, layers: Records, column: Record, step: float) -> None:
    """Update enthalpy from the fluxes, and note the heat that crossed the column's boundaries."""
    conducted = column.surface_conductance * (column.boundary_temperature - layers[0].new_temperature)
    base = layers[soil.size]
    risen = column.bottom_source - base.conductance * layers[soil.size - 1].new_temperature
    carried = layers[0].heat_flux - conducted - base.heat_flux - risen
    for index in range(soil.size):
        layer = layers[index]
        layer.new_enthalpy = layer.enthalpy + step * _heating(soil[index], layer, layers[index + 1])
        carried -= WATER_HEAT_CAPACITY * layer.sink * layer.new_temperature * soil[index].thickness
    column.conducted_rate, column.risen_rate, column.carried_rate = conducted, risen, carried
