"""The GroundSurface component."""

from talik.components.ground_surface import solver
from talik.components.ground_surface.fields import Fields
from talik.components.ground_surface.parameters import GroundSurfaceParameters
from talik.core.component import Component
from talik.core.threads import Team


class GroundSurface(Component[GroundSurfaceParameters, Fields]):
    """The energy balance of snow-free ground and ponds, and the soil's upper boundary."""

    section = "ground_surface"
    parameters_model = GroundSurfaceParameters
    fields_table = Fields
    shares_ponded_water = True
    written_inputs = ("ground_heat_flux", "soil_evaporation")

    def _start(self) -> None:
        self._settings = self._parameters.at_nodes(self._domain)
        self._team = Team(self._domain.cells, cost=3e-7)

    def _advance(self, step: float) -> None:
        advance = solver.prescribe if self._parameters.scheme == "prescribed" else solver.advance
        self._team.run(advance, self._fields, self._settings, step)
        self._require_finite(
            "boundary_temperature bare_temperature water_supply",
            "the energy balance of the ground has no solution",
        )
