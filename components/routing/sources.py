"""What enters and leaves surface water other than by flow: soil, air, aquifer and decay."""

from math import expm1, inf

from talik.components.routing.fields import Fields, Inflow
from talik.components.routing.network import DEEP, LATERAL, OVERLAND, PATHWAY_COUNT, Network
from talik.components.routing.overland import move
from talik.core.kernels import Array, Records, compiled, kernel

SOLUTE_FIELDS = "dissolved_share decay_share"


@kernel
def amount(columns: Array, solute: int) -> float:
    """A solute's mass by all pathways. Solute -1 is the water."""
    first = PATHWAY_COUNT * (1 + solute)
    return columns[first] + columns[first + 1] + columns[first + 2]


@kernel
def _take(columns: Array, solute: int, share: float) -> None:
    for pathway in range(PATHWAY_COUNT):
        columns[PATHWAY_COUNT * (1 + solute) + pathway] *= 1.0 - share


@kernel
def _net_supply(fields: Fields, node: int) -> float:
    return fields.water_supply[node] - fields.evaporation[node] - fields.infiltration[node]


@compiled
def open_step(fields: Fields, network: Network, solutes: Records, labile: int, span: float) -> None:
    """Note the sources and take the losses. Soil and air were promised water that would otherwise flow away."""
    _note_sources(fields, network)
    _withdraw(fields, network, span)
    _leak(fields, network, span)
    _decay(fields, network, solutes, labile, span)


@kernel
def _withdraw(fields: Fields, network: Network, span: float) -> None:
    """A pond gives no more than it has. Any shortfall shows in the audit as this component's residual."""
    for index in range(network.stream.size):
        node, store, columns = network.nodes[index], network.sheet.stores[index], network.sheet.carried[index]
        taken = min(store.volume, -_net_supply(fields, node) * span * store.area)
        if taken > 0.0:
            _take(columns, -1, taken / store.volume)
            store.volume -= taken
        for solute in range(fields.overland_source.shape[0]):
            taken = min(amount(columns, solute), -fields.overland_source[solute, node] * span * store.area)
            if taken > 0.0:
                _take(columns, solute, taken / amount(columns, solute))


@kernel
def _leak(fields: Fields, network: Network, span: float) -> None:
    """The aquifer gets what it asks of each reach, as far as the reach has it."""
    sheet = network.sheet
    for index in range(network.stream.size, network.stream.size + network.reaches.size):
        node, volume = network.nodes[index], sheet.stores[index].volume
        weight = span * sheet.stores[network.land[index]].area
        share = min(1.0, max(0.0, fields.leakage_demand[node]) * weight / volume) if volume > 0.0 else 0.0
        fields.leakage[node] = share * volume / weight
        for solute in range(fields.leakage_load.shape[0]):
            fields.leakage_load[solute, node] = share * amount(sheet.carried[index], solute) / weight
        if share > 0.0:
            move(sheet, index, -1, share)


@kernel
def _decay(fields: Fields, network: Network, solutes: Records, labile: int, span: float) -> None:
    """First-order decay. DOC, which is solute 0, also loses what its labile part does, and turns into CO2."""
    for solute in range(solutes.size):
        for node in network.nodes[: network.stream.size]:
            fields.decayed[solute, node] = 0.0
    for index in range(network.nodes.size):
        node, columns = network.nodes[index], network.sheet.carried[index]
        weight = span * network.sheet.stores[network.land[index]].area
        for solute in range(solutes.size):
            if amount(columns, solute) == 0.0:
                continue
            share = _decayed_share(fields, solutes, solute, node, span)
            part_share = _decayed_share(fields, solutes, labile, node, span) if solute == 0 and labile >= 0 else share
            for pathway in range(PATHWAY_COUNT):
                column = PATHWAY_COUNT * (1 + solute) + pathway
                part = min(columns[column], columns[PATHWAY_COUNT * (1 + labile) + pathway])
                lost = min(columns[column], share * columns[column] + (part_share - share) * part)
                columns[column] -= lost
                fields.decayed[solute, node] += lost / weight
                if solute == 0 and network.co2 >= 0:
                    columns[PATHWAY_COUNT * (1 + network.co2) + pathway] += lost


@kernel
def _decayed_share(fields: Fields, solutes: Records, solute: int, node: int, span: float) -> float:
    return -expm1(-fields.decay_rate[solute, node] * solutes[solute].decay_share * span)


@compiled
def note_inflow(inflow: Inflow, network: Network) -> None:
    """Gather the rivers that enter the domain at the reaches that they join."""
    waters = inflow.overland_inflow, inflow.lateral_inflow, inflow.deep_inflow
    loads = inflow.overland_inflow_load, inflow.lateral_inflow_load, inflow.deep_inflow_load
    for index in range(network.stream.size):
        node = network.nodes[index]
        for pathway in range(PATHWAY_COUNT):
            _note(network, index, network.stream[index], pathway, waters[pathway][node], loads[pathway], -inf)


@kernel
def _note_sources(fields: Fields, network: Network) -> None:
    """Gather each pathway's water and solutes at the stores that they enter, under its own label."""
    for index in range(network.stream.size):
        node, inlets = network.nodes[index], network.inlets[index]
        _note(network, index, inlets[OVERLAND], OVERLAND, _net_supply(fields, node), fields.overland_source, 0.0)
        _note(network, index, inlets[LATERAL], LATERAL, fields.seepage[node], fields.seepage_load, -inf)
        _note(network, index, inlets[DEEP], DEEP, fields.baseflow[node], fields.baseflow_load, -inf)


@kernel
def _note(network: Network, land: int, target: int, pathway: int, water: float, loads: Array, least: float) -> None:
    """What is under `least` is a loss, and is taken elsewhere."""
    node, area = network.nodes[land], network.sheet.stores[land].area
    network.entering[target, pathway] += area * max(least, water)
    for solute in range(loads.shape[0]):
        network.entering[target, PATHWAY_COUNT * (1 + solute) + pathway] += area * max(least, loads[solute, node])


@kernel
def supply(network: Network, step: float) -> None:
    """Add `step` seconds of the sources."""
    sheet, entering = network.sheet, network.entering
    for index in range(sheet.stores.size):
        sheet.stores[index].volume += step * (
            entering[index, OVERLAND] + entering[index, LATERAL] + entering[index, DEEP]
        )
        for column in range(entering.shape[1]):
            sheet.carried[index, column] += step * entering[index, column]
