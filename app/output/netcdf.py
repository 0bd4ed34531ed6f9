"""The NetCDF files of a run, written record by record in the CF conventions."""

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from talik.core.domain import Domain
from talik.core.errors import InputError, suggest
from talik.core.kernels import Array
from talik.core.tally import Accumulator
from talik.core.variables import Grid
from talik.coupler.coupler import Coupler
from talik.coupler.exchange import Port
from talik.output.settings import FORMAT_VERSION, SHORT_NAMES, OutputSettings

_DIMENSIONS = {Grid.SURFACE: ("y", "x"), Grid.SOIL: ("depth", "y", "x"), Grid.SCALAR: ()}
_WAITING_VALUES = 20_000
_PROFILES = ("soil_temperature", "soil_liquid", "soil_ice", "soil_doc")
_OWN_NAMES = ("time", "time_bounds", "bounds", "depth", "depth_bounds", "y", "x", "crs", "cell_area", "elevation")


class _RecordFile:
    """A file with a time axis and the soil's depth axis."""

    def __init__(self, coupler: Coupler, domain: Domain, names: Iterable[str]) -> None:
        self._domain, self._ports, self.records = domain, {}, 0
        self._waiting: list[dict[str, Any]] = []
        self._size = 0  # values in a record
        for name in names:
            port = coupler.port(_standard(coupler, name))
            self._ports[re.sub(r"\W", "_", f"{port.member.name}.{name}" if name in _OWN_NAMES else name)] = port

    def open(self, path: Path, start: datetime, attributes: dict[str, str]) -> netCDF4.Dataset:
        """Create the file. The caller closes it."""
        # The classic format only ever appends, so a kill cannot spoil what is written. HDF5's can.
        self._file = file = netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET")
        file.setncatts({"Conventions": "CF-1.8", "format_version": FORMAT_VERSION, **attributes})
        file.createDimension("time", None)
        file.createDimension("bounds", 2)
        time = file.createVariable("time", "f8", ("time",))
        time.setncatts({"standard_name": "time", "long_name": "Local standard time", "axis": "T"})
        time.setncatts({"units": f"hours since {start.isoformat(' ')}", "calendar": "proleptic_gregorian"})
        self._add_axis("depth", self._domain.layer_depth, "depth", "Z").setncatts(
            {"positive": "down", "bounds": "depth_bounds"}
        )
        edges = self._domain.layer_edges
        file.createVariable("depth_bounds", "f8", ("depth", "bounds"))[:] = np.column_stack([edges[:-1], edges[1:]])
        return file

    def reopen(self, path: Path) -> netCDF4.Dataset:
        """Go on after `records`. Any that follow are written again as the run reaches them."""
        self._file = netCDF4.Dataset(path, "a")
        if self._file.dimensions["time"].size < self.records:
            self._file.close()
            raise InputError(f"{path}: it has lost records since the checkpoint. Run the case again with --overwrite.")
        return self._file

    def flush(self) -> None:
        """Write the records that wait. A write costs more than a small record, so several go at once."""
        waiting, self._waiting = self._waiting, []
        for name in waiting[0] if waiting else ():
            self._file[name][self.records - len(waiting) : self.records] = np.array([each[name] for each in waiting])

    def _append(self, record: dict[str, Any]) -> None:
        self._waiting.append(record)
        self.records += 1
        self._size = self._size or sum(map(np.size, record.values()))
        if len(self._waiting) * self._size >= _WAITING_VALUES:
            self.flush()

    def _add_axis(self, name: str, values: Array, standard_name: str, axis: str) -> Any:
        self._file.createDimension(name, values.size)
        variable = self._file.createVariable(name, "f8", (name,))
        variable.setncatts({"standard_name": standard_name, "units": "m", "axis": axis})
        variable[:] = values
        return variable

    def _add_variable(self, name: str, port: Port, dimensions: tuple[str, ...], cell_methods: str) -> Any:
        variable = self._file.createVariable(name, "f4", ("time", *dimensions), fill_value=np.nan)
        model: Any = port.member.model
        variable.setncatts(
            {
                "long_name": model.variables[port.name].quantity.description,
                "units": model.get_var_units(port.name),
                "csdms_standard_name": port.name,
                "cell_methods": cell_methods,
            }
        )
        return variable


class FieldsFile(_RecordFile):
    """fields.nc: maps of the variables that the case asks for, as means over each interval."""

    def __init__(self, coupler: Coupler, domain: Domain, names: Iterable[str]) -> None:
        super().__init__(coupler, domain, names)
        self._mask = np.where(domain.area > 0.0, 1.0, np.nan).reshape(domain.shape)
        self.sums = {name: np.zeros(port.values().size) for name, port in self._ports.items()}
        # Someone else's model may have no value for some of the hours, such as those before its first step.
        self._gaps = {name: 0 * self.sums[name] for name, port in self._ports.items() if port.member.is_foreign}
        self._whole = Accumulator(
            [(port.source, self.sums[name]) for name, port in self._ports.items() if name not in self._gaps]
        )
        self.first_hour = self.hours = 0
        shapes = {Grid.SURFACE: domain.shape, Grid.SOIL: (-1, *domain.shape), Grid.SCALAR: ()}
        self._shapes = {
            name: shapes[Grid(port.member.model.get_var_grid(port.name))] for name, port in self._ports.items()
        }

    def open(self, path: Path, start: datetime, attributes: dict[str, str]) -> netCDF4.Dataset:
        file, domain = super().open(path, start, attributes), self._domain
        file["time"].bounds = "time_bounds"
        file.createVariable("time_bounds", "f8", ("time", "bounds"))
        self._add_axis("y", domain.y, "projection_y_coordinate", "Y")
        self._add_axis("x", domain.x, "projection_x_coordinate", "X")
        file.createVariable("crs", "i4").setncatts(domain.pixels.crs.to_cf())
        for name, values, units, standard_name in (
            ("cell_area", domain.area, "m2", "cell_area"),
            ("elevation", domain.elevation, "m", "surface_altitude"),
        ):
            variable = file.createVariable(name, "f8", ("y", "x"), fill_value=np.nan)
            variable.setncatts({"standard_name": standard_name, "units": units, "grid_mapping": "crs"})
            variable[:] = values.reshape(domain.shape) * self._mask
        for name, port in self._ports.items():
            dimensions = _DIMENSIONS[Grid(port.member.model.get_var_grid(port.name))]
            variable = self._add_variable(name, port, dimensions, "time: mean")
            if dimensions:
                variable.grid_mapping = "crs"
        return file

    def record(self) -> None:
        """Take in one hour."""
        self._whole.add()
        for name, gaps in self._gaps.items():
            values = self._ports[name].values()
            gaps += np.isnan(values)
            self.sums[name] += np.nan_to_num(values)
        self.hours += 1

    def end_interval(self) -> None:
        """Write the mean of the hours taken in since the last record."""
        record: dict[str, Any] = {
            "time": self.first_hour,
            "time_bounds": (self.first_hour, self.first_hour + self.hours),
        }
        with np.errstate(invalid="ignore"):
            for name, total in self.sums.items():
                mean, shape = total / (self.hours - self._gaps.get(name, 0.0)), self._shapes[name]
                record[name] = mean.reshape(shape) * (self._mask if shape else 1.0)
                total[:] = 0.0
        self._append(record)
        for gaps in self._gaps.values():
            gaps[:] = 0.0
        self.first_hour, self.hours = self.first_hour + self.hours, 0


class ProfilesFile(_RecordFile):
    """profiles.nc: the basin's mean soil profile at the end of each day."""

    def __init__(self, coupler: Coupler, domain: Domain) -> None:
        super().__init__(coupler, domain, (name for name in _PROFILES if SHORT_NAMES[name] in coupler.outputs))

    def open(self, path: Path, start: datetime, attributes: dict[str, str]) -> netCDF4.Dataset:
        file = super().open(path, start, attributes)
        for name, port in self._ports.items():
            self._add_variable(name, port, ("depth",), "area: mean time: point")
        return file

    def write(self, hours: int) -> None:
        """Write the profile as it stands, `hours` after the start."""
        area, record = self._domain.area, {"time": hours}
        for name, port in self._ports.items():
            record[name] = np.einsum("ln,n", port.values().reshape(-1, area.size), area) / area.sum()
        self._append(record)


def choose_fields(coupler: Coupler, asked: Iterable[str], attached: Iterable[str]) -> list[str]:
    """The variables of fields.nc. A section stands for all its outputs. A default that no model gives is left out."""
    by_section: dict[str, list[str]] = {name: [] for name in attached}
    chosen = []
    for name, member in coupler.outputs.items():
        by_section.setdefault(member.name, []).append(name)
    for name in asked:
        if _standard(coupler, name) in coupler.outputs:
            chosen.append(name)
        elif name in by_section:
            chosen += by_section[name]
        elif name not in OutputSettings().variables:
            short = [each for each in (*SHORT_NAMES, *coupler.outputs) if "__" not in each]
            known = coupler.outputs if "__" in name else [*short, *by_section]
            cure = "No model in this case gives it; remove it." if name in SHORT_NAMES else suggest(name, known)
            raise InputError(f"output.variables: there is no variable '{name}'. {cure}")
    return chosen + [name for section in attached for name in by_section[section]]


def _standard(coupler: Coupler, name: str) -> str:
    return name if name in coupler.outputs else SHORT_NAMES.get(name, name)
