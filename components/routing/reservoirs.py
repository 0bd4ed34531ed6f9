"""MICT-LEAK's routing: linear fast, slow and stream reservoirs, and a floodplain.

Each residence time is a constant times a topographic index, a length over the root of a slope. Every
reservoir is solved exactly for steady inflow, from the headwaters down, so any step is stable.
"""

from math import sqrt

import numpy as np

from talik.components.routing.fields import Fields
from talik.components.routing.gas import degas
from talik.components.routing.network import DEEP, LATERAL, Network
from talik.components.routing.overland import move
from talik.components.routing.sources import supply
from talik.core.domain import Domain
from talik.core.kernels import Records, compiled, kernel, records
from talik.core.numerics import reservoir_release

_GENTLEST_SLOPE = 1e-4


def size_reservoirs(network: Network, domain: Domain, settings: Records) -> Records:
    """For each store, its residence time, and what its land or floodplain holds."""
    cells, count = domain.cells, network.reaches.size
    reach_nodes = network.nodes[cells.size : cells.size + count]
    fall = domain.bank_elevation[reach_nodes] - domain.bank_elevation[domain.receiver[reach_nodes]]
    slope = np.where(network.below >= 0, fall / network.reaches["length"], network.outlet_slope)
    river_index = network.reaches["length"] / np.sqrt(np.maximum(slope, _GENTLEST_SLOPE))
    land_index = domain.hillslopes.length[cells] / np.sqrt(domain.hillslopes.slope[cells])

    reservoirs, given = records(network.nodes.size, "residence_time capacity floodable opening"), settings[reach_nodes]
    reservoirs["residence_time"][cells.size :] = np.concatenate(
        [
            given["stream_constant"] * river_index,
            settings["fast_constant"][cells] * land_index,
            settings["slow_constant"][cells] * land_index,
            given["flood_residence_time"],
        ]
    )
    reservoirs["capacity"][: cells.size] = settings["depression_storage"][cells] * domain.area[cells]
    # The flood is a wedge, which covers all the floodable land when it stands `flood_height` at the river.
    reservoirs["floodable"][-count:] = given["floodable_fraction"]
    reservoirs["capacity"][-count:] = (
        0.5 * given["flood_height"] * given["floodable_fraction"] * domain.area[reach_nodes]
    )
    return reservoirs


@compiled
def flow_through_reservoirs(fields: Fields, network: Network, reservoirs: Records, step: float) -> None:
    """Add the step's sources and pass them down to the outlet."""
    sheet, land_count = network.sheet, network.stream.size
    for index in range(sheet.stores.size):
        reservoirs[index].opening = sheet.stores[index].volume
    supply(network, step)
    for index in range(land_count):
        fast, volume = network.inlets[index, LATERAL], sheet.stores[index].volume
        if volume > reservoirs[index].capacity:
            move(sheet, index, fast, 1.0 - reservoirs[index].capacity / volume)
        for reservoir in (fast, network.inlets[index, DEEP]):
            move(sheet, reservoir, network.stream[index], _released_share(network, reservoirs, reservoir, step))
    for reach in range(network.reaches.size):
        _pass_down(fields, network, reservoirs, reach, step)


@kernel
def _released_share(network: Network, reservoirs: Records, index: int, step: float) -> float:
    """Degas a reservoir that has had its inflow, and return the share of it that leaves."""
    degas(network.sheet.carried[index], network.surfaces[index], network.co2, step)
    reservoir, volume = reservoirs[index], network.sheet.stores[index].volume
    if volume <= 0.0:
        return 0.0
    inflow = (volume - reservoir.opening) / step
    return min(1.0, reservoir_release(reservoir.opening, inflow, reservoir.residence_time, step) / volume)


@kernel
def _pass_down(fields: Fields, network: Network, reservoirs: Records, reach: int, step: float) -> None:
    """The floodplain drains, the stream passes water on, and what still stands above the banks floods."""
    sheet, index = network.sheet, network.stream.size + reach
    store, plain = sheet.stores[index], sheet.stores.size - network.reaches.size + reach
    move(sheet, plain, index, _released_share(network, reservoirs, plain, step))

    share = _released_share(network, reservoirs, index, step)
    network.reaches[reach].passed += share * store.volume
    for column in range(sheet.carried.shape[1]):
        network.passed[reach, column] += share * sheet.carried[index, column]
    move(sheet, index, network.stream.size + network.below[reach] if network.below[reach] >= 0 else -1, share)

    capacity = reservoirs[plain].capacity
    spill = min(store.volume - network.reaches[reach].bank * store.area, capacity - sheet.stores[plain].volume)
    if spill > 0.0:
        move(sheet, index, plain, spill / store.volume)
    if capacity > 0.0:
        flooded = reservoirs[plain].floodable * sqrt(sheet.stores[plain].volume / capacity)
        fields.flooded_fraction[network.nodes[index]] = flooded
