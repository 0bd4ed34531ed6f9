"""Advances the diffusive wave: sources, sheet flow and channels in turn, over equal substeps."""

from talik.components.routing.channels import flow_in_channels
from talik.components.routing.fields import Fields
from talik.components.routing.network import Network
from talik.components.routing.overland import flow_overland, note_levels
from talik.components.routing.sheet import BANK
from talik.components.routing.sources import supply
from talik.core.kernels import compiled


@compiled
def advance(fields: Fields, network: Network, substeps: int, span: float) -> tuple[int, int]:
    """Advance by `span` seconds. Returns the number of repeated steps, and a node that failed or -1."""
    sheet, step, retries, land_count = network.sheet, span / substeps, 0, network.stream.size
    for _ in range(substeps):
        note_levels(sheet.stores)
        supply(network, step)
        store = flow_overland(sheet, step)
        if store >= 0:
            return retries, network.nodes[store]
        repeated, reach = flow_in_channels(network, step)
        retries += repeated
        if reach >= 0:
            return retries, network.nodes[land_count + reach]
    for index in range(land_count, sheet.stores.size):
        store = sheet.stores[index]
        fields.flooded_fraction[network.nodes[index]] = (
            store.bed + store.volume / store.area > sheet.links[index, BANK].sill
        )
    return retries, -1
