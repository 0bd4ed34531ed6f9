"""Joins the summaries of the sub-basins into that of the whole, and audits each cut from both its ends."""

import json
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from talik.core.cutting import Division
from talik.core.domain import Domain
from talik.coupler.audit import Budget
from talik.output.summary import CLOSURE_TOLERANCE

Totals = dict[str, float]

_LEAVING, _ENTERING = ("river", "river, on sediment"), "from upstream"
_TABLES = ("boundary", "storage", "storage_change", "links", "component_residuals", "link_residuals")


def join_summaries(parts: Sequence[Path], domain: Domain, division: Division, seconds: Totals) -> dict[str, Any]:
    """The content of summary.json. It warns of any budget that does not close."""
    own = [json.loads((part / "summary.json").read_text("utf-8")) for part in parts]
    area, last = float(domain.area.sum()) / 1e6, own[-1]
    shares = [each["area_km2"] / area for each in own]
    budgets, closure = {}, {}
    for substance in last["budgets"]:
        budgets[substance] = joined = _join_budget([each["budgets"][substance] for each in own], shares, division)
        budget = Budget("", throughput=joined["throughput"], member_residuals=joined["component_residuals"])
        budget.link_residuals, closure[substance] = joined["link_residuals"], budget.relative(joined["residual"])
        if leaks := budget.leaks(CLOSURE_TOLERANCE):
            warnings.warn(f"The {substance} budget does not close in: {', '.join(leaks)}.", stacklevel=4)
    pathways = {
        table: _weigh([each["pathways"][table] for each in own], shares)
        | {"river": shares[-1] * last["pathways"][table]["river"]}
        for table in ("water_mm", "doc_g_per_m2")
    }
    gauges = {name: gauge for each in own for name, gauge in each["gauges"].items()}
    return last | {
        "cells": domain.cells.size,
        "area_km2": area,
        "solver_retries": dict(sum((Counter(each["solver_retries"]) for each in own), Counter())),
        "closure": closure,
        "seconds": {name: round(value, 3) for name, value in seconds.items()},
        "pathways": last["pathways"] | pathways,
        "gauges": {gauge.name: gauges[gauge.name] for gauge in domain.gauges},
        "budgets": budgets,
        "subbasins": [_describe(index, each, domain, division) for index, each in enumerate(own)],
    }


def _join_budget(budgets: Sequence[dict[str, Any]], shares: Sequence[float], division: Division) -> dict[str, Any]:
    """The river at a cut leaves one sub-basin's boundary and enters another's. In the whole it is a link."""
    inner, given, received = [], [], []
    for budget, share in zip(budgets, shares, strict=True):
        fluxes = budget["boundary"]
        leaving = [name for name in fluxes if name.removeprefix("CO2: ") in _LEAVING and budget is not budgets[-1]]
        entering = [name for name in fluxes if name.removeprefix("CO2: ") == _ENTERING]
        given.append(-share * sum(fluxes[name] for name in leaving))
        received.append(share * sum(fluxes[name] for name in entering))
        inner.append(budget | {"boundary": {name: fluxes[name] for name in fluxes if name not in leaving + entering}})
    tables = {table: _weigh([each[table] for each in inner], shares) for table in _TABLES}
    tables["links"]["between sub-basins"] = sum(given)
    for index, amount in enumerate(received):
        if above := [given[other] for other in range(index) if division.below(other) == index]:
            tables["link_residuals"][f"river, into sub-basin {index + 1}"] = amount - sum(above)
    gross = sum(share * budget["throughput"] for budget, share in zip(budgets, shares, strict=True))
    residual = sum(tables["storage_change"].values()) - sum(tables["boundary"].values())
    return budgets[-1] | {"throughput": gross - sum(given) - sum(received), "residual": residual} | tables


def _weigh(tables: Sequence[Totals], shares: Sequence[float]) -> Totals:
    """Amounts for each unit of a sub-basin's area, as amounts for each unit of the basin's."""
    return {
        name: sum(share * table.get(name, 0.0) for table, share in zip(tables, shares, strict=True))
        for name in dict.fromkeys(name for table in reversed(tables) for name in table)
    }


def _describe(index: int, summary: dict[str, Any], domain: Domain, division: Division) -> dict[str, Any]:
    (row, column), below = divmod(int(division.outlets[index]), domain.shape[1]), division.below(index)
    return {
        "number": index + 1,
        "drains_to": None if below is None else below + 1,
        "outlet": {"x": float(domain.x[column]), "y": float(domain.y[row])},
        **{key: summary[key] for key in ("cells", "area_km2", "closure")},
        "seconds": summary["seconds"]["stepping"],
    }
