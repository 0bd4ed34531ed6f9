"""Every validation case by name, the longest first."""

from collections.abc import Callable
from pathlib import Path

from validation import (
    calibrated,
    carbon,
    catchments,
    freezing,
    infiltration,
    lateral_flow,
    memory,
    permafrost_sites,
    snow_sites,
    solute,
    stress,
    surface_flow,
    time_steps,
    twin,
    watershed,
)
from validation.outcome import Outcome

CASES: dict[str, Callable[[Path], Outcome]] = {
    "cell_size": catchments.cell_size,
    "stress": stress.stress,
    "caribou_creek": watershed.caribou_creek,
    "warming": carbon.warming,
    "caribou_pools": carbon.caribou_pools,
    "steady_state": carbon.steady_state,
    "spinup_time": carbon.spinup_time,
    "hubbard_brook": catchments.hubbard_brook,
    "wetland": catchments.wetland,
    "cold_effects": catchments.cold_effects,
    "memory": memory.memory,
    "caribou_calibrated": calibrated.caribou_calibrated,
    "hubbard_calibrated": calibrated.hubbard_calibrated,
    "twin": twin.twin,
    "toolik": permafrost_sites.toolik,
    "hourly_steps": time_steps.hourly_steps,
    "gipl": permafrost_sites.gipl,
    "alptal": snow_sites.alptal,
    "col_de_porte": snow_sites.col_de_porte,
    "mtclim": snow_sites.mtclim,
    "tilted_v": surface_flow.tilted_v,
    "plane": surface_flow.plane,
    "backwater": surface_flow.backwater,
    "hillslope": lateral_flow.hillslope,
    "uniform_concentration": lateral_flow.uniform_concentration,
    "pulse": solute.pulse,
    "miller": infiltration.miller,
    "celia": infiltration.celia,
    "hydrus": infiltration.hydrus,
    "neumann": freezing.neumann,
    "lunardini": freezing.lunardini,
    "mizoguchi": freezing.mizoguchi,
}
