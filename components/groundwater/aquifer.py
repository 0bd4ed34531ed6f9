"""The aquifer's water and solutes through time.

Its flows are solved once a day from what it then holds, and kept steady until the next solve.
Recharge is added as it comes. So the budget closes at every step, and no store can be overdrawn.
"""

from typing import NamedTuple

import numpy as np

from talik.components.groundwater.aquifer_flow import AquiferFlow, Flows, solve_sparse
from talik.components.groundwater.fields import Fields
from talik.components.groundwater.parameters import GroundwaterParameters
from talik.core.constants import DAY, YEAR
from talik.core.domain import Domain
from talik.core.kernels import Array, Calls, Indices, compiled
from talik.core.variables import CO2, DOC, LABILE

_SHORTEST_SPAN = 1e-3  # s
_CLOCK_TOLERANCE = 1e-9  # s
_SETTLED = 1e-3  # m
_SETTLING_STEPS = 60


class Stores(NamedTuple):
    """Per unit of cell area. The substances are water and then each solute."""

    amounts: Array  # (substance, layer, cell)
    change: Array  # of those, each second
    outflow: Array  # (substance, cell), each second
    decay: Array  # likewise
    still_water: Array  # (layer, cell)
    share: Array  # of the drainage that arrives


class Aquifer:
    """The state behind Groundwater's fields."""

    def __init__(self, parameters: GroundwaterParameters, domain: Domain, fields: Fields) -> None:
        self._cells, self._span = domain.cells, parameters.aquifer_step
        settings = parameters.at_nodes(domain)[domain.cells]
        layers = np.stack([layer.at_nodes(domain)[domain.cells] for layer in parameters.aquifer])
        self._flow = flow = AquiferFlow(domain, layers, settings)
        self._bottom = domain.elevation[domain.cells] - flow.base_depth[-1]
        self._labile = parameters.solutes.index(LABILE) if LABILE in parameters.solutes else None
        self._held_for, self._calls = np.zeros(1), Calls()

        given = np.maximum(0.0, flow.base_depth - settings["initial_water_table"])
        is_set = not np.isnan(given).any()
        share = settings["recharge_fraction"]
        self._column = given if is_set else self._settle(share * settings["initial_recharge"])
        still_water = settings["mixing_depth"] * flow.thickness / flow.base_depth[-1]
        amounts = np.zeros((1 + len(parameters.solutes), *self._column.shape))
        amounts[0] = flow.water(self._column)
        for place, solute in enumerate(parameters.solutes, 1):
            if solute in (DOC, CO2):
                amounts[place] = settings[f"initial_{solute}"] * (amounts[0] + still_water)
        totals = np.zeros((amounts.shape[0], share.size))
        self._stores = Stores(amounts, np.zeros(amounts.shape), totals, totals.copy(), still_water, share.copy())
        self._publish_heads(fields)
        _follow_rates(fields, self._cells, self._stores, 0.0, 0.0)

    def state(self) -> dict[str, Array]:
        """The arrays that change as it runs."""
        changing = {name: getattr(self._stores, name) for name in ("amounts", "change", "outflow", "decay")}
        return changing | {"column": self._column, "held_for": self._held_for}

    def advance(self, fields: Fields, step: float) -> tuple[int, int]:
        """Advance by `step` seconds. Returns the number of repeated solves, and a node that failed or -1."""
        done, retries = 0.0, 0
        while step - done > _CLOCK_TOLERANCE:
            if self._held_for[0] <= _CLOCK_TOLERANCE:
                span, stage, water = self._span, fields.stage[self._cells], self._stores.amounts[0]
                while not isinstance(flows := self._flow.solve(water, self._column, stage, span), Flows):
                    retries, span = retries + 1, span / 4.0
                    if span < _SHORTEST_SPAN:
                        return retries, int(self._cells[flows])
                self._hold_rates(fields, flows, stage, span)
            held_for = self._held_for.item()
            span = min(step - done, held_for)
            done, self._held_for[0] = done + span, held_for - span
            self._calls.run(_follow_rates, fields, self._cells, self._stores, span, span / done)
        return retries, -1

    def _settle(self, recharge: Array) -> Array:
        """The columns in balance with a steady recharge, by ever longer steps down from a full aquifer."""
        flow, span = self._flow, 10 * DAY
        column = flow.base_depth.copy()
        for _ in range(_SETTLING_STEPS):
            water = flow.water(column)
            water[0] += recharge * span
            flows = flow.solve(water, column, np.zeros(recharge.size), span)
            if not isinstance(flows, Flows):
                span /= 4.0
                continue
            # Only half the change is taken, since the thickness lags and would swing.
            change, column = np.abs(flows.column - column).max(), 0.5 * (column + flows.column)
            if change < _SETTLED and span > 100 * YEAR:
                break
            span = min(3.0 * span, 1000 * YEAR)
        return column

    def _hold_rates(self, fields: Fields, flows: Flows, stage: Array, span: float) -> None:
        """Set the rates that hold for the `span` seconds until the next solve."""
        flow, stores, amounts = self._flow, self._stores, self._stores.amounts
        water = flow.water(flows.column)
        decayed = amounts[1:] * -np.expm1(-fields.decay_rate[:, None, self._cells] * span)
        if self._labile:  # DOC decays at its own rate but for its labile part
            rest = np.maximum(0.0, amounts[1] - amounts[1 + self._labile])
            decayed[0] = decayed[self._labile] + rest * -np.expm1(-fields.decay_rate[0, self._cells] * span)
        concentration = self._mix(amounts[1:] - decayed, water + stores.still_water, flows, span)
        stores.change[:] = (
            np.concatenate([water[None], concentration * (water + stores.still_water)]) - amounts
        ) / span
        stores.decay[1:] = decayed.sum(axis=1) / span
        stores.outflow[0] = flows.discharge.sum(axis=0) / flow.area
        stores.outflow[1:] = (concentration * flows.discharge).sum(axis=1) / flow.area
        self._column[:], self._held_for[0] = flows.column, span
        depth = fields.channel_depth[self._cells]
        fields.leakage_demand[self._cells] = flow.leakage_demand(flows.column, stage, depth, span)
        self._publish_heads(fields)

    def _mix(self, mass: Array, water: Array, flows: Flows, span: float) -> Array:
        """Concentrations after implicit upwind transport on the very flows that moved the water."""
        flow = self._flow
        diagonal = (water * flow.area / span + flows.discharge).ravel()
        right = (mass * flow.area / span).reshape(mass.shape[0], -1).T
        forward, back = np.maximum(flows.links, 0.0), np.maximum(-flows.links, 0.0)
        return solve_sparse(diagonal, flow.giver, flow.taker, forward, back, right).T.reshape(mass.shape)

    def _publish_heads(self, fields: Fields) -> None:
        fields.water_table[self._cells] = self._flow.water_table(self._column)
        fields.deep_head[self._cells] = self._bottom + self._column[-1]


@compiled
def _follow_rates(fields: Fields, cells: Indices, stores: Stores, span: float, weight: float) -> None:
    """Advance at the held rates, and blend these `span` seconds into the mean fluxes with `weight`."""
    for cell, node in enumerate(cells):
        share, volume = stores.share[cell], stores.still_water[:, cell].sum()
        for substance in range(stores.amounts.shape[0]):
            solute, amounts = substance - 1, stores.amounts[substance, :, cell]
            drained = fields.drainage_load[solute, node] if substance else fields.drainage[node]
            leaked = fields.leakage_load[solute, node] if substance else fields.leakage[node]
            for layer in range(amounts.size):
                amounts[layer] += span * stores.change[substance, layer, cell]
            amounts[0] += span * (share * drained + leaked)
            if substance == 0:
                fields.aquifer_water[node], fields.deep_loss[node] = amounts.sum(), (1.0 - share) * drained
                fields.baseflow[node] = (1.0 - weight) * fields.baseflow[node] + weight * stores.outflow[0, cell]
                continue
            fields.aquifer_mass[solute, node], fields.lost_load[solute, node] = amounts.sum(), (1.0 - share) * drained
            fields.concentration[solute, node] = amounts.sum() / (volume + fields.aquifer_water[node])
            for mean, rate in ((fields.baseflow_load, stores.outflow), (fields.decayed, stores.decay)):
                mean[solute, node] = (1.0 - weight) * mean[solute, node] + weight * rate[substance, cell]
