"""summary.json: the size, cost, budgets and totals of a run."""

import json
from importlib.metadata import version
from math import isfinite
from pathlib import Path
from typing import Any

from talik.core.domain import Domain
from talik.coupler.audit import Budget
from talik.output.checkpoint import replacing
from talik.output.recorder import Recorder, title_of, utc_offset_of
from talik.output.settings import FORMAT_VERSION

CLOSURE_TOLERANCE = 1e-8

_PATHWAYS = ("overland_flow", "lateral_flow", "baseflow")
# Budgets are given per unit of area, with this factor from SI.
_PER_AREA = {"m3": ("mm", 1e3), "J": ("MJ m-2", 1e-6), "kg": ("g m-2", 1e3)}


def write_summary(
    folder: Path,
    case: Any,
    domain: Domain,
    recorder: Recorder,
    budgets: dict[str, Budget],
    retries: dict[str, int],
    seconds: dict[str, float],
    status: str,
) -> None:
    """Write the summary, also of a run that failed or was stopped."""
    area, totals = float(domain.area.sum()), recorder.basin.totals
    water = {name: name for name in ("precipitation", "evapotranspiration", "infiltration", *_PATHWAYS)}
    doc = {name: f"doc_{name}" for name in ("production", *_PATHWAYS)}
    has_doc = totals["runoff"] and "doc_export" in totals
    summary = {
        "format_version": FORMAT_VERSION,
        "talik_version": version("talik"),
        "title": title_of(case),
        "synthetic": case.synthetic,
        "calibrated": bool(case.calibration and case.calibration.calibrated),
        "status": status,
        "start": case.start.isoformat(" ", "minutes"),
        "end": case.end.isoformat(" ", "minutes"),
        "utc_offset": utc_offset_of(case),
        "spinup_years": case.period.spinup_years,
        "cells": domain.cells.size,
        "resolution_m": domain.spacing,
        "hours": recorder.hours,
        "area_km2": area / 1e6,
        "solver_failures": int(status.startswith("failed") and "could not be written" not in status),
        "solver_retries": retries,
        "closure": {substance: None if budget.unseen else budget.closure for substance, budget in budgets.items()},
        "seconds": {name: round(value, 3) for name, value in seconds.items()},
        "flow_weighted_doc_mg_per_l": 1e3 * totals["doc_export"] / totals["runoff"] if has_doc else None,
        "scores": {},  # a finished run's are added from its files
        "pathways": {
            "water_mm": _known(water | {"river": "runoff"}, totals),
            "doc_g_per_m2": _known(doc | {"river": "doc_export"}, totals),
            "shares_at_outlet": recorder.pathways.shares() if recorder.pathways else {},
        },
        "gauges": {
            gauge.name: {"area_km2": gauge.area / 1e6, "moved_m": round(gauge.shift, 1), "flow_scaled_by": gauge.scale}
            for gauge in domain.gauges
        },
        "budgets": {substance: _per_area(budget, area) for substance, budget in budgets.items()},
    }
    save_summary(folder, summary)


def save_summary(folder: Path, summary: dict[str, Any]) -> None:
    """Replace the file in one move."""
    with replacing(folder / "summary.json") as file:
        file.write((json.dumps(_finite(summary), indent=2, ensure_ascii=False) + "\n").encode())


def _known(columns: dict[str, str], totals: dict[str, float]) -> dict[str, float]:
    return {name: totals[column] for name, column in columns.items() if column in totals}


def _per_area(budget: Budget, area: float) -> dict[str, Any]:
    units, factor = _PER_AREA[budget.units]
    parts = {
        "boundary": budget.boundary,
        "storage": budget.storage,
        "storage_change": budget.stores,
        "links": budget.links,
        "component_residuals": budget.member_residuals,
        "link_residuals": budget.link_residuals,
    }
    blind: dict[str, Any] = {}
    if budget.unseen:
        parts["unmeasured"] = budget.unmeasured
        blind = {"residual": None, "closure_of_seen_parts": budget.closure}
    return {
        "units": units,
        "throughput": budget.throughput * factor / area,
        "residual": budget.residual * factor / area,
        **{part: {name: value * factor / area for name, value in values.items()} for part, values in parts.items()},
        "unseen": budget.unseen,
        **blind,
    }


def _finite(content: Any) -> Any:
    """JSON has no NaN, so what a failed run could not measure is null."""
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    return None if isinstance(content, float) and not isfinite(content) else content
