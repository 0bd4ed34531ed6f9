"""The variables of surface water. Those with {solute} in their name are repeated for each solute."""

from typing import Annotated, NamedTuple

from talik.core import vocabulary as shared
from talik.core.kernels import Array
from talik.core.variables import SOLUTE, Grid, Input, Output, Quantity, gain, loss, store

_CHANNEL_WATER = Quantity(
    "channel_water__volume-per-area_storage_density", "m", "Water in channels and reservoirs, over the cell's area"
)
_RUNOFF = Quantity(
    "land_surface_water_runoff__volume_flux", "m s-1", "Overland flow into the channel, less overbank flow"
)
_ON_LAND = Quantity("land_surface_water_{solute}__mass-per-area_density", "kg m-2", "All {solute} on the ground")
_IN_CHANNEL = Quantity("channel_water_{solute}__mass-per-area_density", "kg m-2", "All {solute} in the channel")
_RUNOFF_LOAD = Quantity("land_surface_water_runoff_{solute}__mass_flux", "kg m-2 s-1", "Net {solute} into the channel")
_DECAYED = Quantity("land_surface_water_{solute}_decay__mass_flux", "kg m-2 s-1", "Decay of {solute} in surface water")
_SORBED_LOAD = Quantity(
    "drainage-basin_outlet_water_sediment_{solute}__mass_rate", "kg s-1", "Sorbed {solute} past the outlet", Grid.SCALAR
)
_MADE = Quantity("land_surface_water_carbon~co2_production__mass_flux", "kg m-2 s-1", "CO2 from the decay of DOC")
_FROM_STREAMS, _FROM_RIVERS, _FROM_FLOODS = (
    Quantity(f"{water}_water_surface_carbon~co2_evasion__mass_flux", "kg m-2 s-1", f"CO2 that leaves {plain}")
    for water, plain in (("stream", "streams"), ("river", "rivers"), ("floodplain", "floods and ponds"))
)
_OVERLAND, _LATERAL, _DEEP = shared.PATHWAYS.values()
_FROM_OVERLAND, _FROM_LATERAL, _FROM_DEEP = shared.INFLOWS.values()


class Fields(NamedTuple):
    water_supply: Annotated[Array, Input(shared.WATER_SUPPLY, gain("water", "water to the ground"))]
    infiltration: Annotated[Array, Input(shared.INFILTRATION, loss("water", "infiltration"))]
    evaporation: Annotated[Array, Input(shared.POND_EVAPORATION, loss("water", "pond evaporation"))]
    seepage: Annotated[Array, Input(shared.SEEPAGE, gain("water", "seepage"))]
    baseflow: Annotated[Array, Input(shared.BASEFLOW, gain("water", "baseflow"))]
    overland_source: Annotated[Array, Input(shared.OVERLAND_SOURCE, gain(SOLUTE, "soil to overland flow"))]
    seepage_load: Annotated[Array, Input(shared.SEEPAGE_LOAD, gain(SOLUTE, "seepage"))]
    baseflow_load: Annotated[Array, Input(shared.BASEFLOW_LOAD, gain(SOLUTE, "baseflow"))]
    leakage_demand: Annotated[Array, Input(shared.LEAKAGE_DEMAND)]
    decay_rate: Annotated[Array, Input(shared.DECAY_RATE)]

    ponded_head: Annotated[Array, Output(shared.PONDED_HEAD, store("water", "ponds"))]
    channel_water: Annotated[Array, Output(_CHANNEL_WATER, store("water", "channels"))]
    channel_depth: Annotated[Array, Output(shared.CHANNEL_DEPTH)]
    stage: Annotated[Array, Output(shared.STAGE_ABOVE_BANK)]
    overland_roughness: Annotated[Array, Output(shared.OVERLAND_ROUGHNESS)]
    discharge: Annotated[Array, Output(shared.DISCHARGE)]
    runoff: Annotated[Array, Output(_RUNOFF)]
    outflow: Annotated[Array, Output(shared.OUTFLOW, loss("water", "river"))]
    leakage: Annotated[Array, Output(shared.LEAKAGE, loss("water", "river leakage"))]
    flooded_fraction: Annotated[Array, Output(shared.FLOODED_FRACTION)]
    on_land: Annotated[Array, Output(_ON_LAND, store(SOLUTE, "ponds"))]
    in_channel: Annotated[Array, Output(_IN_CHANNEL, store(SOLUTE, "channels"))]
    overland_concentration: Annotated[Array, Output(shared.OVERLAND_CONCENTRATION)]
    channel_concentration: Annotated[Array, Output(shared.CHANNEL_CONCENTRATION)]
    runoff_load: Annotated[Array, Output(_RUNOFF_LOAD)]
    decayed: Annotated[Array, Output(_DECAYED, loss(SOLUTE, "decay in surface water"))]
    load: Annotated[Array, Output(shared.OUTLET_LOAD, loss(SOLUTE, "river"))]
    sorbed_load: Annotated[Array, Output(_SORBED_LOAD, loss(SOLUTE, "river, on sediment"))]
    channel_load: Annotated[Array, Output(shared.CHANNEL_LOAD)]
    leakage_load: Annotated[Array, Output(shared.LEAKAGE_LOAD, loss(SOLUTE, "river leakage"))]

    overland_outflow: Annotated[Array, Output(_OVERLAND[0])]
    lateral_outflow: Annotated[Array, Output(_LATERAL[0])]
    deep_outflow: Annotated[Array, Output(_DEEP[0])]
    overland_load: Annotated[Array, Output(_OVERLAND[1])]
    lateral_load: Annotated[Array, Output(_LATERAL[1])]
    deep_load: Annotated[Array, Output(_DEEP[1])]


class Carbon(NamedTuple):
    """What is added when `co2` is one of the solutes."""

    from_flooded_soil: Annotated[Array, Input(shared.DOC_TO_FLOOD, gain("carbon", "soil to flood"))]
    labile_from_soil: Annotated[Array, Input(shared.LABILE_TO_FLOOD)]
    equilibrium: Annotated[Array, Input(shared.CO2_AT_EQUILIBRIUM)]
    stream_transfer: Annotated[Array, Input(shared.STREAM_TRANSFER)]
    river_transfer: Annotated[Array, Input(shared.RIVER_TRANSFER)]
    flood_transfer: Annotated[Array, Input(shared.FLOOD_TRANSFER)]

    made: Annotated[Array, Output(_MADE, gain("carbon", "CO2: from decay in surface water"))]
    from_streams: Annotated[Array, Output(_FROM_STREAMS, loss("carbon", "CO2: evasion from streams"))]
    from_rivers: Annotated[Array, Output(_FROM_RIVERS, loss("carbon", "CO2: evasion from rivers"))]
    from_floods: Annotated[Array, Output(_FROM_FLOODS, loss("carbon", "CO2: evasion from floods and ponds"))]


class Inflow(NamedTuple):
    """What `has_inflow` adds."""

    overland_inflow: Annotated[Array, Input(_FROM_OVERLAND[0], gain("water", "from upstream"))]
    lateral_inflow: Annotated[Array, Input(_FROM_LATERAL[0], gain("water", "from upstream"))]
    deep_inflow: Annotated[Array, Input(_FROM_DEEP[0], gain("water", "from upstream"))]
    overland_inflow_load: Annotated[Array, Input(_FROM_OVERLAND[1], gain(SOLUTE, "from upstream"))]
    lateral_inflow_load: Annotated[Array, Input(_FROM_LATERAL[1], gain(SOLUTE, "from upstream"))]
    deep_inflow_load: Annotated[Array, Input(_FROM_DEEP[1], gain(SOLUTE, "from upstream"))]
