"""Talik: snow, frozen ground, water and dissolved organic carbon in cold watersheds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from talik.calibration import calibrate
    from talik.core.errors import InputError, SolverError, TalikError
    from talik.coupled import CoupledModel
    from talik.ensembles.running import ensemble
    from talik.output.results import Results
    from talik.simulation import run

__all__ = ["CoupledModel", "InputError", "Results", "SolverError", "TalikError", "calibrate", "ensemble", "run"]

# Imported on first use, so that `import talik` and `talik --help` stay quick.
_HOMES = {
    "CoupledModel": "talik.coupled",
    "InputError": "talik.core.errors",
    "SolverError": "talik.core.errors",
    "TalikError": "talik.core.errors",
    "Results": "talik.output.results",
    "calibrate": "talik.calibration",
    "ensemble": "talik.ensembles.running",
    "run": "talik.simulation",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(import_module(_HOMES[name]), name)  # bmi-tester looks a class up here
        return globals()[name]
    if name in ("components", "plots", "testing"):
        return import_module(f"talik.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version("talik")
    raise AttributeError(f"module 'talik' has no attribute {name!r}")
