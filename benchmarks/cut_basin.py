"""A basin cut over two worker processes, against the same basin whole.

`python benchmarks/cut_basin.py [CASE.yaml] [KEY.PATH=VALUE ...]` prints the figures; by default of the built-in basin.
Set NUMBA_NUM_THREADS=1 for the speed-up over one core.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

import talik
from talik.cli._options import parse_changes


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


if __name__ == "__main__":
    given = next((each for each in sys.argv[1:] if "=" not in each), None)
    for key, figure in measure(given, parse_changes([each for each in sys.argv[1:] if "=" in each])).items():
        print(f"{key:36}{figure:.3g}")
