"""Chooses the records to map, and reads them one at a time, so that a long run needs no more memory."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.ticker import MaxNLocator

from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.output.settings import SHORT_NAMES
from talik.report.runs import DAY, HOUR, Run, Span, values_in

ABSENT, ABSENT_COLOUR = -np.inf, "#dedad2"  # inside the basin, but without snow, frost or water
SHADES = 32
_MOST_FRAMES = 36


@dataclass(frozen=True)
class Theme:
    """How a field is mapped. At or below `least` there is nothing to show, which the key calls `absence`."""

    title: str
    units: str
    shown_units: str
    colours: str
    absence: str = ""
    least: float = -np.inf
    is_logarithmic: bool = False


THEMES = {
    "elevation": Theme("Elevation", "m", "m", "cividis"),
    "swe": Theme("Snow water", "mm", "mm", "Blues", "no snow", 0.1),
    "snow_depth": Theme("Snow depth", "m", "m", "Blues", "no snow", 1e-3),
    "thaw_depth": Theme("Thaw depth", "m", "m", "YlOrRd", "no frozen ground"),
    "frost_depth": Theme("Frost depth", "m", "m", "Purples", "no frozen ground", 0.0),
    "ponded_head": Theme("Overland depth", "mm", "mm", "GnBu", "no overland water", 0.01, True),
    "overland_doc": Theme("Overland DOC", "g m-3", "mg L⁻¹", "YlOrBr", "no overland DOC", 0.0, True),
    "discharge": Theme("Discharge", "m3 s-1", "m³ s⁻¹", "GnBu", "no channel flow", 0.0, True),
}


@dataclass(frozen=True)
class Layer:
    """One field of one run: its frames, north first, and when each was."""

    run: Run
    name: str
    frames: list[Array]
    dates: list[str]
    pixel: float  # m


class Scale:
    """The colours of a field, the same for every frame and both runs."""

    def __init__(self, layers: list[Layer]) -> None:
        self.theme = theme = THEMES[layers[0].name]
        values = np.concatenate([frame[np.isfinite(frame)] for layer in layers for frame in layer.frames])
        is_height = layers[0].name == "elevation"
        is_still = len(layers[0].frames) == 1
        highest = float(np.percentile(values, 100.0 if is_height or theme.is_logarithmic else 98.0))
        if layers[0].name == "thaw_depth":  # a cell that thaws through within a record has a mean of many metres
            highest = min(max(highest, 0.1), 3.0)
        if theme.is_logarithmic:
            top, bottom = np.ceil(np.log10(highest)), np.floor(np.log10(np.percentile(values, 5.0)))
            self.ticks = 10.0 ** np.arange(np.clip(bottom, top - 4, top - 1), top + 1)
        else:
            lowest = min(float(values.min()), highest) if is_still else 0.0
            locator = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10])
            self.ticks = np.asarray(
                locator.tick_values(lowest, max(highest, lowest + 0.1 * abs(lowest), lowest + 0.01))
            )
        self.is_undercut, self.is_exceeded = bool(values.min() < self.ticks[0]), bool(values.max() > self.ticks[-1])
        self.norm = (LogNorm if theme.is_logarithmic else Normalize)(self.ticks[0], self.ticks[-1], clip=True)
        # The palest shades would vanish into the page.
        self.colours: Colormap = ListedColormap(
            colormaps[theme.colours](np.linspace(0.15 * (not is_height), 1, SHADES))
        )

    def shades(self, frame: Array) -> np.ndarray:
        """Each cell's colour as an index: SHADES where the field is absent, and one more outside the basin."""
        known = np.isfinite(frame)
        index = np.where(np.isnan(frame), SHADES + 1, SHADES).astype(np.uint8)
        index[known] = np.minimum(SHADES * np.asarray(self.norm(frame[known])), SHADES - 1) if known.any() else 0
        return index


@dataclass(frozen=True)
class Atlas:
    """Maps by field and then by run."""

    layers: dict[str, list[Layer]]
    absent: list[str]  # what was recorded, but is nowhere in these frames
    subject: str = ""
    first: int = 0  # the frame to show at first


def melt_maps(runs: list[Run], side: int, time: object = None, is_still: bool = False) -> Atlas:
    """Snow, thaw and overland water through the greatest melt, or at one time. No map is over `side` pixels."""
    runs = [run for run in runs if run.summary["cells"] > 1 and run.results.fields.time.size]
    if not runs:
        return Atlas({}, [])
    if time is None:
        windows, subject = _windows(runs)
        records = _matched([_records_in(run, window) for run, window in zip(runs, windows, strict=True)])
    else:
        subject, records = "", [[_record_at(run, time)] for run in runs]
    first = _wettest(runs[0], records[0])
    if is_still:
        first, records = 0, [[each[first]] for each in records]
    snow = "swe" if any(_field(run, "swe") is not None for run in runs) else "snow_depth"
    names = (snow, "thaw_depth", "ponded_head", "overland_doc")
    found = [_read(run, name, each, side) for name in names for run, each in zip(runs, records, strict=True)]
    return Atlas(*_sorted(found), subject, first)


def _wettest(run: Run, records: list[int]) -> int:
    """Which of the records has most water on the ground. Without any, the middle one."""
    depths = _field(run, "ponded_head")
    sums = [0.0] if depths is None else [np.nansum(depths[record].to_numpy()) for record in records]
    return int(np.argmax(sums)) if max(sums) > 0.0 else len(records) // 2


def basin_maps(runs: list[Run], side: int) -> Atlas:
    """The terrain, and snow, thaw and discharge on the days when their basin means are greatest."""
    found = []
    for run in (each for each in runs if each.summary["cells"] > 1):
        found.append(_read(run, "elevation", [0], side))
        for name, column in (("swe", "swe"), ("thaw_depth",) * 2, ("frost_depth",) * 2, ("discharge", "runoff")):
            basin = run.results.basin
            if column in basin and basin.time.size and run.results.fields.time.size:
                noon = basin.time.to_numpy()[np.argmax(basin[column].to_numpy())] + 12 * HOUR
                record = max(int(np.searchsorted(run.results.fields.time, noon, "right")) - 1, 0)
                found.append(_read(run, name, [record], side))
    layers, _ = _sorted(found)
    if "thaw_depth" in layers:  # over permafrost, frost depth only repeats the soil's depth
        layers.pop("frost_depth", None)
    return Atlas(layers, [])


def _sorted(found: list[Layer | None]) -> tuple[dict[str, list[Layer]], list[str]]:
    layers, absent = {}, []
    for name, theme in THEMES.items():
        same = [layer for layer in found if layer and layer.name == name]
        if any(np.isfinite(frame).any() for layer in same for frame in layer.frames):
            layers[name] = same
        elif same:
            absent.append(theme.absence)
    return layers, absent


def _windows(runs: list[Run]) -> tuple[list[Span], str]:
    """The same days for both runs if they share a melt or a whole period, and otherwise each run's own."""
    if all(run.results.fields.time.size <= _MOST_FRAMES for run in runs) and len({run.span for run in runs}) == 1:
        return [run.span for run in runs], "the run"
    snow = [run.results.basin.swe.to_series() if "swe" in run.results.basin else pd.Series() for run in runs]
    common = max(run.span[0] for run in runs), min(run.span[1] for run in runs)
    having = [each for each in snow if each.size]
    if having and (melt := _melt(pd.concat(having, axis=1, join="inner").mean(axis=1))):
        window = max(melt[0], common[0]), min(melt[1], common[1])
        if window[0] < window[1]:
            return [window] * len(runs), "the melt"
    if len({run.span for run in runs}) == 1:
        return [_flood(runs[0])] * len(runs), "the greatest flow"
    melts = [_melt(each) for each in snow]
    subject = "the melt" if all(melts) else "the melt, or the greatest flow" if any(melts) else "the greatest flow"
    return [melt or _flood(run) for run, melt in zip(runs, melts, strict=True)], subject


def _melt(snow: pd.Series) -> Span | None:
    """The days around the greatest loss of snow water (mm) within four months, if it is enough to call a melt."""
    if snow.size < 2:
        return None
    values = snow.to_numpy()
    losses = values - snow[::-1].rolling(120, min_periods=1).min().to_numpy()[::-1]
    peak = int(np.argmax(losses))
    if not losses[peak] > max(5.0, 0.2 * values[peak]):
        return None
    last = peak + int(np.argmax(values[peak:] <= values[peak] - 0.97 * losses[peak]))
    first = int(np.flatnonzero(values[:last] >= values[peak] - 0.1 * losses[peak])[-1])
    return snow.index.to_numpy()[first] - 5 * DAY, snow.index.to_numpy()[last] + 11 * DAY


def _flood(run: Run) -> Span:
    outlet = run.results.outlet
    peak = outlet.time.to_numpy()[np.argmax(outlet.discharge.to_numpy())]
    return peak - 10 * DAY, peak + 20 * DAY


def _records_in(run: Run, window: Span) -> range:
    starts = run.results.fields.time.to_numpy()
    first = max(int(np.searchsorted(starts, window[0], "right")) - 1, 0)
    return range(first, max(int(np.searchsorted(starts, window[1])), first + 1))


def _matched(records: list[range]) -> list[list[int]]:
    """As many frames for each run, at the same shares of the way through its records."""
    most = max(map(len, records))
    steps = range(0, most, -(-most // _MOST_FRAMES))
    return [[each[step * len(each) // most] for step in steps] for each in records]


def _record_at(run: Run, time: object) -> int:
    bounds = run.results.fields.time_bounds.to_numpy()
    try:
        wanted = pd.Timestamp(time).to_datetime64()
    except (ValueError, TypeError):
        raise InputError(f"time: {time!r} is not a time. Write it like '2001-05-12'.") from None
    if not bounds[0, 0] <= wanted < bounds[-1, 1]:
        first, last = (f"{pd.Timestamp(each):%Y-%m-%d %H:%M}" for each in (bounds[0, 0], bounds[-1, 1]))
        raise InputError(f"time: {time} has no map. Give a time from {first} and before {last}.")
    return int(np.searchsorted(bounds[:, 0], wanted, "right")) - 1


def _field(run: Run, name: str) -> xr.Variable | None:
    """A case may have asked for it by its short name or by its standard one."""
    for key, variable in run.results.fields.variables.items():
        is_named = key == name or variable.attrs.get("csdms_standard_name") == SHORT_NAMES.get(name, name)
        if is_named and variable.dims in (("time", "y", "x"), ("y", "x")):
            return variable
    return None


def _read(run: Run, name: str, records: list[int], side: int) -> Layer | None:
    variable, fields = _field(run, name), run.results.fields
    if variable is None:
        return None
    rows, columns = (np.flatnonzero(np.isfinite(fields.cell_area.to_numpy()).any(axis)) for axis in (1, 0))
    stride = -(-int(max(np.ptp(rows), np.ptp(columns)) + 1) // side)
    window = np.s_[rows[0] : rows[-1] + 1 : stride, columns[0] : columns[-1] + 1 : stride]

    def frame(field: xr.Variable, theme: Theme, record: int) -> Array:
        values = values_in(field[record] if "time" in field.dims else field, theme.units)
        return values[window][::-1].astype(np.float32)

    # Thaw depth means nothing without frozen ground, nor a concentration without water.
    partner = {"thaw_depth": "frost_depth", "overland_doc": "ponded_head"}.get(name, "")
    needed, frames = _field(run, partner), []
    for record in records:
        values = frame(variable, THEMES[name], record)
        values[values <= THEMES[name].least] = ABSENT
        if needed is not None:
            values[frame(needed, THEMES[partner], record) <= THEMES[partner].least] = ABSENT
        frames.append(values)
    bounds = fields.time_bounds.to_numpy()
    dates = [_date(*bounds[record]) if "time" in variable.dims else "" for record in records]
    return Layer(run, name, frames, dates, stride * run.summary["resolution_m"])


def _date(start: np.datetime64, end: np.datetime64) -> str:
    first, last = pd.Timestamp(start), pd.Timestamp(end - HOUR)
    text = f"{first.day} {first:%b %Y}"
    if end - start > DAY:
        return f"{text} to {last.day} {last:%b %Y}"
    return text if end - start == DAY and first.hour == 0 else f"{text}, {first:%H:%M}"
