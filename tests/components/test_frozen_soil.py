"""The soil column against exact solutions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import betainc, erf, erfc

from support import DAY, HOUR, at_site, site_domain, start
from talik import InputError
from talik.components import FrozenSoil
from talik.components.frozen_soil import physics
from talik.components.frozen_soil.materials import TEXTURES

TOP, CONDUCTANCE = "soil_top_boundary__temperature", "soil_top_boundary__thermal_conductance"
SUPPLY = "land_surface_water_supply__volume_flux"
# DOCDM's test soil, with almost no air entry so that it is plain van Genuchten-Mualem.
TEST_SOIL = {
    "porosity": 0.368,
    "residual_water": 0.102,
    "alpha": 3.35,
    "n": 2.0,
    "saturated_conductivity": 9.22e-5,
    "air_entry_head": 1e-4,
}


def layer_of(**section):
    return start(FrozenSoil, **section)._profiles.materials.view(np.recarray)[0]


def mualem(head):
    saturation = (1 + (3.35 * head) ** 2) ** -0.5
    return np.sqrt(saturation) * (1 - np.sqrt(1 - saturation**2)) ** 2


def test_relative_conductivity_has_mualems_value_not_the_misprint():
    assert physics.retention(layer_of(mineral_soil=TEST_SOIL), -0.5)[2] == pytest.approx(0.0143, abs=5e-5)


@pytest.mark.parametrize("curve", ["power_law", "van_genuchten"])
@pytest.mark.parametrize("texture", TEXTURES)
def test_curves_have_their_stated_slopes_and_inverses(texture, curve):
    soil = layer_of(mineral_soil=texture, freezing_curve=curve)
    for head in (-0.05, -1.0, -30.0):
        water, capacity, _, slope = physics.retention(soil, head)
        above, below = physics.retention(soil, head * 0.9999), physics.retention(soil, head * 1.0001)
        assert capacity == pytest.approx((above[0] - below[0]) / (-2e-4 * head), rel=1e-4)
        assert slope == pytest.approx((above[2] - below[2]) / (-2e-4 * head), rel=1e-4)
        assert physics.head_of(soil, water) == pytest.approx(head)
    for temperature in (-1e-5, -0.01, -3.0):
        liquid, slope = physics.unfrozen_limit(soil, temperature)
        warmer, colder = (physics.unfrozen_limit(soil, temperature * factor)[0] for factor in (0.9999, 1.0001))
        assert slope == pytest.approx((warmer - colder) / (-2e-4 * temperature), rel=1e-4)
        assert physics.freezing_point(soil, liquid) == pytest.approx(temperature)


def test_johansens_conductivity_at_its_end_points():
    soil = layer_of(mineral_soil={"texture": "loam", "solids_conductivity": 3.0})
    assert physics.thermal_conductivity(soil, 0.43, 0.43) == pytest.approx(3.0**0.57 * 0.57**0.43)
    assert physics.thermal_conductivity(soil, 0.43, 0.0) == pytest.approx(3.0**0.57 * 2.2**0.43)
    assert physics.thermal_conductivity(soil, 0.04, 0.04) == pytest.approx(
        (0.135 * 1539 + 64.7) / (2700 - 0.947 * 1539)
    )


def test_ice_impedes_by_its_share_of_the_pores_or_of_the_water():
    by_pores = layer_of(mineral_soil=TEST_SOIL)
    by_water = layer_of(mineral_soil=TEST_SOIL, impedance_basis="water")
    assert physics.impedance(by_pores, 0.302, 0.202) == pytest.approx(10 ** (-7 * 0.1 / 0.266))
    assert physics.impedance(by_water, 0.302, 0.202) == pytest.approx(10**-3.5)


def test_ice_can_be_kept_from_impeding_flow_in_any_material():
    frozen = {"organic_thickness": 0.1, "mineral_soil": {"ice_impedance": 9}, "initial_temperature": -5}
    name = "soil_ice__relative_hydraulic_conductivity"
    assert (at_site(start(FrozenSoil, **frozen), name)[:15] < 1.0).all()
    assert (at_site(start(FrozenSoil, ice_impedes_flow=False, **frozen), name)[:15] == 1.0).all()


def saturated_column(layers, initial, surface, **section):
    """Still, saturated soil whose water freezes within a thousandth of a kelvin."""
    material = {"porosity": 0.4, "solids_conductivity": 3.0, "saturated_conductivity": 0.0}
    material |= {"freezing_exponent": 0.5, "bubbling_head": 0.01}
    return start(
        FrozenSoil,
        site_domain(layers=layers),
        mineral_soil=material,
        initial_temperature=initial,
        initial_head=-0.02,
        soil_depth=100.0,
        inputs={TOP: surface, CONDUCTANCE: 1e9},
        **section,
    )


THAWED = 3.0**0.6 * 0.57**0.4, 0.6 * 2e6 + 0.4 * 4.182e6
FROZEN = 3.0**0.6 * 2.2**0.4, 0.6 * 2e6 + 0.4 * 2.1e6


@pytest.mark.parametrize(("water_table", "conductivity"), [(0.0, 0.5), (0.57, 0.06 + 0.44 * 0.12 / 0.6)])
def test_moss_resists_heat_in_series_and_more_when_it_is_drained(water_table, conductivity):
    soil = start(
        FrozenSoil,
        site_domain(land_cover="tundra", layers=[0.02] * 5),
        horizons=[{"saturated_conductivity": 0.0, "thawed_conductivity": 1.0, "frozen_conductivity": 1.0}],
        initial_water_table=water_table,
        bottom_temperature=2.0,
        inputs={TOP: 12.0, CONDUCTANCE: 1e9},
    )
    soil.update_until(5 * DAY)
    flux = 10.0 / (0.06 / conductivity + 0.1)
    np.testing.assert_allclose(at_site(soil, "soil__temperature"), 2.0 + flux * (0.1 - soil._domain.layer_depth), 1e-3)


def test_a_step_in_surface_temperature_spreads_as_the_error_function():
    soil = saturated_column([0.01] * 200, 2.0, 12.0, max_substep=300)
    soil.update_until(2 * DAY)
    exact = 2.0 + 10.0 * erfc(soil._domain.layer_depth / (2 * np.sqrt(THAWED[0] / THAWED[1] * 2 * DAY)))
    np.testing.assert_allclose(at_site(soil, "soil__temperature"), exact, atol=0.01)


def test_a_freezing_front_follows_neumanns_solution():
    initial, surface, near, far = 3.0, -10.0, FROZEN, THAWED
    near_diffusivity, far_diffusivity = near[0] / near[1], far[0] / far[1]

    def imbalance(root):
        other = root * np.sqrt(near_diffusivity / far_diffusivity)
        gained = near[0] * abs(surface) * np.exp(-(root**2)) / (erf(root) * np.sqrt(np.pi * near_diffusivity))
        lost = far[0] * abs(initial) * np.exp(-(other**2)) / (erfc(other) * np.sqrt(np.pi * far_diffusivity))
        return gained - lost - 0.4 * 3.34e8 * root * np.sqrt(near_diffusivity)

    soil = saturated_column([0.005] * 140 + [0.005 * 1.15**k for k in range(35)], initial, surface, max_substep=600)
    soil.update_until(10 * DAY)
    exact = 2 * brentq(imbalance, 1e-3, 2.0) * np.sqrt(near_diffusivity * 10 * DAY)
    assert at_site(soil, "soil_freezing__depth") == pytest.approx(exact, rel=0.01)


def test_steady_rain_gives_the_exact_profile_above_a_throttled_drain():
    rain, factor = 1e-6, 0.1
    soil = start(
        FrozenSoil,
        site_domain(layers=[0.01] * 100),
        mineral_soil=TEST_SOIL,
        drainage_factor=factor,
        inputs={SUPPLY: rain},
    )
    soil.update_until(20 * DAY)
    depth = soil._domain.layer_depth
    base = brentq(lambda head: factor * 9.22e-5 * mualem(head) - rain, -5.0, -1e-3)
    exact = solve_ivp(
        lambda _, head: 1 - rain / (9.22e-5 * mualem(head)), (depth[-1], 0), [base], t_eval=depth[::-1], rtol=1e-9
    ).y[0, ::-1]
    np.testing.assert_allclose(at_site(soil, "soil_water__pressure_head"), exact, rtol=2e-3)
    assert at_site(soil, "soil_profile_bottom_water_drainage__volume_flux") == pytest.approx(rain, rel=1e-4)


def test_a_pond_gives_no_more_than_it_holds_and_a_full_soil_pushes_water_out():
    thirsty = start(FrozenSoil, mineral_soil="sand", inputs={"land_surface_water__depth": 0.005})
    thirsty.update()
    assert at_site(thirsty, "soil_surface_water_infiltration__volume_flux") * HOUR == pytest.approx(0.005, rel=1e-12)

    full = start(
        FrozenSoil,
        site_domain(layers=[0.1] * 5),
        initial_head=0.0,
        drainage_factor=0.0,
        inputs={"soil_water_lateral-flow__net_volume_fraction_rate": 1e-7},
    )
    full.update_until(2 * DAY)
    seeping = []
    for _ in range(48):
        full.update()
        seeping.append(at_site(full, "soil_surface_water_infiltration__volume_flux"))
    assert np.mean(seeping) == pytest.approx(-0.5e-7, rel=1e-3)


def test_frozen_ground_sheds_the_water_that_thawed_ground_takes():
    taken = {}
    for temperature in (-5.0, 5.0):
        inputs = {TOP: temperature, "land_surface_water__depth": 0.05}
        soil = start(FrozenSoil, initial_temperature=temperature, initial_head=-0.5, inputs=inputs)
        soil.update()
        taken[temperature] = at_site(soil, "soil_surface_water_infiltration__volume_flux")
    assert 0.0 < taken[-5.0] < 1e-2 * taken[5.0]


def test_the_forecast_response_is_what_the_soil_then_takes():
    soil = start(FrozenSoil, initial_temperature=6.0, inputs={TOP: 15.0})
    soil.update_until(5 * HOUR)
    rest = at_site(soil, "soil_surface__effective_temperature")
    conductance = at_site(soil, "soil_surface__effective_thermal_conductance")
    soil.set_value(TOP, 4.0)
    soil.update()
    expected = (4.0 - rest) / (1 / 20.0 + 1 / conductance)
    assert at_site(soil, "land_surface_soil_conduction__heat_energy_flux") == pytest.approx(expected, rel=0.01)


@given(
    texture=st.sampled_from(TEXTURES),
    curve=st.sampled_from(["power_law", "van_genuchten"]),
    peat=st.sampled_from([0.0, 0.07, 0.3]),
    spells=st.lists(st.tuples(st.floats(-45, 35), st.sampled_from([0.0, 1e-7, 2e-5])), min_size=3, max_size=6),
)
def test_harsh_weather_leaves_both_budgets_closed(texture, curve, peat, spells):
    soil = start(FrozenSoil, mineral_soil=texture, organic_thickness=peat, freezing_curve=curve)

    def stores():
        names = ("soil_water__volume_fraction", "soil__volume-specific_enthalpy")
        return np.array([at_site(soil, name) @ soil._domain.layer_thickness for name in names])

    opening, gained = stores(), np.zeros(2)
    for temperature, rain in spells:
        soil.set_value(TOP, temperature)
        soil.set_value(SUPPLY, rain)
        for _ in range(48):
            soil.update()
            fields = soil._fields
            gained += HOUR * np.array(
                [fields.infiltration[4] - fields.drainage[4], fields.ground_heat_flux[4] + fields.carried_heat[4]]
            )
            assert fields.infiltration[4] <= rain * (1 + 1e-12)
            assert fields.ice.min() >= 0.0
    assert (np.abs(stores() - opening - gained) < [1e-12, 1e-4]).all()


@pytest.mark.parametrize("head", [-0.05, -0.9, -20.0])
def test_an_independent_m_gives_mualems_integral_by_the_incomplete_beta_function(head):
    soil = layer_of(mineral_soil=TEST_SOIL | {"m": 0.2})
    filled = 1 / (1 + (3.35 * head) ** 2)
    _, _, relative, slope = physics.retention(soil, head)
    assert relative == pytest.approx(filled**0.1 * betainc(0.7, 0.5, filled) ** 2, rel=1e-3)
    above, below = (physics.retention(soil, head * factor)[2] for factor in (0.9999, 1.0001))
    assert slope == pytest.approx((above - below) / (-2e-4 * head), rel=1e-4)


@pytest.mark.parametrize(
    ("bottom", "flux"), [({"geothermal_flux": 0.6}, 0.6), ({"bottom_temperature": 9.0}, 7.0 / 1.25)]
)
def test_heat_from_below_is_conducted_through_horizons_in_series(bottom, flux):
    still = {"saturated_conductivity": 0.0, "frozen_conductivity": 2.0}
    horizons = [still | {"thickness": 0.4, "thawed_conductivity": 0.5}, still | {"thawed_conductivity": 4 / 3}]
    inputs = {TOP: 2.0, CONDUCTANCE: 1e9}
    soil = start(FrozenSoil, site_domain(layers=[0.1] * 10), horizons=horizons, inputs=inputs, **bottom)
    soil.update_until(200 * DAY)
    resistance = np.interp(soil._domain.layer_depth, [0.0, 0.4, 1.0], [0.0, 0.8, 1.25])
    np.testing.assert_allclose(at_site(soil, "soil__temperature"), 2.0 + flux * resistance, atol=1e-4)
    assert at_site(soil, "soil_bottom_conduction__heat_energy_flux") == pytest.approx(flux, rel=1e-4)


def test_a_head_at_the_base_draws_the_column_to_rest_above_its_water_table():
    soil = start(FrozenSoil, site_domain(layers=[0.05] * 10), mineral_soil="loam", bottom_head=0.1)
    soil.update_until(60 * DAY)
    np.testing.assert_allclose(at_site(soil, "soil_water__pressure_head"), soil._domain.layer_depth - 0.4, atol=1e-3)


def test_a_layer_across_two_horizons_blends_them():
    horizons = [{"texture": "fibric_peat", "thickness": 0.125}, {"texture": "sand", "thickness": 0.075}, "clay"]
    soil = start(FrozenSoil, site_domain(layers=[0.1] * 3), horizons=horizons)
    np.testing.assert_allclose(at_site(soil, "soil__porosity"), [0.93, 0.25 * 0.93 + 0.75 * 0.43, 0.38])


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"horizons": ["sand", "clay"]}, "needs a `thickness`"),
        ({"mineral_soil": {"thawed_conductivity": 1.0}}, "Give both or neither"),
        ({"mineral_soil": {"porosity": 0.05}}, "Raise its porosity"),
        ({"mineral_soil": "loamy"}, "Did you mean 'loam'"),
        ({"bottom_head": 0.0, "bottom_flux": 0.0}, "Keep one"),
    ],
)
def test_a_soil_that_makes_no_sense_is_refused(section, message):
    with pytest.raises(InputError, match=message):
        start(FrozenSoil, **section)


def test_stefans_depths_follow_his_formula_and_start_afresh_each_season():
    material = {"saturated_conductivity": 0.0, "thawed_conductivity": 1.5, "frozen_conductivity": 1.5}
    soil = start(FrozenSoil, mineral_soil=material, initial_head=-0.02, inputs={TOP: -8.0, CONDUCTANCE: 1e9})
    frost = np.sqrt(2 * 1.5 * 8.0 * 60 * DAY / (0.45 * 3.34e8))
    soil.update_until(60 * DAY)
    assert at_site(soil, "soil_freezing~stefan__depth") == pytest.approx(frost, rel=1e-6)
    soil.set_value(TOP, 2.0)
    soil.update_until(75 * DAY)
    assert at_site(soil, "soil_freezing~stefan__depth") == pytest.approx(frost, rel=1e-6)
    assert at_site(soil, "soil_thawing~stefan__depth") == pytest.approx(frost / 4, rel=1e-6)
    soil.update_until(100 * DAY)
    assert at_site(soil, "soil_freezing~stefan__depth") == 0.0
