"""The audit closes for sound components, and catches ones that leak on purpose."""

import numpy as np
import pytest

from support import DAY, DOC
from talik import SolverError, assembly
from talik.case import load_case
from talik.components import Groundwater, Routing, Snowpack, SoilCarbon
from talik.coupler.exchange import Link


def run(valley, hours=50 * 24, **changes):
    model = assembly.assemble(load_case(valley, changes))
    for _ in range(hours):
        model.coupler.advance()
    return model.coupler.audit.budgets()


def swap_in(monkeypatch, faulty):
    kinds = [faulty if issubclass(faulty, kind) else kind for kind in assembly.COMPONENTS]
    monkeypatch.setattr(assembly, "COMPONENTS", kinds)


def test_every_hour_of_a_snowmelt_is_finite_and_no_store_is_ever_negative(valley):
    model = assembly.assemble(load_case(valley))
    for _ in range(75 * 24):
        model.coupler.advance()
        model.coupler.check_stores()
        for component in model.components:
            assert all(np.isfinite(component.get_value_ptr(name)).all() for name in component.variables)
    for budget in model.coupler.audit.budgets().values():
        assert budget.throughput > 0.0
        assert budget.closure < 1e-11
        assert budget.leaks(1e-11) == {}


def test_budgets_close_when_components_keep_their_own_steps(valley):
    steps = {"weather": 1800, "canopy": 3 * 3600, "snowpack": 600, "groundwater": DAY, "river_carbon": 2 * DAY}
    # Stop in the middle of the longer steps, when most is in transit.
    budgets = run(valley, 45 * 24 + 7, **{f"{name}.time_step": step for name, step in steps.items()})
    assert abs(budgets["water"].stores["in transit"]) > 1e-6 * budgets["water"].throughput
    for budget in budgets.values():
        assert budget.closure < 1e-11
        assert budget.leaks(1e-11) == {}


class LeakingAquifer(Groundwater):
    def update(self):
        super().update()
        self._aquifer._stores.amounts[0, 0] -= 1e-9
        self.get_value_ptr("groundwater__volume-per-area_storage_density")[self._domain.cells] -= 1e-9


class CoolingSnow(Snowpack):
    def update(self):
        super().update()
        self._packs["enthalpy"] *= 1.0 + 1e-6


class UnreportedDecay(SoilCarbon):
    def update(self):
        super().update()
        self.get_value_ptr("soil_carbon~mobile__mass_concentration")[:] *= 1.0 - 1e-7


@pytest.mark.parametrize(
    ("faulty", "substance"), [(LeakingAquifer, "water"), (CoolingSnow, "energy"), (UnreportedDecay, "carbon")]
)
def test_a_component_that_leaks_is_caught_and_named(valley, monkeypatch, faulty, substance):
    swap_in(monkeypatch, faulty)
    budgets = run(valley, 240)
    assert {name for name, budget in budgets.items() if budget.closure > 1e-8} == {substance}
    assert list(budgets[substance].leaks(1e-8)) == [faulty.section]
    if faulty is LeakingAquifer:
        assert budgets["water"].residual == pytest.approx(-240 * 1e-9 * 41 * 60 * 50.0**2, rel=1e-6)


class SkimmingRiver(Routing):
    def set_value(self, name, src):
        super().set_value(name, src * (0.999 if name == f"land_surface_water_baseflow_{DOC}__mass_flux" else 1.0))


def test_a_loss_between_two_components_is_caught_at_the_link(valley, monkeypatch):
    swap_in(monkeypatch, SkimmingRiver)
    carbon = run(valley, 240)["carbon"]
    expected = {"baseflow, from groundwater to routing": pytest.approx(-0.001 * carbon.links["baseflow"])}
    assert carbon.leaks(1e-8) == expected
    assert carbon.closure > 1e-8


def test_a_negative_store_stops_the_run_with_the_cell_and_the_time(valley, monkeypatch):
    swap_in(monkeypatch, LeakingAquifer)
    monkeypatch.setattr(Routing, "_advance", lambda self, step: None)
    with pytest.raises(SolverError, match=r"groundwater holds -.* in cell \d+ \(x = .* at 2001-04-02 00:00"):
        run(
            valley,
            48,
            **{
                "groundwater.initial_water_table": 20.0,
                "groundwater.aquifer_step": "2 d",
                "groundwater.recharge_fraction": 0.0,
            },
        )


@pytest.mark.parametrize("scheme", ["docdm", "pools"])
def test_borrowed_inputs_give_the_same_run_as_copied_ones(valley, monkeypatch, scheme):
    def outputs(shares_memory):
        model = assembly.assemble(load_case(valley, {"start": "2001-05-01", "soil_carbon.scheme": scheme}))
        soil, carbon = (each.get_value_ptr("soil__temperature") for each in model.components[5:7])
        assert np.shares_memory(soil, carbon) == shares_memory
        for _ in range(10 * 24):
            model.coupler.advance()
        return np.concatenate([model.coupler.port(name).values() for name in model.coupler.outputs])

    borrowed = outputs(True)
    monkeypatch.setattr(Link, "lend", lambda link: False)
    np.testing.assert_array_equal(borrowed, outputs(False))
