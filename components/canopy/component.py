"""The Canopy component."""

from talik.components.canopy import solver
from talik.components.canopy.fields import Fields
from talik.components.canopy.leaf_series import LeafSeries
from talik.components.canopy.parameters import CanopyParameters
from talik.core.component import Component
from talik.core.threads import Team

_DAYS_TO_JULY = 181.0


class Canopy(Component[CanopyParameters, Fields]):
    """Interception of rain and snow, shelter from sun and wind, and the demand for transpiration."""

    section = "canopy"
    parameters_model = CanopyParameters
    fields_table = Fields

    def _start(self) -> None:
        domain, cells = self._domain, self._domain.cells
        self._settings = self._parameters.at_nodes(domain)
        self._team = Team(cells, cost=2e-7)
        self._fields.root_fraction[:, cells] = self._parameters.root_fractions(domain)
        rasters, scale = self._parameters.leaf_area_rasters, self._parameters.leaf_area_scale
        self._leaves = LeafSeries(rasters, scale, domain, self._period) if rasters else None

    def _advance(self, step: float) -> None:
        fields = self._fields
        day = float(fields.day_of_year[0])
        if self._domain.latitude < 0.0:
            day = (day - _DAYS_TO_JULY) % 365.0
        if self._leaves:  # with summer and winter alike, the seasons drop out
            for season in ("summer_leaf_area", "winter_leaf_area"):
                self._settings[season][self._leaves.cells] = self._leaves.at(self._time + 0.5 * step)
        self._team.run(solver.advance, fields, self._settings, day, step)
        self._require_finite(
            "throughfall snow_throughfall floor_longwave floor_shortwave", "the canopy's balance is not a number"
        )
