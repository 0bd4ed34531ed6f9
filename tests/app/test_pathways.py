"""Gauges, pathways and the carbon path of whole runs through a synthetic snowmelt."""

import numpy as np
import pytest

import talik
from support import pixel_position
from talik import InputError
from talik.observed import nash_sutcliffe
from validation.catchments import COLD_EFFECTS
from validation.outcome import worst_closure

MELT = {
    "start": "2001-04-20",
    "end": "2001-05-25",
    "frozen_soil.initial_temperature": -2.0,
    "frozen_soil.initial_head": -0.1,
}
GAUGES = {"=top (west)": pixel_position(21, 30), "mouth": pixel_position(20, 0)}


@pytest.fixture(scope="module")
def gauged(valley, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gauged")
    return talik.run(valley, folder, changes=MELT | {"domain.gauges": GAUGES}), folder


def test_a_gauge_at_the_outlet_is_the_outlet_and_one_halfway_has_half_its_water(gauged):
    results, folder = gauged
    for name in ("discharge", "doc", "doc_load"):
        np.testing.assert_allclose(results.gauges[name].sel(gauge="mouth"), results.outlet[name], rtol=1e-8)
    top = results.summary["gauges"]["=top (west)"]
    assert (top["area_km2"], top["moved_m"]) == (pytest.approx(41 * 30 * 0.0025), 50.0)
    halfway = results.gauges.discharge.sel(gauge="=top (west)")
    assert float(halfway.sum() / results.outlet.discharge.sum()) == pytest.approx(0.5, abs=0.05)
    assert (folder / "gauges.csv").read_text().startswith("time,discharge at =top (west) (m3 s-1),doc at =top")


@pytest.mark.parametrize(
    ("place", "message"),
    [(pixel_position(90, 30), "does not drain to the outlet"), (pixel_position(38, 30), "it drains")],
)
def test_a_gauge_off_the_streams_is_refused(valley, place, message):
    with pytest.raises(InputError, match=f"domain.gauges.lost: .*{message}"):
        talik.run(valley, changes={"domain.gauges.lost": place})


def test_the_pathways_sum_to_the_outlet_and_to_what_each_brought_to_the_channels(gauged):
    results = gauged[0]
    names, traced = ("overland_flow", "lateral_flow", "baseflow"), results.pathways
    np.testing.assert_allclose(sum(traced[name] for name in names), results.outlet.discharge, rtol=1e-7)
    np.testing.assert_allclose(sum(traced[f"doc_{name}"] for name in names), results.outlet.doc_load, rtol=1e-7)
    totals = results.summary["pathways"]
    for name in names:
        brought = totals["water_mm"][name] / totals["water_mm"]["river"]
        assert totals["shares_at_outlet"]["water"][name] == pytest.approx(brought, rel=0.03)
        assert brought > 0.01


def test_reservoirs_and_coarser_cells_give_much_the_same_river(valley, gauged):
    reference = gauged[0].outlet.discharge.resample(time="D").mean()
    for change in ({"routing.scheme": "reservoirs"}, {"domain.resolution": 500}):
        results = talik.run(valley, changes=MELT | change)
        assert worst_closure(results.summary) < 1e-11
        assert nash_sutcliffe(results.outlet.discharge.resample(time="D").mean(), reference) > 0.9


def test_without_the_effects_of_frost_the_ground_takes_more_of_the_melt(valley, gauged):
    results = talik.run(valley, changes=MELT | COLD_EFFECTS["Snow"])
    assert results.basin.infiltration.sum() > 1.1 * gauged[0].basin.infiltration.sum()


@pytest.mark.parametrize("routing", ["diffusive_wave", "reservoirs"])
def test_carbon_closes_from_litter_to_outlet_and_air_and_the_resolved_case_runs(valley, tmp_path, routing):
    channels = {"routing.channel_depth": 0.02, "routing.channel_width": 0.3}  # so that they flood
    changes = MELT | channels | {"soil_carbon.scheme": "pools", "routing.scheme": routing, "domain.resolution": 500}
    results = talik.run(valley, tmp_path / "first", changes=changes)
    assert worst_closure(results.summary) < 1e-10
    carbon, outlet = results.summary["budgets"]["carbon"], results.outlet
    assert float(results.basin.litterfall.sum()) == pytest.approx(carbon["boundary"]["litterfall"])
    assert carbon["boundary"]["CO2: from decay in surface water"] == -carbon["boundary"]["decay in surface water"] > 0
    assert 0.0 < outlet.labile_load.sum() < outlet.doc_load.sum()
    np.testing.assert_allclose(outlet.labile + outlet.refractory, outlet.doc, rtol=1e-7)
    assert "<h2>Carbon</h2>" in (tmp_path / "first" / "report.html").read_text("utf-8")
    again = talik.run(tmp_path / "first" / "case.yaml", changes={"end": "2001-04-22"})
    np.testing.assert_array_equal(again.outlet.co2, outlet.co2[:48])
