"""Overland and channel flow against exact solutions and against Landlab."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from landlab import RasterModelGrid
from landlab.components import OverlandFlow
from scipy.integrate import solve_ivp

from talik.components import Routing
from talik.core.kernels import Array
from talik.landlab import DiffusiveWaveRouter
from talik.observed import nash_sutcliffe
from validation.builders import DAY, at_site, cells_of, set_cells, start, strip_domain, terrain_domain
from validation.outcome import PEER, REFERENCE, TALIK, Outcome, Score, panels, percent
from validation.terrain import pixel_position, write_raster

SUPPLY, BASEFLOW = "land_surface_water_supply__volume_flux", "land_surface_water_baseflow__volume_flux"
OUTFLOW = "drainage-basin_outlet_water_flowing_x-section__volume_rate"

_V_RAIN, _V_PIXEL, _V_MINUTES = 3e-6, 20.0, np.arange(180)


def manning(depth: Any, width: float, roughness: float) -> Any:
    """Discharge at unit slope of a rectangular channel."""
    return width * depth * (width * depth / (width + 2 * depth)) ** (2 / 3) / roughness


def river(bed: Any, spacing: float, discharge: float, **section: Any) -> Any:
    """Routing on a channel 10 m wide with this bed, fed at its head."""
    domain = strip_domain(np.asarray(bed) + 50.0, spacing, channels=range(len(bed)))
    routing = start(Routing, domain, channel_width=10.0, channel_depth=50.0, channel_roughness=0.04, **section)
    set_cells(routing, BASEFLOW, np.eye(len(bed))[0] * discharge / spacing**2)
    return routing


def plane(data: Path | None = None) -> Outcome:
    """Rain on a plane 200 m long, in cells of 0.25 m and steps of 1 s."""
    rain, slope, roughness, spacing, count = 1e-5, 0.05, 0.1, 0.25, 800
    domain = strip_domain(100.0 - slope * spacing * np.arange(count), spacing, bank_drop=0.5)
    outlet = {"channel_width": 50.0, "channel_depth": 1.0}  # so that nothing backs up the plane
    section = {"time_step": 20, "max_substep": 1, "overland_roughness": roughness, "depression_storage": 0.0}
    routing = start(Routing, domain, inputs={SUPPLY: rain}, **section, **outlet)
    times, flows = 20.0 * np.arange(150) + 10.0, []
    for _ in times:
        routing.update()
        flows.append(cells_of(routing, "land_surface_water_runoff__volume_flux")[-1] * spacing)
    equilibrium = rain * spacing * count
    exact = np.minimum(np.sqrt(slope) / roughness * (rain * times) ** (5 / 3), equilibrium)
    error = 100.0 * np.abs(flows - exact) / equilibrium
    is_rising = times < 0.9 * times[exact < equilibrium][-1]
    figure, (axis,) = panels(1)
    axis.plot(times / 60, 1e3 * np.array(flows), label="Talik", **TALIK)
    axis.plot(times / 60, 1e3 * exact, label="Kinematic wave", **REFERENCE)
    axis.set(xlabel="Minutes", ylabel="Outflow (L s⁻¹ m⁻¹)")
    axis.legend(frameon=False)
    return Outcome(
        [
            Score(
                "Rising limb to nine tenths of its time, over the equilibrium flow", error[is_rising].max(), "%", 2.0
            ),
            Score("Equilibrium", percent(flows[-1], equilibrium), "%", 2.0),
            Score("At the kinematic wave's corner, which diffusion rounds", error.max(), "%"),
        ],
        figure,
    )


def _v_terrain() -> Array:
    rows, columns = np.indices((50, 81))
    return 10.0 + _V_PIXEL * (0.02 * rows + 0.05 * np.abs(columns - 40))


def _v_by_routing(resolution: float) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        dem = write_raster(Path(folder) / "v.tif", _v_terrain(), pixel=_V_PIXEL)
        outlet = pixel_position(0, 40, _V_PIXEL)
        domain = terrain_domain(dem=dem, outlet=outlet, resolution=resolution, channel_area=2e4)
    channel = {"channel_width": 20.0, "channel_depth": 1.0, "channel_roughness": 0.15}
    routing = start(
        Routing, domain, time_step=60, max_substep=20, overland_roughness=0.015, depression_storage=0.0, **channel
    )
    flows = []
    for minute in _V_MINUTES:
        routing.set_value(SUPPLY, _V_RAIN * (minute < 90))
        routing.update()
        flows.append(at_site(routing, OUTFLOW))
    return np.array(flows)


def _v_grid() -> tuple[Any, Array]:
    """The V as a Landlab raster whose channel is a column of nodes, and Manning's n at its nodes."""
    elevation = np.pad(_v_terrain(), 1, mode="reflect", reflect_type="odd")
    elevation[:, 41] -= 1.0
    elevation[0, 41] -= 0.4  # so that the outlet draws as a deep channel would
    grid = RasterModelGrid(elevation.shape, xy_spacing=_V_PIXEL)
    grid.add_field("topographic__elevation", elevation.ravel(), at="node")
    grid.add_zeros("surface_water__depth", at="node")
    grid.set_closed_boundaries_at_grid_edges(True, True, True, True)
    grid.status_at_node[41] = grid.BC_NODE_IS_FIXED_VALUE
    return grid, np.where(grid.x_of_node == 41 * _V_PIXEL, 0.15, 0.015)


def _v_on_a_raster(router: Any, substeps: int) -> Array:
    """Outflow as rain less the gain in storage."""
    depth, cells, flows = router.grid.at_node["surface_water__depth"], router.grid.core_nodes, []
    for minute in _V_MINUTES:
        before, rain = depth[cells].sum(), _V_RAIN * (minute < 90)
        router.rainfall_intensity = rain
        for _ in range(substeps):
            router.run_one_step(60.0 / substeps)
        flows.append(_V_PIXEL**2 * (rain * cells.size - (depth[cells].sum() - before) / 60.0))
    return np.array(flows)


def tilted_v(data: Path | None = None) -> Outcome:
    """Two planes of 800 by 1000 m and a channel of 20 m, under 90 minutes of rain."""
    grid, roughness = _v_grid()
    as_component = _v_on_a_raster(DiffusiveWaveRouter(grid, mannings_n=roughness, max_substep=20.0), 1)
    grid, roughness = _v_grid()
    grid.add_field("roughness", grid.map_min_of_link_nodes_to_link(roughness), at="link")
    peer = _v_on_a_raster(OverlandFlow(grid, mannings_n="roughness", h_init=1e-8, theta=1.0), 30)
    fine, coarse = _v_by_routing(_V_PIXEL), _v_by_routing(200.0)

    figure, (axis,) = panels(1)
    axis.plot(_V_MINUTES + 0.5, peer, label="Landlab's OverlandFlow", **PEER | {"linewidth": 2.5})
    axis.plot(_V_MINUTES + 0.5, fine, label="Routing, 20 m cells", **TALIK)
    axis.plot(_V_MINUTES + 0.5, coarse, label="Routing, 200 m cells", **TALIK | {"linestyle": ":"})
    axis.plot(_V_MINUTES + 0.5, as_component, label="DiffusiveWaveRouter", **REFERENCE)
    axis.set(xlabel="Minutes", ylabel="Discharge (m³ s⁻¹)")
    axis.legend(frameon=False, fontsize=8)
    theirs = f"OverlandFlow {percent(peer.max(), 4.86):.2f} %"
    return Outcome(
        [
            Score("Peak against 4.86 m³/s", percent(fine.max(), 4.86), "%", 1.0, theirs),
            Score("The same by the Landlab component", percent(as_component.max(), 4.86), "%", 1.0),
            Score("NSE against OverlandFlow", nash_sutcliffe(fine, peer), least=0.99),
            Score("The same by the Landlab component", nash_sutcliffe(as_component, peer), least=0.99),
            Score("NSE of 200 m cells against 20 m", nash_sutcliffe(coarse, fine)),
        ],
        figure,
    )


def backwater(data: Path | None = None) -> Outcome:
    """A river on a slope of 0.001 whose last reach is level, so that its outlet runs twice as deep."""
    routing = river(-0.02 * np.minimum(np.arange(200), 198), 20.0, 8.0)
    routing.update_until(3 * DAY)
    depths, distance = cells_of(routing, "channel_water__mean_of_depth")[:199], 20.0 * np.arange(199)
    exact = solve_ivp(
        lambda _, depth: 0.001 - (8.0 / manning(depth, 10.0, 0.04)) ** 2,
        (distance[-1], 0.0),
        depths[-1:],
        t_eval=distance[::-1],
        rtol=1e-9,
    ).y[0, ::-1]
    return Outcome(
        [
            Score("Largest error in depth", 100.0 * np.abs(depths / exact - 1.0).max(), "%", 1.0),
            Score("Depth at the outlet over that at the head", depths[-1] / depths[0], least=2.0),
        ]
    )
