"""The soil curves, remembered.

Most layers hardly change in an hour, and logarithms are most of the solver's cost. So each layer keeps
the last exact evaluation of each curve, and follows its tangent until it has moved too far.
"""

from talik.components.frozen_soil.physics import impedance, retention, thermal_conductivity, unfrozen_limit
from talik.core.kernels import Array, Record, kernel

# Kept beside a layer's properties. They start at zero, which no state is near.
FIELDS = (
    "known_head known_water known_capacity known_conductivity known_conductivity_slope "
    "known_temperature known_liquid known_liquid_slope mixed_water mixed_liquid half_resistance impedance"
)

# Tangents err by under 1e-6 of water content over this relative change of head or temperature.
_REACH = 1e-3
# Over this change of water or liquid content, thermal conductivity errs by under 0.1 % and impedance by 0.2 %.
_CONTENT_REACH = 3e-5


@kernel
def load(soil: Record, kept: Array) -> None:
    """Take up what a layer remembers, in the order of FIELDS."""
    soil.known_head, soil.known_water, soil.known_capacity = kept[0], kept[1], kept[2]
    soil.known_conductivity, soil.known_conductivity_slope = kept[3], kept[4]
    soil.known_temperature, soil.known_liquid, soil.known_liquid_slope = kept[5], kept[6], kept[7]
    soil.mixed_water, soil.mixed_liquid = kept[8], kept[9]
    soil.half_resistance, soil.impedance = kept[10], kept[11]


@kernel
def keep(soil: Record, kept: Array) -> None:
    """The reverse."""
    kept[0], kept[1], kept[2] = soil.known_head, soil.known_water, soil.known_capacity
    kept[3], kept[4] = soil.known_conductivity, soil.known_conductivity_slope
    kept[5], kept[6], kept[7] = soil.known_temperature, soil.known_liquid, soil.known_liquid_slope
    kept[8], kept[9] = soil.mixed_water, soil.mixed_liquid
    kept[10], kept[11] = soil.half_resistance, soil.impedance


@kernel
def recall_retention(soil: Record, head: float) -> tuple[float, float, float, float]:
    """As `retention`."""
    if head >= -soil.air_entry_head:
        return retention(soil, head)
    change = head - soil.known_head
    if not abs(change) < -_REACH * head:
        water, capacity, conductivity, slope = retention(soil, head)
        soil.known_water, soil.known_capacity = water, capacity
        soil.known_conductivity, soil.known_conductivity_slope = conductivity, slope
        soil.known_head, change = head, 0.0
    return (
        soil.known_water + soil.known_capacity * change,
        soil.known_capacity,
        soil.known_conductivity + soil.known_conductivity_slope * change,
        soil.known_conductivity_slope,
    )


@kernel
def recall_unfrozen_limit(soil: Record, temperature: float) -> tuple[float, float]:
    """As `unfrozen_limit`."""
    change = temperature - soil.known_temperature
    if not abs(change) < -_REACH * temperature:
        soil.known_liquid, soil.known_liquid_slope = unfrozen_limit(soil, temperature)
        soil.known_temperature, change = temperature, 0.0
    return soil.known_liquid + soil.known_liquid_slope * change, soil.known_liquid_slope


@kernel
def refresh_mixture(soil: Record, water: float, liquid: float) -> None:
    """Bring the layer's `half_resistance` to heat and its ice `impedance` up to date."""
    if not abs(water - soil.mixed_water) + abs(liquid - soil.mixed_liquid) < _CONTENT_REACH:
        soil.half_resistance = 0.5 * soil.thickness / thermal_conductivity(soil, water, liquid)
        soil.impedance = impedance(soil, water, liquid)
        soil.mixed_water, soil.mixed_liquid = water, liquid
