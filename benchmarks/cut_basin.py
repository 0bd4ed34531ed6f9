"""A basin cut over two worker processes, against the same basin whole.

Set NUMBA_NUM_THREADS=1 for the speed-up over one core.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

import talik


def measure(case: str | None = None, changes: Mapping[str, Any] | None = None, workers: int = 2) -> dict[str, float]:
    """Errors at the outlet in percent, the worst closure, and the speed-up of stepping.

    The hourly error is the sum of each hour's absolute difference, over the total. That of the worst hour is over the
    largest hourly value.
    """
    whole, cut = (talik.run(case, changes=changes, workers=count) for count in (1, workers))
    figures = {}
    for name, variable in (("flow", "discharge"), ("doc_load", "doc_load")):
        expected = whole.outlet[variable].values
        error = cut.outlet[variable].values - expected
        figures |= {
            f"{name}_total_error_percent": 100 * error.sum() / expected.sum(),
            f"{name}_hourly_error_percent": 100 * np.abs(error).sum() / expected.sum(),
            f"{name}_worst_hour_error_percent": 100 * np.abs(error).max() / expected.max(),
        }
    seconds = [each.summary["seconds"]["spinup"] + each.summary["seconds"]["stepping"] for each in (whole, cut)]
    figures |= {
        "worst_closure": max(cut.summary["closure"].values()),
        "subbasins": len(cut.summary["subbasins"]),
        "whole_seconds": seconds[0],
        "cut_seconds": seconds[1],
        "speed_up": seconds[0] / seconds[1],
    }
    return {name: float(value) for name, value in figures.items()}
