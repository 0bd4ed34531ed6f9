"""What a validation case gives back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

TALIK: dict[str, Any] = {"color": "#1f6fb2", "linewidth": 1.3}
PEER: dict[str, Any] = {"color": "#e0a94f", "linewidth": 1.1}
REFERENCE: dict[str, Any] = {"color": "k", "linestyle": "--", "linewidth": 0.9}
MEASURED: dict[str, Any] = {"color": "k", "linestyle": "none", "marker": ".", "markersize": 3}


@dataclass(frozen=True)
class Score:
    """A measured figure. Its size must not exceed `limit`, nor fall short of `least`."""

    measure: str
    value: float
    units: str = ""
    limit: float | None = None
    peer: str = ""
    least: float | None = None

    @property
    def has_target(self) -> bool:
        return self.limit is not None or self.least is not None

    @property
    def is_met(self) -> bool:
        return (self.limit is None or abs(self.value) <= self.limit) and (
            self.least is None or self.value >= self.least
        )


@dataclass(frozen=True)
class Outcome:
    """The scores of one case, and its picture."""

    scores: list[Score]
    figure: Figure | None = None


def panels(count: int) -> tuple[Figure, Any]:
    """A row of axes in the style of the page."""
    figure = Figure(figsize=(9.0, 2.9), layout="constrained")
    axes = figure.subplots(1, count, squeeze=False)[0]
    for axis in axes:
        axis.spines[["top", "right"]].set_visible(False)
        axis.tick_params(labelsize=8)
    return figure, axes


def rmse(simulated: ArrayLike, observed: ArrayLike) -> float:
    """Root mean square error wherever there is an observation. A missing simulated value makes it NaN."""
    observed = np.asarray(observed, dtype=float)
    return float(np.sqrt(np.mean((np.asarray(simulated) - observed)[np.isfinite(observed)] ** 2)))


def percent(value: float, reference: float) -> float:
    """The error of a value, in per cent of its reference."""
    return float(100.0 * (value / reference - 1.0))


def worst_closure(summary: dict[str, Any]) -> float:
    """The largest residual of a run's basin, components and links, over its budget's throughput."""
    return max(
        abs(residual) / budget["throughput"]
        for budget in summary["budgets"].values()
        for residual in (
            budget["residual"],
            *budget["component_residuals"].values(),
            *budget["link_residuals"].values(),
        )
    )
