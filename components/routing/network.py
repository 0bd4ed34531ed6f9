"""All the stores of surface water in a domain.

They are the cells' land, then the channel reaches from the headwaters down to the outlet, then any
reservoirs. Each carries its water and every solute in three columns, one for each pathway.
"""

from typing import NamedTuple

import numpy as np

from talik.components.routing.blocks import split_into_blocks
from talik.components.routing.physics import bankfull_geometry
from talik.components.routing.sheet import BANK, Sheet, build_sheet, set_sills
from talik.core.domain import Domain
from talik.core.kernels import Array, Indices, Records, records
from talik.core.variables import CO2

OVERLAND, LATERAL, DEEP, PATHWAY_COUNT = 0, 1, 2, 3

_REACH_FIELDS = (
    "width length roughness bank depth flow flow_by_own flow_by_below last_slope passed residual diagonal "
    "to_below from_below change last_change spill spill_slope new_volume"
)
# The outlet must drain even where the terrain above it is level.
_GENTLEST_OUTLET_SLOPE = 1e-4


class Network(NamedTuple):
    sheet: Sheet
    nodes: Indices  # of each store
    land: Indices  # for each store, the land store of its cell
    stream: Indices  # for each land store, the store of the first reach downstream
    inlets: Indices  # (land store, pathway): the store that this pathway's water enters
    below: Indices  # for each reach, the next; -1 at the outlet
    joined: Indices  # the same, but -1 also where the next is in another block
    in_blocks: Indices  # the reaches, block by block from the headwaters down
    block_starts: Indices  # places in that list, and then its length
    reaches: Records
    passed: Array  # (reach, column): what has left downstream
    entering: Array  # (store, column): what it gains each second from its sources
    mixed: Array  # (reach, column): working space
    surfaces: Records  # for each store, its exchange of gas
    co2: int  # its place among the solutes, or -1
    outlet_slope: float


def build_network(domain: Domain, settings: Records, solutes: tuple[str, ...], has_reservoirs: bool) -> Network:
    """Dry channels, and land at its initial ponded head."""
    cells, columns = domain.cells, PATHWAY_COUNT * (1 + len(solutes))
    reach_nodes = cells[domain.stream_length[cells] > 0.0]
    reach_nodes = reach_nodes[np.argsort(domain.drainage_area[reach_nodes], kind="stable")]
    reach_at = np.full(domain.node_count + 1, -1, dtype=np.int64)  # the extra place serves node -1
    reach_at[reach_nodes] = np.arange(reach_nodes.size)
    reaches = _reaches(domain, settings[reach_nodes], reach_nodes)

    # The reservoirs are each cell's fast one, each cell's slow one, and each reach's floodplain.
    nodes = np.concatenate([cells, reach_nodes, *([cells, cells, reach_nodes] if has_reservoirs else [])])
    sheet = build_sheet(domain.landlab_grid(), nodes, cells.size, columns)
    stores, channels = sheet.stores, slice(cells.size, cells.size + reach_nodes.size)
    stores["area"], stores["bed"] = domain.area[nodes], domain.elevation[nodes]
    stores["area"][channels] = reaches["width"] * reaches["length"]
    stores["bed"][channels] = domain.bank_elevation[reach_nodes] - reaches["bank"]
    # How much a store takes in one step for each metre that it rises. A reach also passes water on.
    stores["yielding_area"] = stores["area"]
    stores["volume"][: cells.size] = domain.area[cells] * settings["initial_ponded_head"][cells]
    sheet.carried[:, OVERLAND] = stores["volume"]
    _link(sheet, domain, settings, reach_nodes)

    own, stream = np.arange(cells.size), cells.size + reach_at[domain.stream_node]
    fast, below = channels.stop + own, reach_at[domain.receiver[reach_nodes]]
    bed = stores["bed"][channels]
    joined, in_blocks, block_starts = split_into_blocks(below, bed - bed[below] >= reaches["bank"][below])
    return Network(
        sheet=sheet,
        nodes=nodes,
        land=np.searchsorted(cells, nodes).astype(np.int64),
        stream=stream,
        inlets=np.column_stack([own, fast, fast + cells.size] if has_reservoirs else [own, stream, stream]),
        below=below,
        joined=joined,
        in_blocks=in_blocks,
        block_starts=block_starts,
        reaches=reaches,
        passed=np.zeros((reaches.size, columns)),
        entering=np.zeros((nodes.size, columns)),
        mixed=np.zeros((reaches.size, columns)),
        surfaces=records(nodes.size, "kind flood exchange equilibrium evaded"),
        co2=solutes.index(CO2) if CO2 in solutes else -1,
        outlet_slope=_outlet_slope(domain, reach_nodes),
    )


def _reaches(domain: Domain, settings: Records, nodes: Indices) -> Records:
    width, depth = bankfull_geometry(domain.drainage_area[nodes], settings["bankfull_factor"])
    reaches = records(nodes.size, _REACH_FIELDS)
    reaches["width"] = np.where(np.isnan(settings["channel_width"]), width, settings["channel_width"])
    reaches["bank"] = np.where(np.isnan(settings["channel_depth"]), depth, settings["channel_depth"])
    reaches["length"] = domain.reach_length[nodes]
    reaches["roughness"] = settings["channel_roughness"]
    return reaches


def _link(sheet: Sheet, domain: Domain, settings: Records, reach_nodes: Indices) -> None:
    """Size the faces by the hillslopes, and join each reach to the land of its own cell."""
    cells, exits, roughness = domain.cells, domain.hillslopes.sheet, settings["overland_roughness"]
    set_sills(sheet, settings["depression_storage"][cells])
    # Only a flood climbs, and it takes the whole face.
    descends = sheet.stores["bed"][sheet.neighbours[: cells.size, :BANK]] < domain.elevation[cells, None]
    faces = np.where(descends, exits.face[cells, None], np.sqrt(domain.spacing))
    sheet.links["coefficient"][: cells.size, :BANK] = faces / roughness[cells, None]

    plain, channel = np.searchsorted(cells, reach_nodes), cells.size + np.arange(reach_nodes.size)
    spill_level = domain.elevation + settings["depression_storage"]
    for giver, taker, floor in ((plain, channel, spill_level), (channel, plain, domain.elevation)):
        sheet.neighbours[giver, BANK] = taker
        sheet.links["coefficient"][giver, BANK] = exits.bank[reach_nodes] / roughness[reach_nodes]
        sheet.links["sill"][giver, BANK] = np.maximum(floor, domain.bank_elevation)[reach_nodes]


def _outlet_slope(domain: Domain, reach_nodes: Indices) -> float:
    """The slope of the largest reach that enters the outlet, or else of the outlet's cell."""
    entering = reach_nodes[domain.receiver[reach_nodes] == domain.outlet]
    slope = domain.slope[domain.outlet]
    if entering.size:
        main = entering[-1]
        slope = (domain.bank_elevation[main] - domain.bank_elevation[domain.outlet]) / domain.reach_length[main]
    return max(float(slope), _GENTLEST_OUTLET_SLOPE)
