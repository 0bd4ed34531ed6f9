"""gauges.csv: discharge and DOC at the extra gauges, by the hour."""

from talik.core import vocabulary as shared
from talik.core.domain import Domain
from talik.core.errors import InputError
from talik.core.variables import DOC
from talik.coupler.coupler import Coupler
from talik.output.series import solute_columns, solute_headings


class GaugeTable:
    """Means over the hour that begins at each time. Each heading reads `discharge at NAME (m3 s-1)`."""

    def __init__(self, coupler: Coupler, domain: Domain) -> None:
        if not coupler.outputs.keys() >= {shared.DISCHARGE.name, shared.CHANNEL_LOAD.of(DOC).name}:
            raise InputError("domain.gauges: no model gives discharge and DOC along the channels. Remove this key.")
        self._gauges = domain.gauges
        self._discharge = coupler.port(shared.DISCHARGE.name)
        self._load = coupler.port(shared.CHANNEL_LOAD.of(DOC).name)

    def header(self) -> list[str]:
        """The headings of the columns."""
        headings = ["discharge (m3 s-1)", *solute_headings(DOC)]
        return [
            "time",
            *(heading.replace(" (", f" at {gauge.name} (") for gauge in self._gauges for heading in headings),
        ]

    def record(self) -> list[float]:
        """The numbers of one hour."""
        row = []
        for gauge in self._gauges:
            discharge, load = (gauge.scale * float(port.values()[gauge.node]) for port in (self._discharge, self._load))
            row += [discharge, *solute_columns(load, discharge)]
        return row
