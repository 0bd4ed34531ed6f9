"""The aquifer against exact solutions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import DAY, DOC, at_site, cells_of, set_cells, site_domain, start, strip_domain
from talik import SolverError
from talik.components import Groundwater
from talik.components.groundwater.aquifer_flow import solve_sparse

DRAINAGE, LOAD = "soil_profile_bottom_water_drainage__volume_flux", f"soil_profile_bottom_{DOC}_drainage__mass_flux"
TABLE, WATER = "soil_phreatic-zone_top__depth", "groundwater__volume-per-area_storage_density"
BASEFLOW, BASEFLOW_DOC = "land_surface_water_baseflow__volume_flux", f"land_surface_water_baseflow_{DOC}__mass_flux"
STAGE, DEMAND = "channel_water_surface_above-bank__height", "channel_bottom_water_leakage__potential_volume_flux"


def without_banks(domain):
    """The same cells, with nothing but the bed between aquifer and river."""
    darcy = replace(domain.hillslopes.darcy, bank=1e9 * domain.hillslopes.darcy.bank)
    return replace(domain, hillslopes=replace(domain.hillslopes, darcy=darcy))


def riverside(count, spacing, layers, stage, **section):
    """Level ground with a river in its last cell, which holds the head there."""
    domain = without_banks(strip_domain([100.0] * count, spacing))
    inputs = {STAGE: stage} | section.pop("inputs", {})
    return start(Groundwater, domain, aquifer=layers, bed_conductance=10.0, inputs=inputs, **section)


@pytest.mark.parametrize("thicknesses", [[20.0], [12.0, 8.0], [3.0, 8.5, 2.5, 6.0]])
def test_steady_recharge_raises_dupuits_ellipse_through_any_layers(thicknesses):
    layers = [{"thickness": each, "conductivity": 1e-5, "anisotropy": 0.01} for each in thicknesses]
    aquifer = riverside(21, 20.0, layers, -16.0, inputs={DRAINAGE: 5e-9}, time_step="30 d", aquifer_step="10 d")
    aquifer.update_until(3600 * DAY)
    from_divide = 20.0 * (0.5 + np.arange(21))
    exact = np.sqrt(4.0**2 + 5e-9 / 1e-5 * (from_divide[-1] ** 2 - from_divide**2))
    np.testing.assert_allclose(20.0 - cells_of(aquifer, TABLE), exact, rtol=0.01)
    assert cells_of(aquifer, BASEFLOW).sum() == pytest.approx(21 * 5e-9, rel=1e-4)


def test_a_small_mound_recedes_at_the_rate_of_the_first_fourier_mode():
    layers = [{"thickness": 20.0, "conductivity": 1e-5, "specific_yield": 0.1}]
    aquifer = riverside(21, 20.0, layers, -1.0, initial_water_table=0.95, time_step="1 d")
    flows = []
    for day in (400, 500):
        aquifer.update_until(day * DAY)
        flows.append(cells_of(aquifer, BASEFLOW).sum())
    rate = np.pi**2 * 1e-5 * 19.0 / (4 * 0.1 * 410.0**2)
    assert np.log(flows[0] / flows[1]) / (100 * DAY) == pytest.approx(rate, rel=0.02)


def test_on_a_steep_base_the_thickness_is_the_kinematic_one_from_the_start():
    domain = strip_domain(500.0 - 10.0 * np.arange(20), 50.0, bank_drop=30.0)
    aquifer = start(Groundwater, domain, aquifer=[{"conductivity": 1e-5}], initial_recharge=2e-9)
    exact = 2e-9 * 50.0 * np.arange(1, 19) / (1e-5 * 0.2)
    np.testing.assert_allclose(20.0 - cells_of(aquifer, TABLE)[:18], exact, rtol=0.01, atol=0.002)


def test_a_leaky_confined_layer_falls_off_by_its_leakage_factor():
    # A top layer so conductive that its table is level, over an aquitard, over the confined layer that a well fills.
    layers = [
        {"thickness": 10.0, "conductivity": 0.1},
        {"thickness": 2.0, "conductivity": 1e-12, "anisotropy": 1e-3},
        {"thickness": 10.0, "conductivity": 1e-6, "anisotropy": 0.01},
    ]
    aquifer = riverside(60, 20.0, layers, -2.0, initial_water_table=2.0)._aquifer
    column = aquifer._column
    for _ in range(3):
        water = aquifer._flow.water(column)
        water[2, 0] += 1e-9 * 1e12
        column = aquifer._flow.solve(water, column, np.full(60, -2.0), 1e12).column
    mound, factor = column[2] - 20.0, np.sqrt(1e-5 * 2.0 / 1e-9)
    np.testing.assert_allclose(mound[10] / mound[0], np.exp(-200.0 / factor), rtol=0.01)


def test_a_level_table_stays_still_under_uneven_ground():
    ground = np.array([100.0, 103.0, 109.0, 125.0, 101.0, 104.0])
    layers = [{"thickness": 5.0}, {"thickness": 15.0}]
    domain = strip_domain(ground, 50.0, channels=[])
    aquifer = start(Groundwater, domain, aquifer=layers, initial_water_table=1.0)._aquifer
    column = np.maximum(0.0, aquifer._flow.base_depth - (ground - 98.0)[None])
    flows = aquifer._flow.solve(aquifer._flow.water(column), column, np.zeros(6), DAY)
    np.testing.assert_allclose(flows.column, column, atol=1e-9)


@pytest.mark.parametrize(("table", "fall"), [(0.3, 0.3), (5.0, 0.9), (15.0, 0.9)])
def test_a_river_above_the_table_loses_by_the_fall_but_no_more_than_through_its_bed(table, fall):
    domain, inputs = without_banks(strip_domain([100.0], 100.0)), {"channel_water__mean_of_depth": 0.4}
    aquifer = start(
        Groundwater, domain, initial_water_table=table, bed_conductance=1e-6, inputs=inputs, aquifer_step=60
    )
    aquifer.update()
    assert at_site(aquifer, DEMAND) * 1e4 == pytest.approx(1e-6 * 100.0 * fall, rel=1e-3)
    assert at_site(aquifer, BASEFLOW) == 0.0


def test_a_full_aquifer_springs_and_the_lost_share_never_arrives():
    aquifer = start(Groundwater, bed_conductance=0.0, recharge_fraction=0.75, inputs={DRAINAGE: 4e-8, LOAD: 4e-10})
    aquifer.update_until(30 * DAY)
    assert at_site(aquifer, BASEFLOW) == pytest.approx(3e-8, rel=1e-6)
    assert at_site(aquifer, TABLE) == pytest.approx(0.0, abs=0.01)
    assert at_site(aquifer, "groundwater_loss__volume_flux") == pytest.approx(1e-8)
    assert at_site(aquifer, f"groundwater_{DOC}_loss__mass_flux") == pytest.approx(1e-10)


def test_recharge_and_decay_wash_the_aquifer_out_exponentially():
    inputs = {DRAINAGE: 1e-7, f"groundwater_{DOC}_decay__rate_constant": 1e-7}
    aquifer = start(Groundwater, initial_recharge=1e-7, aquifer_step="1 h", inputs=inputs)
    aquifer.update_until(30 * DAY)
    rate = 1e-7 / (0.3 + at_site(aquifer, WATER)) + 1e-7
    concentration = at_site(aquifer, BASEFLOW_DOC) / at_site(aquifer, BASEFLOW)
    assert concentration == pytest.approx(2e-3 * np.exp(-rate * 30 * DAY), rel=2e-3)


@given(st.integers(0, 1000))
def test_any_stack_on_any_terrain_keeps_its_water_and_a_uniform_concentration(seed):
    random = np.random.default_rng(seed)
    layers = [
        {"thickness": random.uniform(0.5, 30.0), "conductivity": 10 ** random.uniform(-9, -2)}
        for _ in range(random.integers(1, 5))
    ]
    ground = 100.0 + random.choice([0.1, 30.0]) * random.random(8)
    domain = strip_domain(ground, random.choice([10.0, 500.0]), channels=[2, 7], bank_drop=random.uniform(0.0, 40.0))
    aquifer = start(Groundwater, domain, aquifer=layers, time_step="36 h")
    expected = cells_of(aquifer, WATER).sum()
    for _ in range(6):
        recharge = random.choice([0.0, 1e-8, 1e-5], 8)
        set_cells(aquifer, DRAINAGE, recharge)
        set_cells(aquifer, LOAD, 2e-3 * recharge)
        set_cells(aquifer, STAGE, random.uniform(-2.0, 2.0, 8))
        aquifer.update()
        expected += 1.5 * DAY * (recharge - cells_of(aquifer, BASEFLOW)).sum()
        assert cells_of(aquifer, WATER).min() >= 0.0
        np.testing.assert_allclose(cells_of(aquifer, f"groundwater_{DOC}__mass_concentration"), 2e-3, rtol=1e-10)
    assert cells_of(aquifer, WATER).sum() == pytest.approx(expected, rel=1e-10, abs=1e-10)


def test_an_overdrawn_aquifer_stops_the_run():
    aquifer = start(Groundwater, site_domain(), initial_water_table=19.9, inputs={DRAINAGE: -1e-6})
    with pytest.raises(SolverError, match=r"cell 4 .* the aquifer is overdrawn"):
        aquifer.update_until(3 * DAY)


@pytest.mark.parametrize("storage", [100.0, 1e-3])
def test_the_sparse_balance_is_exact_whether_cells_store_much_or_little(storage):
    random, giver = np.random.default_rng(1), np.arange(19)
    forward, back, right = random.random(19), random.random(19), random.random((20, 2))
    matrix = np.diag(storage + np.r_[forward, 0.0] + np.r_[0.0, back]) - np.diag(forward, -1) - np.diag(back, 1)
    solved = solve_sparse(np.full(20, storage), giver, giver + 1, forward, back, right)
    np.testing.assert_allclose(solved, np.linalg.solve(matrix, right), rtol=1e-11)
