"""Parameters of overland and channel flow."""

from typing import Literal

from pydantic import field_validator

from talik.core.constants import DAY, YEAR
from talik.core.land_cover import by_cover
from talik.core.parameters import GUESS, Parameters, PhysicalSettings, Spatial, option, parameter
from talik.core.variables import DOC, LABILE, check_solute_names


class Solute(PhysicalSettings):
    """Something that surface water carries."""

    partition: float = parameter(0.0, "m3 kg-1", (0.0, 1e3), "Kd on suspended sediment.", "none sorbed")
    sorbed_decay: float = parameter(1.0, "1", (0.0, 1.0), "Decay when sorbed over when dissolved.", "no change")


_DOC = {"partition": 1.36e-4, "sorbed_decay": 1 / 6}  # DOCDM table 1


class RoutingParameters(Parameters):
    """The `routing` section."""

    scheme: Literal["diffusive_wave", "reservoirs"] = option(
        "diffusive_wave", "DOCDM's flow over land and in channels, or MICT-LEAK's linear reservoirs."
    )
    overland_roughness: Spatial = parameter(
        by_cover(0.24, forests=0.4, closed_shrubland=0.4, open_shrubland=0.4, wetland=0.4, cropland=0.17)
        | {"bare": 0.05, "developed": 0.05, "water": 0.05},
        "s m-1/3",
        (0.005, 5.0),
        "Manning's n of sheet flow.",
        "USDA TR-55, table 3-1; a guess for tundra and wetland",
    )
    depression_storage: Spatial = parameter(
        by_cover(0.003, wetland=0.02, water=0.02),
        "m",
        (0.0, 10.0),
        "Ponded head below which nothing flows.",
        GUESS,
    )
    channel_roughness: Spatial = parameter(0.06, "s m-1/3", (0.005, 1.0), "Manning's n of channels.", GUESS)
    channel_width: Spatial | None = parameter(
        None, "m", (0.01, 1e5), "Width of channels, in place of the hydraulic geometry.", "DOCDM eq. E.2"
    )
    channel_depth: Spatial | None = parameter(
        None, "m", (0.0, 100.0), "Height of the banks, in place of the hydraulic geometry.", "DOCDM eq. E.3"
    )
    bankfull_factor: Spatial = parameter(
        1.0,
        "1",
        (0.01, 100.0),
        "Multiplies the Yukon region's bankfull discharge (DOCDM eq. E.1).",
        "no change",
    )
    sediment_concentration: float = parameter(0.1, "kg m-3", (0.0, 500.0), "Suspended sediment.", GUESS)
    solutes: dict[str, Solute] = option(
        {DOC: Solute(**_DOC)},
        "Solutes by name, each with `partition` and `sorbed_decay`. `doc` is always one.",
    )
    has_inflow: bool = option(False, "Whether rivers from outside the domain enter it, as inputs by pathway.")
    river_area: Spatial = parameter(
        1e8, "m2", (0.0, 1e13), "Drainage area from which a stream is a river, for CO2.", GUESS
    )
    initial_ponded_head: Spatial = parameter(0.0, "m", (0.0, 1000.0), "Water on the ground at first.", "dry")
    max_substep: float = parameter(900.0, "s", (0.01, DAY), "Longest step of the diffusive wave.", "design choice")

    fast_constant: Spatial = parameter(
        7.0,
        "s m-1",
        (1e-4, 1e6),
        "Residence time of the fast reservoir, over hillslope length / sqrt(slope).",
        "guess from Manning's law for 3 mm of sheet flow",
    )
    slow_constant: Spatial = parameter(60.0, "s m-1", (1e-4, 1e6), "The same for the slow reservoir.", GUESS)
    stream_constant: Spatial = parameter(
        0.1,
        "s m-1",
        (1e-4, 1e6),
        "The same for the stream reservoir, by the length and slope of its reach.",
        "guess from Manning's law for a stream 0.5 m deep",
    )
    floodable_fraction: Spatial = parameter(
        0.12, "1", (0.0, 1.0), "Share of a channel's cell that its reservoir can flood.", "MICT-LEAK, Lena basin"
    )
    flood_height: Spatial = parameter(2.0, "m", (0.01, 50.0), "Flood that covers all of that.", "MICT-LEAK sect. 2.8")
    flood_residence_time: Spatial = parameter(4 * DAY, "s", (1.0, YEAR), "Residence time of that flood.", GUESS)

    @field_validator("solutes", mode="before")
    @classmethod
    def _complete_solutes(cls, given: object) -> object:
        if isinstance(given, list) and all(isinstance(name, str) for name in given):
            given = dict.fromkeys(given)
        if not isinstance(given, dict):
            return given
        check_solute_names(given)
        doc = given.get(DOC) or {}
        others = {name: solute for name, solute in given.items() if name != DOC}
        doc = _DOC | doc if isinstance(doc, dict) else doc
        return {DOC: doc, **others} | ({LABILE: doc} if LABILE in given else {})  # a part sorbs as its whole does
