"""Synthetic results whose every number is known, made without running the model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from talik import Results

AREA = 8.64e6  # m2, so that 1 m3 s-1 is 10 mm a day
SHARES = {"overland_flow": (0.5, 0.7), "lateral_flow": (0.3, 0.2), "baseflow": (0.2, 0.1)}  # of water and of DOC
CARBON = {
    "units": "g m-2",
    "residual": 0.0,
    "boundary": {"production": 12.0, "mineralisation in the soil": -6.0, "river": -3.0},
    "storage_change": {"slow sorption sites": 2.0, "aquifer": 1.0},
    "links": {"soil to overland flow": 1.0, "seepage": 2.0, "drainage": 1.0},
}


def snow_water(times):
    """200 mm on 20 April, or 300 mm in an even year, that is gone 20 days later."""
    return np.interp(times.day_of_year, [0, 110, 130], [0.3, 1.0, 0.0]) * np.where(times.year % 2, 200.0, 300.0)


def make_results(start="2001-03-01", days=120, shape=(6, 8), **summary):
    """Discharge peaks on 30 April, and DOC is 5 Q^0.25."""
    dates, hours = pd.date_range(start, periods=days), pd.date_range(start, periods=24 * days, freq="h")
    flow = 0.1 + 2.0 * np.exp(-(((hours.day_of_year.to_numpy() - 120) / 8.0) ** 2))
    doc = 5.0 * flow**0.25
    parts = {name: share * flow for name, (share, _) in SHARES.items()}
    parts |= {f"doc_{name}": share * 3.6 * flow * doc for name, (_, share) in SHARES.items()}
    rain, swe = 7.0 * (np.arange(days) % 7 == 0), snow_water(dates)
    basin = {"precipitation": rain, "snowfall": rain * (swe > 0), "swe": swe, "runoff": 10.0 * flow[::24]}
    basin |= {"air_temperature": -12.0 * np.cos(dates.day_of_year.to_numpy() / 58.0), "thaw_depth": 1.0 - swe / 300.0}
    return Results(
        outlet=_table(hours, {"discharge": flow, "doc": doc, "doc_load": 3.6 * flow * doc}),
        basin=_table(dates, basin),
        fields=_fields(dates, shape, swe, flow[::24]),
        profiles=_profiles(dates, basin["air_temperature"]),
        summary=_summary(dates, shape) | summary,
        pathways=_table(hours, parts),
    )


def with_observations(results):
    """Daily flow that is 10 % above the run's, with a gap and a band, weekly DOC, and a soil temperature."""
    days = results.outlet.resample(time="D").mean()
    flow, doc = days.discharge.drop_isel(time=range(30, 40)), days.doc[::7]
    series = {
        "discharge": _pairs(
            "discharge", "m3 s-1", observed=1.1 * flow, simulated=flow, lower=0.8 * flow, upper=2 * flow
        ),
        "doc": _pairs("doc", "mg L-1", observed=doc + 1.0, simulated=doc),
        "<b>$pit_$ 土</b>": _pairs("soil_temperature", "degC", observed=doc - 6.0, simulated=doc - 5.0),
    }
    score = {"nse": 0.876, "kge": None, "bias": -0.0123, "rmse": 0.456, "count": 1234}
    scores = {
        name: {period: score | {"units": pairs.observed.units} for period in ("all", "calibration", "validation")}
        for name, pairs in series.items()
    }
    return replace(results, observations=series, summary=results.summary | {"scores": scores, "calibrated": True})


def _pairs(quantity, units, **columns):
    return xr.Dataset(
        {name: each.assign_attrs(units=units) for name, each in columns.items()}, attrs={"quantity": quantity}
    )


def _table(times, columns):
    return xr.Dataset({name: ("time", values) for name, values in columns.items()}, {"time": times})


def _fields(dates, shape, swe, flow):
    """The north has twice the snow of the south, and the south-west corner lies outside the basin."""
    north = np.linspace(1.0, 2.0, shape[0])[:, None] * np.ones(shape)
    north[0, 0] = np.nan
    maps = {
        "swe": (1e-3 * swe / 1.5, "m"),
        "thaw_depth": (0.5 - swe / 600.0, "m"),
        "ponded_head": (1e-3 * (flow - 0.1), "m"),
        "overland_doc": (5e-3 * flow, "kg m-3"),
    }
    variables = {
        name: (("time", "y", "x"), np.multiply.outer(values, north).astype("f4"), {"units": units})
        for name, (values, units) in maps.items()
    }
    variables |= {"elevation": (("y", "x"), 100.0 * north), "cell_area": (("y", "x"), north / north)}
    bounds = np.column_stack([dates, dates + pd.Timedelta(days=1)])
    return xr.Dataset(variables, {"time": dates, "time_bounds": (("time", "bounds"), bounds)})


def _profiles(dates, air):
    edges = np.array([0.0, 0.1, 0.3, 1.0, 4.0])
    temperature = np.outer(air, np.exp(-edges[:-1]))
    layers = {"soil_temperature": (temperature, "degC"), "soil_ice": (0.4 * (temperature < 0.0), "1")}
    layers["soil_doc"] = (np.full(temperature.shape, 0.02), "kg m-3")
    return xr.Dataset(
        {name: (("time", "depth"), values, {"units": units}) for name, (values, units) in layers.items()},
        {
            "time": dates + pd.Timedelta(days=1),
            "depth_bounds": (("depth", "bounds"), np.column_stack([edges[:-1], edges[1:]])),
        },
    )


def _summary(dates, shape):
    return {
        "talik_version": "0.1.0",
        "title": "Made up",
        "synthetic": True,
        "status": "finished",
        "start": f"{dates[0]:%Y-%m-%d %H:%M}",
        "end": f"{dates[-1] + pd.Timedelta(days=1):%Y-%m-%d %H:%M}",
        "utc_offset": -9.0,
        "spinup_years": 0,
        "cells": shape[0] * shape[1] - 1,
        "resolution_m": 400.0,
        "area_km2": AREA / 1e6,
        "closure": {"carbon": 0.0},
        "pathways": {"water_mm": {"precipitation": 120.0, "infiltration": 30.0}, "doc_g_per_m2": {}},
        "budgets": {"carbon": CARBON},
    }
