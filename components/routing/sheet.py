"""The graph that sheet flow moves on, built from a Landlab raster.

Its first stores are the land of the core nodes. Later stores, such as channels, only receive.
"""

from typing import Any, NamedTuple

import numpy as np

from talik.core.kernels import Array, Indices, Records, records

BANK = 4  # the slot after Landlab's east, north, west and south

_STORE_FIELDS = "area bed volume level yielding_area still_volume was_open"
_LINK_FIELDS = "coefficient sill flow fall backing trial"


class Sheet(NamedTuple):
    order: Indices  # land stores from the highest water level to the lowest
    neighbours: Indices  # (store, slot), -1 where there is no link
    stores: Records
    links: Records  # (store, slot), each as seen by the store that gives
    carried: Array  # (store, column): amounts that ride on the water
    delivered: Array  # (land store, column): what it has given to stores that are not land, less what came back


def build_sheet(grid: Any, store_nodes: Indices, land_count: int, columns: int) -> Sheet:
    """Dry stores at these nodes. Faces lead to a node's first store, and have no coefficient or sill yet."""
    elevation, land = grid.at_node["topographic__elevation"], store_nodes[:land_count]
    store_at = np.full(elevation.size + 1, -1, dtype=np.int64)  # the extra place serves node -1
    nodes, first = np.unique(store_nodes, return_index=True)
    store_at[nodes] = first
    neighbours = np.full((store_nodes.size, BANK + 1), -1, dtype=np.int64)
    neighbours[:land_count, :BANK] = store_at[grid.active_adjacent_nodes_at_node[land]]
    return Sheet(
        order=np.argsort(-elevation[land], kind="stable").astype(np.int64),
        neighbours=neighbours,
        stores=records(store_nodes.size, _STORE_FIELDS),
        links=records(neighbours.shape, _LINK_FIELDS),
        carried=np.zeros((store_nodes.size, columns)),
        delivered=np.zeros((land_count, columns)),
    )


def set_sills(sheet: Sheet, depression_storage: Array | float) -> None:
    """Water crosses a face above both beds, and above what the hollows of its own land hold."""
    land, bed = slice(sheet.order.size), sheet.stores["bed"]
    spill_level = bed[land] + depression_storage
    # Below this nothing leaves, and the pass skips the store once it has closed its links.
    sheet.stores["still_volume"][land], sheet.stores["was_open"] = depression_storage * sheet.stores["area"][land], 1.0
    sheet.links["sill"][land, :BANK] = np.maximum(spill_level[:, None], bed[sheet.neighbours[land, :BANK]])
