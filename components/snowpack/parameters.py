"""Parameters of the snowpack."""

from talik.core.constants import DAY, HOUR
from talik.core.parameters import GUESS, Parameters, Spatial, option, parameter

_FSM = "FSM2 (Essery et al. 2025)"


class SnowpackParameters(Parameters):
    """The `snowpack` section."""

    fresh_albedo: Spatial = parameter(0.85, "1", (0.3, 1.0), "Albedo of new snow.", _FSM)
    old_albedo: Spatial = parameter(0.5, "1", (0.1, 1.0), "Albedo towards which snow ages.", _FSM)
    cold_ageing_time: Spatial = parameter(1000 * HOUR, "s", (HOUR, 1000 * DAY), "Ageing time of cold snow.", _FSM)
    melt_ageing_time: Spatial = parameter(100 * HOUR, "s", (HOUR, 1000 * DAY), "Ageing time of melting snow.", _FSM)
    refreshing_snowfall: Spatial = parameter(0.01, "m", (1e-4, 0.1), "Snowfall that renews the albedo.", _FSM)
    emissivity: Spatial = parameter(0.99, "1", (0.8, 1.0), "Longwave emissivity.", GUESS)
    roughness: Spatial = parameter(0.001, "m", (1e-5, 0.1), "Roughness length for momentum.", _FSM)
    richardson_limit: Spatial = parameter(
        0.07,
        "1",
        (0.0, 100.0),
        "Richardson number beyond which stable air mixes no less.",
        f"leaves 45 % of neutral exchange, as the limit on stability in {_FSM} does",
    )
    fresh_density: Spatial = parameter(100.0, "kg m-3", (30.0, 500.0), "Density of new snow.", _FSM)
    viscosity: Spatial = parameter(3.7e7, "Pa s", (1e5, 1e10), "Viscosity extrapolated to zero density.", _FSM)
    held_water: Spatial = parameter(0.03, "1", (0.0, 0.2), "Share of the pores that holds liquid.", _FSM)
    conductivity_factor: Spatial = parameter(1.0, "1", (0.1, 5.0), "Multiplies thermal conductivity.", "no change")
    full_cover_depth: Spatial = parameter(0.1, "m", (0.005, 2.0), "Depth below which melt bares ground.", _FSM)
    hoar_growth: Spatial = parameter(
        1e-3, "m", (1e-4, 1.0), "Growth of the grains that turns 63 % of snow to depth hoar; 1 m makes none.", GUESS
    )
    blowing_snow: bool = option(True, "Whether snow that the wind lifts sublimates.")
    fetch: Spatial = parameter(1500.0, "m", (1.0, 1e5), "Open distance over which snow blows.", "VIC 5, bare ground")
    wind_spread: Spatial = parameter(
        0.15, "1", (0.0, 1.0), "Scale of the wind's spread in a cell, over its mean.", GUESS
    )
    initial_water: Spatial = parameter(0.0, "m", (0.0, 20.0), "Snow water at first.", "no snow")
    water_after_spinup: Spatial | None = parameter(
        None, "m", (0.0, 20.0), "Snow water at `start`, in place of what the spin-up's own winter leaves.", "the site"
    )
    initial_density: Spatial = parameter(250.0, "kg m-3", (30.0, 900.0), "Density of that snow.", GUESS)
    initial_temperature: Spatial = parameter(-2.0, "degC", (-60.0, 0.0), "Temperature of that snow.", GUESS)
