"""Carries values along the wires between members with different time steps.

A quicker member's fluxes are averaged over the interval. A slower member is given the mean of the
fluxes since its last step, and what it then gives holds until its next.
"""

from collections.abc import Callable
from itertools import repeat

import numpy as np

from talik.core.component import Component
from talik.core.kernels import Array
from talik.core.tally import Source
from talik.core.variables import is_flux
from talik.coupler.member import Member
from talik.coupler.wiring import Wire


class Port:
    """An output as seen once per interval."""

    def __init__(self, member: Member, name: str, interval: float) -> None:
        self.member, self.name = member, name
        self._updates = max(1, round(interval / member.step))
        self._mean = np.array(member.read(name), dtype=float) if self._updates > 1 and is_flux(name) else None
        # Gives the flux over the last interval, or the state at its end.
        self.values: Callable[[], Array] = member.reader(name) if self._mean is None else repeat(self._mean).__next__
        self.source: Source = member.source(name) if self._mean is None else self._mean  # the same, for a tally

    @property
    def is_averaged(self) -> bool:
        """Whether `sample` must follow each of the member's updates."""
        return self._mean is not None

    def sample(self, update: int) -> None:
        """Take in the member's `update`-th step of this interval."""
        assert self._mean is not None
        if update == 0:
            self._mean[:] = 0.0
        self._mean += self.member.read(self.name) / self._updates


class Link:
    """A wire at work."""

    def __init__(self, wire: Wire, port: Port, interval: float) -> None:
        self.wire, self._port, self._interval = wire, port, interval
        self._statistic = "mean" if is_flux(wire.name) else wire.target.statistics.get(wire.name)
        self._pool = self._empty_pool() if wire.target.step > interval and self._statistic else None

    def state(self) -> dict[str, Array]:
        """What it holds for a slower target."""
        return {} if self._pool is None else {f"{self.wire.target.name}.{self.wire.name}": self._pool}

    def lend(self) -> bool:
        """Let the target read the source's own array, if that is all that carrying takes."""
        copy, target = self.as_copy(), self.wire.target.model
        return copy is not None and isinstance(target, Component) and target.borrow(self.wire.name, copy[1])

    def as_copy(self) -> tuple[Array, Array] | None:
        """The arrays to copy to and from, if that is all that carrying takes."""
        wire = self.wire
        is_plain = wire.scale == 1.0 and wire.offset == 0.0 and wire.target.step <= self._interval
        if is_plain and wire.source.has_fixed_arrays and wire.target.has_fixed_arrays:
            return wire.target.read(wire.name), self._port.values()
        return None

    def carry(self, target_steps_now: bool) -> None:
        """Pass on one interval's worth."""
        values = self._port.values()
        if self._pool is not None:
            if self._statistic == "mean":
                self._pool += values * self._interval
            else:
                (np.minimum if self._statistic == "min" else np.maximum)(self._pool, values, out=self._pool)
            if target_steps_now:
                values = self._pool / (self.wire.target.step if self._statistic == "mean" else 1.0)
                self._pool[:] = self._empty_pool()
        if target_steps_now:
            self.deliver(values)

    def deliver(self, values: Array) -> None:
        """Set the target's input."""
        wire = self.wire
        is_same_unit = wire.scale == 1.0 and wire.offset == 0.0
        wire.target.model.set_value(wire.name, values if is_same_unit else values * wire.scale + wire.offset)

    def in_transit(self, intervals_done: int) -> Array:
        """What the source has given and the target has not yet had: the flux's unit times seconds."""
        length = max(1, round(self.wire.source.step / self._interval))
        # Of the source's last step, a target that runs after it has had one interval more.
        unread = length - intervals_done % length - (not self.wire.is_late) if intervals_done >= length else 0
        return self._port.values() * (unread * self._interval) + (0.0 if self._pool is None else self._pool)

    def _empty_pool(self) -> Array:
        return np.full(self._port.values().size, {"min": np.inf, "max": -np.inf}.get(str(self._statistic), 0.0))
