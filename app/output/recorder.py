"""Writes a run's tables and fields as it goes."""

import csv
import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path
from typing import Any, TextIO

from talik.core.constants import HOUR
from talik.core.domain import Domain
from talik.core.errors import InputError
from talik.core.kernels import Array
from talik.core.variables import DOC
from talik.coupler.coupler import Coupler
from talik.output.gauges import GaugeTable
from talik.output.netcdf import FieldsFile, ProfilesFile, choose_fields
from talik.output.pathways import PathwayTable
from talik.output.series import BasinTable, OutletTable, format_row

_DAYS_BETWEEN_FLUSHES = 30
_ONE_HOUR = timedelta(hours=1)


def title_of(case: Any) -> str:
    """The case's title, or a plain one."""
    return case.title or "Talik run"


def utc_offset_of(case: Any) -> float | None:
    """Only Talik's own weather says how local standard time stands to UTC."""
    return getattr(case.own("weather"), "utc_offset", None)


class Recorder:
    """Making one checks that all it is asked for exists. No file is touched until `writing_to`."""

    def __init__(self, case: Any, domain: Domain, coupler: Coupler) -> None:
        self._case, self.hours = case, 0
        self._texts: dict[str, TextIO] = {}
        self._datasets: dict[str, Any] = {}
        solutes = getattr(case.own("routing"), "solutes", ())
        self._outlet = OutletTable(coupler, [name for name in solutes if name != DOC])
        self.basin = BasinTable(coupler, domain)
        self.pathways = PathwayTable(coupler) if coupler.outputs.keys() >= set(PathwayTable.VARIABLES) else None
        self._hourly: dict[str, Any] = {"outlet.csv": self._outlet}
        if self.pathways:
            self._hourly["pathways.csv"] = self.pathways
        if domain.gauges:
            self._hourly["gauges.csv"] = GaugeTable(coupler, domain)
        self._fields = FieldsFile(coupler, domain, choose_fields(coupler, case.output.variables, case.attach))
        self._profiles = ProfilesFile(coupler, domain)

    def state(self) -> dict[str, Array]:
        """The sums that are not yet written."""
        sums = {f"basin.{name}": values for name, values in self.basin.state().items()}
        sums |= {f"fields.{name}": values for name, values in self._fields.sums.items()}
        return sums | ({"pathways.total": self.pathways.sums} if self.pathways else {})

    def mark(self) -> dict[str, Any]:
        """Put all that is written on the disk, and say how far each file goes."""
        self._flush()
        for name in self._datasets:
            with (self._folder / name).open("r+b") as file:
                os.fsync(file.fileno())
        for text in self._texts.values():
            os.fsync(text.fileno())
        return {
            "bytes": {name: text.tell() for name, text in self._texts.items()},
            "hours": [self.hours, self.basin.hours, self._fields.first_hour, self._fields.hours],
            "records": [self._fields.records, self._profiles.records],
        }

    @contextmanager
    def writing_to(self, folder: Path, mark: dict[str, Any] | None = None) -> Iterator[None]:
        """Keep the files open, new or from a mark. They are closed, and readable, however the run ends."""
        self._folder, self._texts, self._datasets = folder, {}, {}
        if mark:
            self.hours, self.basin.hours, self._fields.first_hour, self._fields.hours = mark["hours"]
            self._fields.records, self._profiles.records = mark["records"]
        with _as_os_error(), ExitStack() as stack:
            tables = self._hourly | {"basin.csv": self.basin}
            for name, table in tables.items():
                self._texts[name] = stack.enter_context(_table_file(folder / name, table.header(), mark))
            for name, records in (("fields.nc", self._fields), ("profiles.nc", self._profiles)):
                path = folder / name
                dataset = records.reopen(path) if mark else records.open(path, self._case.start, self._attributes())
                self._datasets[name] = stack.enter_context(dataset)
                stack.callback(records.flush)
            self.mark()
            yield

    def record(self) -> None:
        """Take in the hour that has just been run."""
        hour = self._case.start + self.hours * _ONE_HOUR
        self.hours += 1
        is_last, time = hour + _ONE_HOUR >= self._case.end, hour.isoformat(" ", "minutes")
        for name, table in self._hourly.items():
            self._texts[name].write(format_row(time, table.record()))
        self.basin.record()
        self._fields.record()
        if is_last or self.hours * HOUR % self._case.output.interval == 0:
            self._fields.end_interval()
        if is_last or hour.hour == 23:
            self._texts["basin.csv"].write(self.basin.end_day(hour))
            self._profiles.write(self.hours)
        if self.hours % (24 * _DAYS_BETWEEN_FLUSHES) == 0:
            self._flush()

    def _flush(self) -> None:
        """Let other programs see all that is recorded."""
        with _as_os_error():
            self._fields.flush()
            self._profiles.flush()
            for dataset in self._datasets.values():
                dataset.sync()
        for text in self._texts.values():
            text.flush()

    def _attributes(self) -> dict[str, str]:
        offset = utc_offset_of(self._case)
        return {
            "title": title_of(self._case),
            "source": f"Talik {version('talik')}" + (", from synthetic inputs" if self._case.synthetic else ""),
            "comment": "Times are local standard time" + ("." if offset is None else f", UTC{offset:+g}."),
        }


@contextmanager
def _table_file(path: Path, header: list[str], mark: dict[str, Any] | None) -> Iterator[TextIO]:
    """A table that is new, or cut back to a mark. A full disk leaves it ending on a whole row."""
    if mark:
        if not path.is_file() or path.stat().st_size < mark["bytes"][path.name]:
            raise InputError(f"{path}: it has lost rows since the checkpoint. Run the case again with --overwrite.")
        os.truncate(path, mark["bytes"][path.name])
    try:
        with path.open("a" if mark else "w", encoding="utf-8", newline="") as text:
            if not mark:
                csv.writer(text, lineterminator="\n").writerow(header)
            yield text
    except (OSError, RuntimeError):
        with suppress(OSError):
            os.truncate(path, path.read_bytes().rfind(b"\n") + 1)
        raise


@contextmanager
def _as_os_error() -> Iterator[None]:
    """netCDF4 reports a failed write as a plain RuntimeError with the system's words."""
    try:
        yield
    except RuntimeError as error:
        if str(error) not in map(os.strerror, errno.errorcode):
            raise
        raise OSError(str(error)) from None
