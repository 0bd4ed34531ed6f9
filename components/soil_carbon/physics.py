"""Rates of DOC production, sorption and transfer (DOCDM sections 2.3 and 2.4.3)."""

from math import exp, sqrt

from talik.core.constants import GRAVITY, WATER_DENSITY
from talik.core.kernels import Record, kernel
from talik.core.numerics import ramp

_REFERENCE_TEMPERATURE = 20.0  # °C
_VISCOSITY = 1.5e-3  # Pa s, of water near 5 °C
_MINERAL_OVER_PEAT = 16.0  # in bulk density: silt loam over fibric peat


@kernel
def warmth(temperature: float, log_q10: float) -> float:
    """A rate relative to that at 20 °C (eq. 10 and 14)."""
    return exp(0.1 * log_q10 * (temperature - _REFERENCE_TEMPERATURE))


@kernel
def production(given: Record, relative_roots: float, organic: float, unfrozen: float, saturation: float) -> float:
    """DOC made at 20 °C (kg m-3 s-1): eq. 10 and 11, and supplement C."""
    by_material = organic + (1.0 - organic) * given.mineral_production
    by_oxygen = 1.0 - (1.0 - given.anoxic_production) * ramp(saturation, given.anoxic_saturation, 1.0)
    by_frost = unfrozen + (1.0 - unfrozen) * given.frozen_production
    return given.production_rate * given.peat_density * relative_roots * by_material * by_oxygen * by_frost


@kernel
def sorption_sites(given: Record, bulk_density: float, organic: float) -> float:
    """Sorbed carbon over its concentration. In a layer that is partly peat, nearly all the mass is mineral."""
    by_mass = organic / (organic + _MINERAL_OVER_PEAT * (1.0 - organic))
    return bulk_density * (given.mineral_partition + by_mass * (given.organic_partition - given.mineral_partition))


@kernel
def sorption_rate(given: Record, water_flux: float, saturated_conductivity: float) -> float:
    """Rate (s-1) of exchange with the slow sites, eq. 13c."""
    if water_flux >= saturated_conductivity:
        return given.sorption_rate
    return given.sorption_rate * water_flux / saturated_conductivity


@kernel
def mixing_velocity(given: Record, water_flux: float, liquid: float, organic: float, spacing: float) -> float:
    """Exchange (m s-1) across a face on top of upwind advection, eq. 15b.

    Upwinding already disperses by half the flux, so that much is taken off. The scheme is then
    central where that is safe, and bounded everywhere (Patankar's hybrid scheme).
    """
    dispersivity = organic * given.organic_dispersivity + (1.0 - organic) * given.dispersivity
    speed = abs(water_flux)
    return max(0.0, (liquid * given.diffusivity + dispersivity * speed) / spacing - 0.5 * speed)


@kernel
def film_velocity(diffusivity: float, roughness: float, depth: float, slope: float) -> float:
    """Transfer (m s-1) between the soil solution and overland flow, eq. 24."""
    return diffusivity * roughness * depth ** (1.0 / 3.0) * sqrt(slope) * WATER_DENSITY * GRAVITY / _VISCOSITY
