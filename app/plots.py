"""The report's plots. Each takes a run's results, and those of a second run to compare, and returns a Figure.

A plot for which the results hold nothing raises InputError. No plot touches pyplot's state.
"""

from datetime import date

from matplotlib.figure import Figure

from talik.core.errors import InputError, suggest
from talik.output.results import Results
from talik.report import bars, layers, observed, relations, series
from talik.report.carbon import carbon as _carbon
from talik.report.maps import map_figure
from talik.report.runs import runs_of
from talik.report.sheet import WIDE
from talik.report.soil import soil as _soil

__all__ = [
    "basin",
    "budgets",
    "carbon",
    "concentration_discharge",
    "flow_duration",
    "maps",
    "observations",
    "pathways",
    "ratios",
    "river",
    "snow",
    "soil",
]

_MAP_PIXELS = 2000


def river(results: Results, other: Results | None = None) -> Figure:
    """Precipitation, and discharge and DOC at the outlet."""
    return _drawn(series.river(runs_of(results, other), WIDE), "no recorded hour")


def observations(results: Results, other: Results | None = None, *, name: str | None = None) -> Figure:
    """Simulated against observed values: of every series, or of the one with this name."""
    runs = runs_of(results, other)
    if name is not None and name not in (names := observed.series_names(runs)):
        raise InputError(f"These results have no observed series '{name}'. {suggest(name, names) if names else ''}")
    return _drawn(observed.observations(runs, WIDE, name), "no observations", "Add `observations` to the case.")


def concentration_discharge(results: Results, other: Results | None = None) -> Figure:
    """DOC against discharge at the outlet."""
    return _drawn(relations.concentration_discharge(runs_of(results, other)), "no flow with DOC")


def flow_duration(results: Results, other: Results | None = None) -> Figure:
    """The share of the time for which each discharge is exceeded."""
    return _drawn(relations.flow_duration(runs_of(results, other)), "no flow")


def pathways(results: Results, other: Results | None = None) -> Figure:
    """Water and DOC by overland flow, lateral flow and baseflow."""
    return _drawn(series.pathways(runs_of(results, other), WIDE), "no pathways")


def maps(results: Results, other: Results | None = None, *, time: str | date | None = None) -> Figure:
    """Snow, thaw depth, overland depth and overland DOC at a time; by default, at the height of the melt."""
    runs = runs_of(results, other)
    atlas = layers.melt_maps(runs, _MAP_PIXELS, time, is_still=True)
    return _drawn(map_figure(runs, atlas), "no map of snow, thaw or overland water", "A single site has none.")


def basin(results: Results, other: Results | None = None) -> Figure:
    """Maps of the terrain, and of snow, thaw depth and discharge at their greatest."""
    runs = runs_of(results, other)
    return _drawn(map_figure(runs, layers.basin_maps(runs, _MAP_PIXELS)), "no maps", "A single site has none.")


def snow(results: Results, other: Results | None = None) -> Figure:
    """The basin's air temperature, snow water and snow depth."""
    return _drawn(series.snow(runs_of(results, other), WIDE), "no day of air temperature or snow")


def soil(results: Results, other: Results | None = None) -> Figure:
    """The basin's temperature, ice and DOC by depth and time."""
    return _drawn(_soil(runs_of(results, other), WIDE), "no soil profile")


def carbon(results: Results, other: Results | None = None) -> Figure:
    """The path of carbon from the soil to the outlet and the air."""
    return _drawn(_carbon(runs_of(results, other), WIDE), "no measured carbon budget")


def ratios(results: Results, other: Results | None = None) -> Figure:
    """DOC production over sorption, mineralisation and transport, beside DOCDM's published values."""
    return _drawn(bars.ratios(runs_of(results, other)), "no DOC production or infiltration")


def budgets(results: Results, other: Results | None = None) -> Figure:
    """The terms of the water, energy and carbon budgets."""
    return _drawn(bars.budgets(runs_of(results, other)), "no budget")


def _drawn(
    figure: Figure | None, lack: str, cure: str = "Check that the run finished, and what its models give."
) -> Figure:
    if figure is None:
        raise InputError(f"There is nothing to plot: these results hold {lack}. {cure}")
    return figure
