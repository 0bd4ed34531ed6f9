"""Advances the soil columns: water, then heat, in steps that shorten when they must."""

from typing import NamedTuple

from talik.components.frozen_soil import heat, stefan, water
from talik.components.frozen_soil.fields import Fields
from talik.components.frozen_soil.fronts import thaw_and_frost_depth
from talik.components.frozen_soil.heat import evaluate_branch, set_conductances, solve_heat, surface_response
from talik.components.frozen_soil.memory import refresh_mixture
from talik.components.frozen_soil.physics import retention, unfrozen_limit
from talik.components.frozen_soil.profiles import Profiles, keep_column, load_column
from talik.components.frozen_soil.stefan import advance_stefan_depths
from talik.components.frozen_soil.water import solve_water
from talik.core.kernels import Indices, Record, Records, compiled, kernel
from talik.core.numerics import TRIDIAGONAL, ramp

LAYER_FIELDS = f"{water.LAYER_FIELDS} {heat.LAYER_FIELDS} {TRIDIAGONAL} roots lateral_inflow passed"
BOUNDARIES = ("drainage_factor", "surface_head", "bottom_head", "bottom_flux", "geothermal_flux", "bottom_temperature")
# What each column keeps: its settings, its forcing and its sums over an update.
COLUMN_FIELDS = (
    f"{' '.join(BOUNDARIES)} {stefan.COLUMN_FIELDS} wet_layers has_frost_suction max_substep pond supply "
    "supply_temperature boundary_temperature boundary_conductance surface_conductance bottom_source "
    "evaporation_demand transpiration_demand evaporation_rate transpiration_rate evaporated transpired "
    "conducted_rate risen_rate carried_rate conducted_heat risen_heat carried_heat retries failed"
)

_WARM_ROOTS = 4.0  # °C, below which roots take up less (a guess)
_SHORTEST_STEP = 1e-3  # s
# A step that changes a layer's water by more than this is repeated for accuracy, down to a minute.
_LARGEST_WATER_CHANGE = 0.1
_SHORTEST_ACCURATE_STEP = 60.0  # s
# So is one in which new ice cuts conductivity by this many powers of ten, in a layer whose flow it may choke:
# one that passes some water, and more than a small share of what it could.
_LARGEST_SEALING, _LEAST_FLUX, _CHOKED_SHARE = 0.02, 5e-8, 0.01


class Space(NamedTuple):
    """Working space for one column."""

    soil: Records  # its properties
    layers: Records  # LAYER_FIELDS, with a row more for the bottom face


@compiled
def start(cells: Indices, space: Space, fields: Fields, profiles: Profiles, columns: Records, span: float) -> None:
    """Fill every state and output from the temperature and head in `fields`."""
    soil, layers = space
    for node in cells:
        load_column(profiles, node, soil)
        for index in range(soil.size):
            layer = layers[index]
            layer.head, layer.temperature = fields.head[index, node], fields.temperature[index, node]
            layer.water = layer.new_water = retention(soil[index], layer.head)[0]
            layer.new_temperature = layer.temperature
            layer.is_frozen = (
                layer.temperature < 0.0 and unfrozen_limit(soil[index], layer.temperature)[0] < layer.water
            )
            evaluate_branch(soil[index], layer)
            layer.liquid, layer.enthalpy = layer.new_liquid, layer.new_enthalpy
            refresh_mixture(soil[index], layer.water, layer.liquid)
        set_conductances(soil, layers)
        _publish(fields, node, soil, layers, columns[node], span)
        keep_column(profiles, node, soil)


@compiled
def refresh(cells: Indices, space: Space, fields: Fields, profiles: Profiles) -> None:
    """Bring conductivity and impedance up to date with water and ice that were set from outside."""
    for node in cells:
        load_column(profiles, node, space.soil)
        for index in range(space.soil.size):
            refresh_mixture(space.soil[index], fields.water[index, node], fields.liquid[index, node])
        keep_column(profiles, node, space.soil)


@compiled
def advance(cells: Indices, space: Space, fields: Fields, profiles: Profiles, columns: Records, span: float) -> None:
    """Advance the cells by `span` seconds. A column that cannot be solved is marked `failed`."""
    soil, layers = space
    for node in cells:
        load_column(profiles, node, soil)
        _gather(fields, node, layers, columns[node], span)
        columns[node].failed = not _advance_column(soil, layers, columns[node], span)
        advance_stefan_depths(soil, layers, columns[node], span)
        _publish(fields, node, soil, layers, columns[node], span)
        keep_column(profiles, node, soil)


@compiled
def count_trouble(cells: Indices, columns: Records) -> tuple[float, int]:
    """All the retries so far, and the first cell that has failed or -1."""
    retries, failed = 0.0, -1
    for node in cells:
        retries += columns[node].retries
        if failed < 0 and columns[node].failed:
            failed = node
    return retries, failed


@kernel
def _advance_column(soil: Records, layers: Records, column: Record, span: float) -> bool:
    count = int(column.wet_layers)
    remaining, step = span, column.max_substep
    while remaining > 0.0:
        if step > 0.999 * remaining:
            step = remaining
        _set_sinks(soil, layers, count, column, step)
        if (
            solve_water(soil, layers, count, column, step)
            and _is_accurate(layers, count, step)
            and _solve_heat_after_water(soil, layers, count, column, step)
            and _ice_kept_pace(soil, layers, count, step)
        ):
            _accept(soil, layers, count, column, step)
            remaining -= step
            step = min(1.5 * step, column.max_substep)
        else:
            column.retries += 1
            step /= 3.0
            if step < _SHORTEST_STEP:
                return False
    return True


@kernel
def _set_sinks(soil: Records, layers: Records, count: int, column: Record, step: float) -> None:
    """Evaporation and roots take what they ask, as far as each layer's liquid allows."""
    column.transpiration_rate = 0.0
    for index in range(count):
        layer, properties = layers[index], soil[index]
        spare = 0.5 * max(0.0, layer.liquid - properties.air_dry_water) * properties.thickness / step
        taken = 0.0
        if column.transpiration_demand > 0.0 and layer.temperature > 0.0:
            ease = ramp(layer.liquid, properties.wilting_water, properties.stress_water)
            ease *= ramp(layer.temperature, 0.0, _WARM_ROOTS)
            taken = min(column.transpiration_demand * layer.roots * ease, spare)
            column.transpiration_rate += taken
        if index == 0:
            column.evaporation_rate = min(column.evaporation_demand, spare - taken)
            taken += column.evaporation_rate
        layer.sink = taken / properties.thickness - layer.lateral_inflow


@kernel
def _is_accurate(layers: Records, count: int, step: float) -> bool:
    if step > _SHORTEST_ACCURATE_STEP:
        for index in range(count):
            if abs(layers[index].new_water - layers[index].water) > _LARGEST_WATER_CHANGE:
                return False
    return True


@kernel
def _ice_kept_pace(soil: Records, layers: Records, count: int, step: float) -> bool:
    """Water moved through the ice of the step's start. Melt that freezes as it enters must not outrun that."""
    if step > 3.0 * _SHORTEST_ACCURATE_STEP:
        for index in range(count):
            layer = layers[index]
            if layer.flux > max(_LEAST_FLUX, _CHOKED_SHARE * layer.open_conductivity):
                frozen = (layer.new_water - layer.new_liquid) - (layer.water - layer.liquid)
                if soil[index].ice_impedance * frozen > _LARGEST_SEALING * soil[index].porosity:
                    return False
    return True


@kernel
def _solve_heat_after_water(soil: Records, layers: Records, count: int, column: Record, step: float) -> bool:
    """Below the soil, water content is fixed, and drainage carries its heat on down through the layers."""
    drainage = layers[count].flux
    for index in range(count, soil.size):
        layer = layers[index]
        layer.new_water, layer.new_head, layer.sink = layer.water, layer.head, 0.0
        layers[index + 1].flux = drainage
    return solve_heat(soil, layers, column, step)


@kernel
def _accept(soil: Records, layers: Records, count: int, column: Record, step: float) -> None:
    for index in range(layers.size - 1):
        layer = layers[index]
        layer.water, layer.head, layer.enthalpy = layer.new_water, layer.new_head, layer.new_enthalpy
        layer.temperature, layer.liquid = layer.new_temperature, layer.new_liquid
        refresh_mixture(soil[index], layer.water, layer.liquid)
    for index in range(count + 1):
        layers[index].passed += step * layers[index].flux
    column.pond += step * (column.supply - layers[0].flux)
    column.evaporated += step * column.evaporation_rate
    column.transpired += step * column.transpiration_rate
    column.conducted_heat += step * column.conducted_rate
    column.risen_heat += step * column.risen_rate
    column.carried_heat += step * column.carried_rate


@kernel
def _gather(fields: Fields, node: int, layers: Records, column: Record, span: float) -> None:
    for index in range(layers.size - 1):
        layer = layers[index]
        layer.water, layer.enthalpy = fields.water[index, node], fields.enthalpy[index, node]
        layer.temperature, layer.liquid = fields.temperature[index, node], fields.liquid[index, node]
        layer.head, layer.roots = fields.head[index, node], fields.root_fraction[index, node]
        layer.lateral_inflow, layer.passed = fields.lateral_inflow[index, node], 0.0
    layers[layers.size - 1].passed = 0.0
    # What the pond loses to the air is set aside first, so that the soil cannot take it as well.
    net_supply = fields.water_supply[node] - fields.pond_evaporation[node]
    column.pond = fields.ponded_head[node] + span * min(net_supply, 0.0)
    column.supply = max(net_supply, 0.0)
    column.supply_temperature = fields.supply_temperature[node]
    column.boundary_temperature = fields.boundary_temperature[node]
    column.boundary_conductance = fields.boundary_conductance[node]
    column.evaporation_demand = fields.evaporation_demand[node]
    column.transpiration_demand = fields.transpiration_demand[node]
    column.evaporated = column.transpired = column.conducted_heat = column.risen_heat = column.carried_heat = 0.0


@kernel
def _publish(fields: Fields, node: int, soil: Records, layers: Records, column: Record, span: float) -> None:
    count = int(column.wet_layers)
    for index in range(soil.size):
        layer = layers[index]
        fields.water[index, node], fields.enthalpy[index, node] = layer.water, layer.enthalpy
        fields.temperature[index, node], fields.head[index, node] = layer.temperature, layer.head
        fields.liquid[index, node], fields.ice[index, node] = layer.liquid, layer.water - layer.liquid
        if index < count:
            fields.impedance[index, node] = soil[index].impedance
            fields.percolation[index, node] = layers[index + 1].passed / span
    fields.infiltration[node] = layers[0].passed / span
    fields.drainage[node] = layers[count].passed / span
    fields.evaporation[node] = column.evaporated / span
    fields.transpiration[node] = column.transpired / span
    fields.ground_heat_flux[node] = column.conducted_heat / span
    fields.bottom_heat_flux[node] = column.risen_heat / span
    fields.stefan_frost_depth[node], fields.stefan_thaw_depth[node] = column.stefan_frost, column.stefan_thaw
    fields.carried_heat[node] = column.carried_heat / span
    fields.surface_saturation[node] = layers[0].liquid / soil[0].porosity
    fields.thaw_depth[node], fields.frost_depth[node] = thaw_and_frost_depth(soil, layers, count)
    fields.response_temperature[node], fields.response_conductance[node] = surface_response(soil, layers, span)
