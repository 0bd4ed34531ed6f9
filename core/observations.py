"""Measurements to compare a run with, from any of the formats, in SI units."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from talik.core.constants import DAY
from talik.core.errors import InputError, suggest
from talik.core.formats import read_sources
from talik.core.formats.source import Hints, Source, Times
from talik.core.kernels import Array
from talik.core.tables import Column
from talik.core.units import conversion, is_convertible

# Each quantity's unit, the values that are possible, and other headings that it goes by.
OBSERVED = {
    "discharge": ("m3 s-1", (0.0, 4e5), ("q", "flow", "streamflow", "runoff")),
    "doc": ("kg m-3", (0.0, 2.0), ("dissolved_organic_carbon",)),
    "snow_water_equivalent": ("m", (0.0, 10.0), ("swe",)),
    "snow_depth": ("m", (0.0, 20.0), ("hs",)),
    "thaw_depth": ("m", (0.0, 50.0), ("active_layer",)),
    "frost_depth": ("m", (0.0, 50.0), ()),
    "water_table_depth": ("m", (-10.0, 2000.0), ("water_table", "wtd")),
    "soil_temperature": ("degC", (-70.0, 70.0), ()),
    "water_temperature": ("degC", (-3.0, 50.0), ()),
}


@dataclass(frozen=True)
class Observations:
    """Values in order of time, in the unit of OBSERVED. Gaps are left out, and never filled."""

    times: Times  # local standard time
    values: Array
    is_daily: bool  # whether the times name days


def read_observations(
    path: Path,
    name: str,
    hints: Hints | None = None,
    *,
    column: str | None = None,
    units: str | None = None,
    area: float | None = None,
) -> Observations:
    """Read one quantity. With the basin's `area` (m2), discharge may be a depth. Samples of one time are averaged."""
    if name not in OBSERVED:
        raise InputError(f"'{name}' cannot be compared with a run. {suggest(name, OBSERVED)}")
    source = read_sources(path, hints or Hints())[0]
    table, found = source.table, _find(source, name, column)
    is_daily = bool((source.times == source.times.astype("datetime64[D]")).all())
    scale, offset = _conversion(source, name, found, units or found.units, area, is_daily)
    values, (low, high) = table.numbers(found) * scale + offset, OBSERVED[name][1]
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        problem = f"{found.show(row)} under '{found.heading}' is not a possible {name}."
        raise table.error(row, f"{problem} Correct it or its unit, or leave the cell empty.")
    rows = np.flatnonzero(np.isfinite(values))
    if rows.size == 0:
        raise InputError(f"{path}: '{found.heading}' has no value. Give a column of measurements.")
    times, group, counts = np.unique(source.times[rows], return_inverse=True, return_counts=True)
    if name == "discharge" and counts.max() > 1:
        first, second = rows[group == np.argmax(counts > 1)][:2]
        raise table.error(second, f"this time is also on {table.row_name} {table.lines[first]}. Keep one.")
    return Observations(times, np.bincount(group, values[rows]) / counts, is_daily)


def _find(source: Source, name: str, heading: str | None) -> Column:
    table = source.table
    if heading is None and name in source.names:
        return source.names[name]
    for wanted in (heading,) if heading else (name, *OBSERVED[name][2]):
        if found := table.find(wanted):
            return next((each for each in source.names.values() if each.heading == found.heading), found)
    headings = ", ".join(each.heading for each in table.columns)
    raise InputError(f"{table.path}: no column is named '{heading or name}'. Set `column` to one of {headings}.")


def _conversion(
    source: Source, name: str, column: Column, units: str | None, area: float | None, is_daily: bool
) -> tuple[float, float]:
    inner, place = OBSERVED[name][0], f"{source.table.path}: the column '{column.heading}'"
    cure = source.unit_cure or f"Head it `{column.name} ({inner})` with its true unit, or set `units`."
    if units is None:
        raise InputError(f"{place} has no unit. {cure}")
    if is_convertible(units, inner):
        return conversion(units, inner)
    if name == "discharge" and area is not None:
        if is_convertible(units, "m s-1"):
            return conversion(units, "m s-1")[0] * area, 0.0
        if is_daily and is_convertible(units, "m"):
            return conversion(units, "m")[0] * area / DAY, 0.0
    raise InputError(f"{place} is in '{units}', which is not a unit of {name}. {cure}")
