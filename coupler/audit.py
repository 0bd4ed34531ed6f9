"""Audits water, energy and carbon from the variables that the members report through BMI.

Nothing is closed by construction. Stores and fluxes are read separately, each link is read at both
its ends, and the residual is what is left.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from talik.core.domain import Domain
from talik.core.kernels import Array, Calls, compiled
from talik.core.tally import Tally
from talik.core.units import conversion
from talik.core.variables import Term
from talik.coupler.exchange import Link
from talik.coupler.member import Member

_TOTAL_UNITS = {"water": "m3", "energy": "J"}  # anything else is a mass
_ROUNDING = 1e-9  # how far below zero someone else's model may leave an empty store


@dataclass
class Budget:
    """One substance over the whole domain since the audit began, in `units`."""

    units: str
    stores: dict[str, float] = field(default_factory=dict)  # change of each
    storage: dict[str, float] = field(default_factory=dict)  # what each holds now
    boundary: dict[str, float] = field(default_factory=dict)  # positive into the domain
    links: dict[str, float] = field(default_factory=dict)  # between members, in the direction of the name
    throughput: float = 0.0  # all boundary fluxes, whatever their sign
    member_residuals: dict[str, float] = field(default_factory=dict)
    link_residuals: dict[str, float] = field(default_factory=dict)
    unseen: list[str] = field(default_factory=list)  # why the whole cannot be measured
    unmeasured: dict[str, float] = field(default_factory=dict)  # what each such member gave out beyond what is seen

    @property
    def residual(self) -> float:
        """Gain in storage that no boundary flux explains. Unmeasured members count as outside the boundary."""
        return sum(self.stores.values()) - sum(self.boundary.values()) - sum(self.unmeasured.values())

    @property
    def closure(self) -> float:
        """The residual over the gross throughput. With anything `unseen`, it is that of the other parts only."""
        return self.relative(self.residual)

    def relative(self, residual: float) -> float:
        """The size of a residual against the gross throughput."""
        return 0.0 if residual == 0.0 else abs(residual) / self.throughput if self.throughput else float("inf")

    def leaks(self, tolerance: float) -> dict[str, float]:
        """The members and links that do not close, with their residuals."""
        parts = self.member_residuals | self.link_residuals
        return {name: residual for name, residual in parts.items() if not self.relative(residual) <= tolerance}


class _Entry:
    """One budget term of one member."""

    def __init__(self, member: Member, name: str, term: Term, weights_by_rank: Mapping[int, Array]) -> None:
        self.member, self.name, self.term = member, name, term
        self.sign = -1.0 if term.role == "loss" else 1.0
        rank = member.model.get_grid_rank(member.model.get_var_grid(name))
        units = f"{total_units(term.substance)} m-{rank}" if rank else total_units(term.substance)
        units = units if term.role == "store" else f"{units} s-1"
        factor = conversion(member.model.get_var_units(name), units)[0]
        self.weights = weights_by_rank[rank] if factor == 1.0 else weights_by_rank[rank] * factor
        self.read = member.reader(name)
        self.opening = 0.0
        self.net, self.gross = np.zeros(1), np.zeros(1)  # those of a flux become views of its tally

    def total(self, values: Array | None = None) -> float:
        # Summed pairwise: in a run of a few hours, the rounding of a plain sum over a store would pass for a leak.
        amounts = (self.read() if values is None else values) * self.weights
        return float(amounts[self.weights != 0.0].sum())


def total_units(substance: str) -> str:
    """The unit in which a substance is summed over the domain."""
    return _TOTAL_UNITS.get(substance, "kg")


class Audit:
    """The running account."""

    def __init__(
        self, members: Sequence[Member], links: Sequence[Link], domain: Domain, intervals_done: Callable[[], int]
    ) -> None:
        weights = {0: np.ones(1), 2: domain.area, 3: np.outer(domain.layer_thickness, domain.area).ravel()}
        entries = {
            (member, name): _Entry(member, name, term, weights)
            for member in members
            for name, term in member.budget.items()
        }
        self._members, self._domain, self._intervals_done = members, domain, intervals_done
        self._stores = [entry for entry in entries.values() if entry.term.role == "store"]
        self._fluxes = [entry for entry in entries.values() if entry.term.role != "store"]
        self._tallies = {member: (self._tally(member, True), self._tally(member, False)) for member in members}
        self._calls = Calls()
        self._links = {
            link: (entries[link.wire.source, link.wire.source_name], entries[link.wire.target, link.wire.name])
            for link in links
            if (link.wire.source, link.wire.source_name) in entries and (link.wire.target, link.wire.name) in entries
        }
        self.begin()

    def begin(self) -> None:
        """Open the account at the present state."""
        for entry in self._stores:
            entry.opening = entry.total()
        for entry in self._fluxes:
            entry.net[0] = entry.gross[0] = 0.0
        self._opening_transit = {link: self._in_transit(link) for link in self._links}

    def account(self) -> dict[str, list[float]]:
        """The running sums by name, for a checkpoint."""
        sums = {
            f"{each.member.name}.{each.name}": [each.opening, each.net.item(), each.gross.item()]
            for each in self._stores + self._fluxes
        }
        return sums | {_name_of(link): [opening] for link, opening in self._opening_transit.items()}

    def reopen(self, account: Mapping[str, list[float]]) -> None:
        """Take up an account. A store that it lacks opens at its present amount."""
        self.begin()
        for each in self._stores + self._fluxes:
            each.opening, each.net[0], each.gross[0] = account.get(
                f"{each.member.name}.{each.name}", (each.opening, 0.0, 0.0)
            )
        for link, opening in self._opening_transit.items():
            self._opening_transit[link] = account.get(_name_of(link), [opening])[0]

    def update(self, member: Member) -> None:
        """Step a member, booking its inputs as it gets them and its outputs as it leaves them."""
        inputs, outputs = self._tallies[member]
        if inputs:
            inputs.add()
        member.model.update()
        if outputs:
            outputs.add()

    def find_bad_store(self) -> str | None:
        """Describe the first store that is not a number, or is negative though it is matter."""
        for entry in self._stores:
            values = np.ascontiguousarray(entry.read(), float)
            least = -np.inf if entry.term.substance == "energy" else -_ROUNDING * entry.member.is_foreign
            if (index := self._calls.run(_first_unsound, values, entry.weights, least)) >= 0:
                place = self._domain.describe(index % self._domain.node_count)
                return f"{entry.member.name} holds {values[index]:g} of {entry.name} in {place}"
        return None

    def budgets(self) -> dict[str, Budget]:
        """The budget of each substance since `begin`."""
        budgets = {
            entry.term.substance: Budget(total_units(entry.term.substance)) for entry in self._stores + self._fluxes
        }
        for entry in self._stores:
            budget, held = budgets[entry.term.substance], entry.total()
            change = held - entry.opening
            _add(budget.storage, entry.term.label, held)
            _add(budget.stores, entry.term.label, change)
            _add(budget.member_residuals, entry.member.name, change)
        linked = {entry for ends in self._links.values() for entry in ends}
        for entry in self._fluxes:
            budget = budgets[entry.term.substance]
            _add(budget.member_residuals, entry.member.name, -entry.sign * entry.net.item())
            if entry not in linked:
                _add(budget.boundary, entry.term.label, entry.sign * entry.net.item())
                budget.throughput += entry.gross.item()
        for link, (source, target) in self._links.items():
            budget, waiting = (
                budgets[source.term.substance],
                self._in_transit(link) - self._opening_transit[link],
            )
            _add(budget.stores, "in transit", waiting)
            _add(budget.links, source.term.label, source.net.item())
            name = f"{source.term.label}, from {source.member.name} to {target.member.name}"
            _add(budget.link_residuals, name, (source.sign * source.net + target.sign * target.net).item() + waiting)
        self._set_aside_the_unseen(budgets)
        return budgets

    def _tally(self, member: Member, of_inputs: bool) -> Tally | None:
        inputs = member.model.get_input_var_names()
        entries = [each for each in self._fluxes if each.member is member and (each.name in inputs) == of_inputs]
        tally = Tally([(member.source(entry.name), entry.weights) for entry in entries], member.step)
        for place, entry in enumerate(entries):
            entry.net, entry.gross = tally.net[place : place + 1], tally.gross[place : place + 1]
        return tally if entries else None

    def _set_aside_the_unseen(self, budgets: dict[str, Budget]) -> None:
        """A member whose stores are hidden has no residual: its imbalance may be no more than what it keeps."""
        for member in self._members:
            for substance, reasons in member.unseen.items():
                budget = budgets.setdefault(substance, Budget(total_units(substance)))
                budget.unseen += [f"{member.name}: {reason}" for reason in reasons]
                budget.unmeasured[member.name] = budget.member_residuals.pop(member.name, 0.0)
                budget.throughput += abs(budget.unmeasured[member.name])

    def _in_transit(self, link: Link) -> float:
        source = self._links[link][0]
        return -source.sign * source.total(link.in_transit(self._intervals_done()))


def _name_of(link: Link) -> str:
    return f"to {link.wire.target.name}.{link.wire.name}"


@compiled
def _first_unsound(values: Array, weights: Array, least: float) -> int:
    for index in range(values.size):
        if weights[index] > 0.0 and not (values[index] >= least and abs(values[index]) < np.inf):
            return index
    return -1


def _add(totals: dict[str, float], name: str, amount: float) -> None:
    totals[name] = totals.get(name, 0.0) + amount
