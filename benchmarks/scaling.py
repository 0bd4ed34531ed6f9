"""More threads and more cells, on the built-in basin through a month of snowmelt."""

import tempfile
from pathlib import Path

import numpy as np
import rasterio
from rasterio.enums import Resampling

from benchmarks.timing import Run, time_run
from talik.examples import write_example

_MELT = {"start": "2001-04-20", "end": "2001-05-20", "snowpack.initial_water": "150 mm"}
_AREA, _PIXEL = 5.868e9, 240.0  # m2, m


def _write_fine_basin(folder: Path) -> Path:
    """The built-in example, its terrain interpolated to pixels that allow 100,000 cells."""
    case = write_example("synthetic-basin", folder)
    with rasterio.open(folder / "dem.tif") as coarse:
        shape = tuple(round(length * coarse.res[0] / _PIXEL) for length in coarse.shape)
        elevation = coarse.read(1, out_shape=shape, resampling=Resampling.bilinear)
        grid = rasterio.Affine(_PIXEL, 0.0, coarse.bounds.left, 0.0, -_PIXEL, coarse.bounds.top)
        profile = coarse.profile | {"height": shape[0], "width": shape[1], "transform": grid}
    with rasterio.open(folder / "dem.tif", "w", **profile) as fine:
        fine.write(elevation, 1)
    return case


def _melt(case: Path, cells: int, threads: int) -> Run:
    spacing = max(_PIXEL, float(np.floor(np.sqrt(_AREA / cells))))
    guide = {"domain.area": _AREA, "domain.snap_distance": 3000}
    return time_run(case, _MELT | guide | {"domain.resolution": spacing}, threads)


def threads() -> dict[str, float]:
    """Two threads against one at 4,000 cells."""
    with tempfile.TemporaryDirectory() as folder:
        case = _write_fine_basin(Path(folder))
        one, two = (_melt(case, 4000, count) for count in (1, 2))
    figures = {"cells": one.summary["cells"], "microseconds_per_cell_hour": one.per_cell_hour}
    return figures | {"speed_up": one.stepping / two.stepping}


def size() -> dict[str, float]:
    """100,000 cells against 10,000, on one thread. Time is the processor's for the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        case = _write_fine_basin(Path(folder))
        small, large = (_melt(case, cells, 1) for cells in (10_000, 100_000))
    figures = {}
    for name, run in (("small", small), ("large", large)):
        figures |= {
            f"{name}_cells": run.summary["cells"],
            f"{name}_processor_seconds": run.usage.processor_seconds,
            f"{name}_share_of_set_up": run.summary["seconds"]["setup"] / run.usage.seconds,
            f"{name}_routing_retries": run.summary["solver_retries"].get("routing", 0),
            f"{name}_peak_gigabytes": run.usage.peak_bytes / 1e9,
            f"{name}_worst_closure": max(run.summary["closure"].values()),
        }
    per_tenfold = 10.0 * small.summary["cells"] / large.summary["cells"]
    return figures | {
        "time_for_ten_times_the_cells": per_tenfold * large.usage.processor_seconds / small.usage.processor_seconds,
        "memory_for_ten_times_the_cells": per_tenfold * large.usage.peak_bytes / small.usage.peak_bytes,
    }
