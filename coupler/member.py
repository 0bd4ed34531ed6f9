"""One BMI model as the coupler sees it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import repeat
from typing import Literal

import numpy as np
from bmipy import Bmi

from talik.core.component import Component
from talik.core.kernels import Array
from talik.core.table_bmi import TableBmi
from talik.core.tally import Source
from talik.core.units import conversion
from talik.core.variables import Term

Statistic = Literal["mean", "min", "max"]


@dataclass(eq=False)
class Member:
    """An initialised model, with what BMI cannot say about it."""

    name: str
    model: Bmi
    budget: Mapping[str, Term] = field(default_factory=dict)  # by variable name
    held: frozenset[str] = frozenset()  # inputs that its own config keeps constant
    constants: frozenset[str] = frozenset()  # outputs that never change, and so are carried once
    # Inputs that read an output of another name, or none.
    sources: Mapping[str, str | None] = field(default_factory=dict)
    # States that a slower member gets as a statistic over its step, not as their last value.
    statistics: Mapping[str, Statistic] = field(default_factory=dict)
    unseen: dict[str, list[str]] = field(default_factory=dict)  # by substance, why its balance cannot be measured
    overrides: dict[str, Array] = field(default_factory=dict)  # replace its outputs where they are not NaN
    is_foreign: bool = False
    is_stand_in: bool = False  # it fills in what a swapped model lacks, so its outputs are no results
    notes: list[str] = field(default_factory=list)  # for `talik check`

    @cached_property
    def step(self) -> float:
        """The model's time step in seconds."""
        return float(self.model.get_time_step()) * conversion(self.model.get_time_units(), "s")[0]

    @cached_property
    def has_fixed_arrays(self) -> bool:
        """Whether its variables stay where they are, and setting one does no more than copy into it."""
        kind = type(self.model)
        is_plain = kind.set_value is TableBmi.set_value and kind.get_value_ptr is TableBmi.get_value_ptr
        return is_plain and isinstance(self.model, Component)

    def reader(self, name: str) -> Callable[[], Array]:
        """A function that does `read`, as quickly as the model allows."""
        return repeat(self.read(name)).__next__ if self.has_fixed_arrays else partial(self.read, name)

    def source(self, name: str) -> Source:
        """A variable, for a tally."""
        return self.read(name) if self.has_fixed_arrays else self.reader(name)

    def size(self, name: str) -> int:
        """The number of values in a variable."""
        return self.model.get_var_nbytes(name) // self.model.get_var_itemsize(name)

    def read(self, name: str) -> Array:
        """A variable's present values, without a copy where the model allows it. Do not write to them."""
        try:
            return self.model.get_value_ptr(name)
        except NotImplementedError:
            values = np.empty(self.size(name), dtype=self.model.get_var_type(name))
            self.model.get_value(name, values)
            return values


def as_member(model: TableBmi, held: frozenset[str] = frozenset(), name: str | None = None) -> Member:
    """A model with a variable table, and the budget that the table declares. A component has its section's name."""
    budget = {key: variable.term for key, variable in model.variables.items() if variable.term}
    constants = frozenset(key for key, variable in model.variables.items() if variable.quantity.is_constant)
    return Member(name or getattr(model, "section"), model, budget, held, constants)  # noqa: B009
