"""Scores a finished run from its files."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS

from talik.core.constants import HOUR
from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.observed.scores import score
from talik.observed.series import Series, layer_weights, node_at, read_series
from talik.observed.settings import KINDS
from talik.output.results import PAIRS, Results, open_results, write_pairs
from talik.output.settings import SHORT_NAMES
from talik.output.summary import save_summary


def write_comparison(case: Any, folder: Path) -> None:
    """Write observations.csv, and add the scores to summary.json. `case` is the one that ran."""
    if any(series.file == (folder / PAIRS).resolve() for series in case.observations.values()):
        raise InputError(f"The scores would replace an input, {folder / PAIRS}. Give that file another name.")
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    summary |= {"calibrated": bool(case.calibration and case.calibration.calibrated), "scores": {}}
    if case.observations:
        gauge_areas = {name: 1e6 * gauge["area_km2"] for name, gauge in summary["gauges"].items()}
        results, pairs = open_results(folder), {}
        with results.fields:
            for name, series in read_series(case, 1e6 * summary["area_km2"], gauge_areas).items():
                if series.observed.size == 0:
                    warnings.warn(f"observations.{name}: none falls within the run, so it has no score.", stacklevel=2)
                    continue
                simulated = series.match(_hourly(series, results, case))
                pairs[name], summary["scores"][name] = _pairs(series, simulated), _scores(series, simulated, case)
        write_pairs(folder, pairs)
    save_summary(folder, summary)


def _pairs(series: Series, simulated: Array) -> xr.Dataset:
    values = {"observed": series.observed, "simulated": simulated}
    variables = {name: ("time", each, {"units": series.units}) for name, each in values.items()}
    return xr.Dataset(variables, {"time": series.times.astype("M8[s]")}, {"quantity": series.settings.quantity})


def _scores(series: Series, simulated: Array, case: Any) -> dict[str, dict[str, Any]]:
    periods = {"all": [(case.start, case.end)]} | (case.calibration.spans() if case.calibration else {})
    chosen = {period: series.lies_in(spans) for period, spans in periods.items()}
    return {
        period: score(simulated[inside], series.observed[inside]) | {"units": series.units}
        for period, inside in chosen.items()
    }


def _hourly(series: Series, results: Results, case: Any) -> Array:
    """The run's value in each hour. A mean over a longer time is repeated."""
    settings = series.settings
    if settings.needs_maps:
        return np.repeat(_from_maps(series, results.fields), round(case.output.interval / HOUR))
    river = results.gauges.sel(gauge=settings.gauge) if settings.gauge else results.outlet
    values = _variable(series, river if settings.is_in_river else results.basin).to_numpy()
    if settings.quantity == "doc":
        return np.where(river["discharge"] != 0.0, values, np.nan)
    return values if settings.is_in_river else np.repeat(values, 24)[case.start.hour :]


def _from_maps(series: Series, fields: xr.Dataset) -> Array:
    settings, maps, area = series.settings, _variable(series, fields), fields["cell_area"].fillna(0.0)
    if settings.place:
        crs = CRS.from_cf(fields["crs"].attrs)
        node = node_at(series.name, settings.place, crs, fields["x"].values, fields["y"].values, area.values.ravel())
        maps = maps.isel(y=node // area.shape[1], x=node % area.shape[1])
    if settings.depth is not None:
        weights = layer_weights(settings.depth, fields["depth"].values)
        layers = np.flatnonzero(weights)
        maps = (maps.isel(depth=layers) * xr.DataArray(weights[layers], dims="depth")).sum("depth", skipna=False)
    if not settings.place:
        maps = maps.weighted(area).mean(("y", "x"))
    return KINDS[settings.quantity].factor * maps.to_numpy().astype(float)


def _variable(series: Series, dataset: xr.Dataset) -> xr.DataArray:
    quantity = series.settings.quantity
    for name, variable in dataset.data_vars.items():
        if name == quantity or variable.attrs.get("csdms_standard_name") == SHORT_NAMES.get(quantity, ""):
            return variable
    raise InputError(f"observations.{series.name}: no model in this case gives {quantity}. Remove the series.")
