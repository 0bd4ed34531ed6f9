"""The two tables of a run: the outlet by the hour, and basin means by the day."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache

import numpy as np

from talik.core import vocabulary as shared
from talik.core.constants import HOUR
from talik.core.domain import Domain
from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.core.tally import Tally
from talik.core.variables import DOC, DOC_IN_NAMES, LABILE, is_flux
from talik.coupler.coupler import Coupler
from talik.coupler.foreign.names import OFFER
from talik.output.settings import SHORT_NAMES

_OUTFLOW, _LOAD = shared.OUTFLOW.name, shared.OUTLET_LOAD.of(DOC).name
_MILLI = 1e3  # m to mm, kg to g, and kg m-3 to mg L-1


def _stocks(*pools: str) -> tuple[str, ...]:
    return tuple(f"soil_carbon~{pool}__mass_concentration" for pool in pools)


# Each column of basin.csv: its unit, the factor from SI, and the variables that it sums.
_BASIN_COLUMNS: dict[str, tuple[str, float, tuple[str, ...]]] = {
    "air_temperature": ("degC", 1.0, (shared.AIR_TEMPERATURE.name,)),
    "precipitation": ("mm", _MILLI, (SHORT_NAMES["precipitation"],)),
    "snowfall": ("mm", _MILLI, (shared.SNOWFALL.name,)),
    "swe": ("mm", _MILLI, (SHORT_NAMES["swe"],)),
    "snow_depth": ("m", 1.0, (shared.SNOW_DEPTH.name,)),
    "snowmelt": ("mm", _MILLI, ("snowpack_meltwater__volume_flux",)),
    "thaw_depth": ("m", 1.0, (SHORT_NAMES["thaw_depth"],)),
    "frost_depth": ("m", 1.0, (SHORT_NAMES["frost_depth"],)),
    "stefan_thaw_depth": ("m", 1.0, (SHORT_NAMES["stefan_thaw_depth"],)),
    "stefan_frost_depth": ("m", 1.0, (SHORT_NAMES["stefan_frost_depth"],)),
    "water_table_depth": ("m", 1.0, (SHORT_NAMES["water_table_depth"],)),
    "evapotranspiration": (
        "mm",
        _MILLI,
        (
            "land_vegetation_canopy_water_evaporation__volume_flux",
            "land_vegetation_canopy_snow_sublimation__volume_flux",
            "land_vegetation_canopy_water_transpiration__volume_flux",
            "snowpack_snow_sublimation__volume_flux",
            shared.SOIL_EVAPORATION.name,
            shared.POND_EVAPORATION.name,
        ),
    ),
    "infiltration": ("mm", _MILLI, (shared.INFILTRATION.name,)),
    "infiltration_offered": ("mm", _MILLI, (OFFER.name,)),
    "drainage": ("mm", _MILLI, (shared.DRAINAGE.name,)),
    "overland_flow": ("mm", _MILLI, ("land_surface_water_runoff__volume_flux",)),
    "lateral_flow": ("mm", _MILLI, (shared.SEEPAGE.name,)),
    "baseflow": ("mm", _MILLI, (shared.BASEFLOW.name,)),
    "river_leakage": ("mm", _MILLI, (shared.LEAKAGE.name,)),
    "runoff": ("mm", _MILLI, (_OUTFLOW,)),
    "doc_production": ("g m-2", _MILLI, (f"soil_{DOC_IN_NAMES}_production__mass_flux",)),
    "doc_overland_flow": ("g m-2", _MILLI, (f"land_surface_water_runoff_{DOC_IN_NAMES}__mass_flux",)),
    "doc_lateral_flow": ("g m-2", _MILLI, (shared.DOC_IN_SEEPAGE.name,)),
    "doc_baseflow": ("g m-2", _MILLI, (shared.DOC_IN_BASEFLOW.name,)),
    "doc_export": ("g m-2", _MILLI, (_LOAD,)),
    "doc_deposition": ("g m-2", _MILLI, (f"land_surface_{DOC_IN_NAMES}_deposition__mass_flux",)),
    "soil_respiration": ("g m-2", _MILLI, (f"soil_{DOC_IN_NAMES}_mineralization__mass_flux",)),
    # The rest come only from the `pools` scheme.
    "litterfall": ("g m-2", _MILLI, ("land_vegetation_litter_carbon__mass_flux",)),
    "doc_uptake": ("g m-2", _MILLI, (f"soil_{DOC_IN_NAMES}_uptake__mass_flux",)),
    "litter": (
        "kg m-2",
        1.0,
        ("land_surface_litter_carbon__mass-per-area_density", *_stocks("metabolic", "structural")),
    ),
    "soil_carbon": ("kg m-2", 1.0, _stocks("active", "slow", "passive")),
    "permafrost_carbon": ("kg m-2", 1.0, ("soil_carbon~permafrost__mass-per-area_density",)),
    "permafrost_respiration": ("g m-2", _MILLI, ("soil_carbon~permafrost_respiration__mass_flux",)),
    "permafrost_leaching": ("g m-2", _MILLI, ("soil_carbon~permafrost_leaching__mass_flux",)),
    "co2_evasion": (
        "g m-2",
        _MILLI,
        tuple(f"{water}_water_surface_carbon~co2_evasion__mass_flux" for water in ("stream", "river", "floodplain")),
    ),
}


def format_row(time: str, numbers: Iterable[float]) -> str:
    """A line of a table."""
    row = (time, *[number + 0.0 for number in numbers])
    return _line(len(row) - 1) % row


@cache
def _line(numbers: int) -> str:
    return "%s" + ",%.9g" * numbers + "\n"


def solute_headings(solute: str) -> list[str]:
    """The headings over `solute_columns`."""
    return [f"{solute} (mg L-1)", f"{solute}_load (kg)"]


def solute_columns(load: float, discharge: float) -> list[float]:
    """Concentration and the hour's load, from a load in kg s-1. A dry river has a concentration of zero."""
    return [_MILLI * load / discharge if discharge != 0.0 else 0.0, load * HOUR]


class OutletTable:
    """outlet.csv: means over the hour that begins at each time."""

    def __init__(self, coupler: Coupler, other_solutes: list[str]) -> None:
        if _OUTFLOW not in coupler.outputs:
            raise InputError(f"The model in routing's place must give {_OUTFLOW}. Map its discharge under `names`.")
        loads = {name: shared.OUTLET_LOAD.of(name).name for name in (DOC, *other_solutes)}
        self._solutes = [solute for solute, name in loads.items() if name in coupler.outputs]
        self._outflow = coupler.port(_OUTFLOW)
        self._loads = [coupler.port(loads[solute]) for solute in self._solutes]

    def header(self) -> list[str]:
        """The headings of the columns."""
        names = [*self._solutes, *(["refractory"] if LABILE in self._solutes else [])]
        solutes = [heading for name in names for heading in solute_headings(name)]
        return ["time", "discharge (m3 s-1)", *solutes]

    def record(self) -> list[float]:
        """The numbers of one hour."""
        discharge = self._outflow.values().item()
        row = [discharge]
        loads = [port.values().item() for port in self._loads]
        if LABILE in self._solutes:
            loads.append(loads[0] - loads[self._solutes.index(LABILE)])
        for load in loads:
            row += solute_columns(load, discharge)
        return row


class BasinTable:
    """basin.csv: by area, each day's total of a flux or its mean of a state. What no model gives is left out."""

    def __init__(self, coupler: Coupler, domain: Domain) -> None:
        self._columns = {key: each for key, each in _BASIN_COLUMNS.items() if coupler.outputs.keys() & each[2]}
        terms, positions, factors = [], [], []
        by_size = {
            each.size: each for each in (np.ones(1), domain.area, np.outer(domain.layer_thickness, domain.area).ravel())
        }
        for position, (_, factor, names) in enumerate(self._columns.values()):
            for name in filter(coupler.outputs.__contains__, names):
                port = coupler.port(name)
                terms.append((port.source, by_size[port.values().size]))
                positions.append(position)
                factors.append(factor / domain.area.sum())
        self._tally = Tally(terms, factors, positions)
        self._is_flux = np.array([is_flux(names[0]) for _, _, names in self._columns.values()])
        self._sums, self._totals, self.hours = self._tally.net, np.zeros(len(self._columns)), 0

    def state(self) -> dict[str, Array]:
        """The sums of each column over the day so far, and over the days that are written."""
        parts = {"day": self._sums, "total": self._totals}
        return {
            f"{part}.{name}": sums[at : at + 1] for part, sums in parts.items() for at, name in enumerate(self._columns)
        }

    @property
    def totals(self) -> dict[str, float]:
        """Each flux, summed over the days that are written."""
        columns = zip(self._columns, self._totals, self._is_flux, strict=True)
        return {name: float(total) for name, total, is_summed in columns if is_summed}

    def header(self) -> list[str]:
        """The headings of the columns."""
        return ["time", *(f"{name} ({units})" for name, (units, _, _) in self._columns.items())]

    def record(self) -> None:
        """Take in one hour."""
        self._tally.add()
        self.hours += 1

    def end_day(self, day: datetime) -> str:
        """The line of the hours taken in since the last."""
        row = self._sums * np.where(self._is_flux, HOUR, 1.0 / self.hours)
        self._totals += row
        self._sums[:], self.hours = 0.0, 0
        return format_row(day.date().isoformat(), row.tolist())
