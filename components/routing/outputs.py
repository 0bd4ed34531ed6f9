"""Writes the network's state, and its sums over an update, to the fields."""

from talik.components.routing.fields import Fields
from talik.components.routing.network import PATHWAY_COUNT, Network
from talik.components.routing.sources import amount
from talik.core.kernels import Records, compiled, kernel

# A concentration is reported as zero in less water than this.
_DRY = 1e-9  # m


@compiled
def publish(fields: Fields, network: Network, solutes: Records, span: float) -> None:
    """Publish the last `span` seconds, and clear their sums."""
    _publish_stores(fields, network, solutes, span)
    _publish_reaches(fields, network, solutes, span)
    _publish_outlet(fields, network, solutes, span)
    for sums in (network.sheet.delivered, network.passed, network.entering):
        for index in range(sums.shape[0]):
            for column in range(sums.shape[1]):
                sums[index, column] = 0.0
    for reach in range(network.reaches.size):
        network.reaches[reach].passed = 0.0


@kernel
def _publish_stores(fields: Fields, network: Network, solutes: Records, span: float) -> None:
    sheet = network.sheet
    for index in range(network.stream.size):
        node, store = network.nodes[index], sheet.stores[index]
        fields.ponded_head[node], fields.channel_water[node] = store.volume / store.area, 0.0
        fields.runoff[node] = amount(sheet.delivered[index], -1) / (span * store.area)
        for solute in range(solutes.size):
            fields.on_land[solute, node] = amount(sheet.carried[index], solute) / store.area
            fields.in_channel[solute, node] = 0.0
            fields.overland_concentration[solute, node] = _dissolved(network, solutes, solute, index)
            fields.runoff_load[solute, node] = amount(sheet.delivered[index], solute) / (span * store.area)
    for index in range(network.stream.size, sheet.stores.size):
        node, area = network.nodes[index], sheet.stores[network.land[index]].area
        fields.channel_water[node] += sheet.stores[index].volume / area
        for solute in range(solutes.size):
            fields.in_channel[solute, node] += amount(sheet.carried[index], solute) / area


@kernel
def _publish_reaches(fields: Fields, network: Network, solutes: Records, span: float) -> None:
    for reach in range(network.reaches.size):
        index = network.stream.size + reach
        node, store = network.nodes[index], network.sheet.stores[index]
        fields.channel_depth[node] = store.volume / store.area
        fields.stage[node] = fields.channel_depth[node] - network.reaches[reach].bank
        fields.discharge[node] = network.reaches[reach].passed / span
        for solute in range(solutes.size):
            fields.channel_concentration[solute, node] = _dissolved(network, solutes, solute, index)
            passed = amount(network.passed[reach], solute)
            fields.channel_load[solute, node] = solutes[solute].dissolved_share * passed / span


@kernel
def _publish_outlet(fields: Fields, network: Network, solutes: Records, span: float) -> None:
    last = network.reaches.size - 1
    passed = network.passed[last]
    fields.outflow[0] = network.reaches[last].passed / span
    for pathway, water in enumerate((fields.overland_outflow, fields.lateral_outflow, fields.deep_outflow)):
        water[0] = passed[pathway] / span
    for solute in range(solutes.size):
        dissolved = solutes[solute].dissolved_share
        fields.load[solute, 0] = dissolved * amount(passed, solute) / span
        fields.sorbed_load[solute, 0] = (1.0 - dissolved) * amount(passed, solute) / span
        for pathway, load in enumerate((fields.overland_load, fields.lateral_load, fields.deep_load)):
            load[solute, 0] = dissolved * passed[PATHWAY_COUNT * (1 + solute) + pathway] / span


@kernel
def _dissolved(network: Network, solutes: Records, solute: int, index: int) -> float:
    store = network.sheet.stores[index]
    if store.volume < _DRY * store.area:
        return 0.0
    return solutes[solute].dissolved_share * amount(network.sheet.carried[index], solute) / store.volume
