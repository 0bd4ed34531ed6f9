"""The one or two runs that a figure or a table shows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.core.units import conversion
from talik.output.results import Results

HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
Span = tuple[np.datetime64, np.datetime64]

_COLOURS = {"": "#1f5f99", "A": "#1f5f99", "B": "#d9631e"}


@dataclass(frozen=True)
class Run:
    """Results, with the letter that stands for them in a comparison."""

    results: Results
    letter: str = ""

    @property
    def colour(self) -> str:
        return _COLOURS[self.letter]

    @property
    def line_width(self) -> float:
        """A's line is the broader, so that it still shows where B's lies on it."""
        return {"A": 1.7, "B": 0.8}.get(self.letter, 0.9)

    @property
    def summary(self) -> dict[str, Any]:
        return self.results.summary

    @property
    def hours(self) -> int:
        """Those that were run, which a stop or a failure leaves short of the case's period."""
        return self.results.outlet.sizes["time"]

    @property
    def span(self) -> Span:
        start = np.datetime64(self.summary["start"], "m")
        return start, start + self.hours * HOUR

    @property
    def daily_hours(self) -> int:
        """Those that the daily table covers. It lacks the day in which a run stopped."""
        days, (start, end) = self.results.basin.time.to_numpy(), self.span
        return int((min(days[-1] + DAY, end) - start) / HOUR) if days.size else 0

    @property
    def area(self) -> float:
        return 1e6 * self.summary["area_km2"]

    def named(self, text: str) -> str:
        """The text, after the run's letter if it has one."""
        return f"{self.letter}: {text}" if self.letter else text


def runs_of(results: Results, other: Results | None = None) -> list[Run]:
    """One run without a letter, or A and B."""
    for each in (results, *([] if other is None else [other])):
        if not isinstance(each, Results):
            raise InputError(f"A {type(each).__name__} cannot be plotted. Give the results that `talik.run` returns.")
    return [Run(results)] if other is None else [Run(results, "A"), Run(other, "B")]


def whole_span(runs: list[Run]) -> Span:
    """From the first start to the last end."""
    return min(run.span[0] for run in runs), max(run.span[1] for run in runs)


def by_period(runs: list[Run]) -> list[list[Run]]:
    """Runs share a time axis if they have a quarter of it in common. Otherwise each gets its own."""
    start, end = whole_span(runs)
    common = min(run.span[1] for run in runs) - max(run.span[0] for run in runs)
    return [runs] if 4 * common >= end - start else [[run] for run in runs]


def is_per_area(runs: list[Run]) -> bool:
    """A flow says little for a single site, and cannot be compared between basins of different sizes."""
    areas = [run.area for run in runs]
    return any(run.summary["cells"] == 1 for run in runs) or max(areas) > 1.05 * min(areas)


def flow_scale(run: Run, runs: list[Run]) -> tuple[float, str]:
    """The factor from m3 s-1 to the unit in which these runs' flows are shown, and that unit."""
    return (86400e3 / run.area, "mm d⁻¹") if is_per_area(runs) else (1.0, "m³ s⁻¹")


def values_in(variable: xr.DataArray | xr.Variable, units: str) -> Array:
    """The variable's values in another unit."""
    given = variable.attrs.get("units", units)
    scale, offset = (1.0, 0.0) if given == units else conversion(given, units)
    return variable.to_numpy() * scale + offset


def block_means(values: Array, size: int) -> Array:
    """The means of each `size` rows. The last block may be shorter."""
    starts = np.arange(0, len(values), size)
    counts = np.diff(starts, append=len(values))
    return (np.add.reduceat(values, starts, dtype=float).T / counts).T


def pretty_units(units: str) -> str:
    """`m3 s-1` as it is printed."""
    return "°C" if units == "degC" else units.translate(str.maketrans("-123", "⁻¹²³"))
