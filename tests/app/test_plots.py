"""The public plots show the numbers that the results hold. All results here are synthetic."""

import tracemalloc
from dataclasses import replace

import matplotlib.dates as dates
import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from report_support import AREA, CARBON, make_results, with_observations

import talik
from talik import plots
from talik.report import layers, relations, totals
from talik.report.runs import Run, runs_of


@pytest.fixture(scope="module")
def results():
    return with_observations(make_results())


def lines(axis):
    return {line.get_label(): line.get_xydata() for line in axis.lines}


def test_every_plot_is_a_figure_that_says_what_is_synthetic_and_calibrated(results):
    assert talik.plots is plots
    for name in plots.__all__:
        figure = getattr(plots, name)(results)
        assert isinstance(figure, Figure)
        assert [text.get_text() for text in figure.texts] == ["Synthetic inputs and calibrated"]


def test_a_plot_without_its_data_says_what_is_missing(results):
    site = make_results(days=2, cells=1)
    for call, message in (
        (lambda: plots.observations(site), "Add `observations`"),
        (lambda: plots.observations(results, name="dischrage"), "Did you mean 'discharge'"),
        (lambda: plots.maps(site), "single site"),
        (lambda: plots.maps(results, time="2002-01-01"), "from 2001-03-01 00:00 and before 2001-06-29"),
        (lambda: plots.maps(results, time="soon"), "not a time"),
        (lambda: plots.river("talik-output"), "`talik.run` returns"),
    ):
        with pytest.raises(talik.InputError, match=message):
            call()


def test_ten_years_are_drawn_with_few_points_and_keep_a_flood_of_one_hour():
    results = make_results(days=3650, shape=(2, 2))
    results.outlet.discharge[50_001] = 77.0
    (line,) = plots.river(results).axes[1].lines
    assert len(line.get_xdata()) <= 4000
    when, peak = line.get_xydata()[np.argmax(line.get_ydata())]
    assert peak == 77.0
    assert when == pytest.approx(dates.date2num(results.outlet.time[50_001].values), abs=1.0)
    assert totals.headline([Run(results)])[0] == ("Precipitation", "mm a year", [pytest.approx(365.25, rel=2e-3)])


def test_observations_keep_their_gaps_and_only_the_outlets_join_its_plots(results):
    flow, doc, soil = plots.observations(results).axes
    assert np.isnan(lines(flow)["Observed"][:, 1]).sum() == 2 * 10  # both ends of each day's step
    assert np.isfinite(lines(flow)["Simulated"]).all()
    assert [text.get_text() for text in flow.get_legend().texts] == ["Observed", "Simulated", "Best members"]
    np.testing.assert_allclose(lines(doc)["Observed"][:, 1], results.observations["doc"].observed)
    assert soil.get_ylabel() == "Soil temperature (°C)"
    assert soil.get_ylim()[0] < -3.0

    samples = lines(plots.concentration_discharge(results).axes[0])["Observed"]
    np.testing.assert_allclose(samples[:, 1], 5.0 * (samples[:, 0] / 1.1) ** 0.25 + 1.0)
    assert relations.slopes([Run(results)])["simulated"] == pytest.approx(0.25)
    upstream = results.observations | {"doc": results.observations["doc"] * 2}
    upstream["doc"].attrs["quantity"] = "doc"
    assert "Observed" not in lines(plots.concentration_discharge(replace(results, observations=upstream)).axes[0])


def test_two_runs_share_an_axis_of_time_only_if_they_overlap_and_unequal_basins_are_compared_by_area(results):
    together = plots.river(results, make_results(area_km2=2 * AREA / 1e6)).axes[1]
    assert together.get_ylabel() == "Discharge (mm d⁻¹)"
    assert [lines(together)[name][:, 1].max() for name in "AB"] == pytest.approx([21.0, 10.5])
    _, first, _, _, second, _ = plots.river(results, make_results("1976-03-01")).axes
    assert [dates.num2date(axis.get_xlim()[0]).year for axis in (first, second)] == [2001, 1976]
    assert first.get_ylim() == second.get_ylim()


def test_pathways_add_up_whether_or_not_the_routing_traces_them(results):
    water, doc = totals.pathway_totals(Run(results))
    runoff, export = float(results.basin.runoff.sum()), float(results.outlet.doc_load.sum()) * 1e3 / AREA
    assert (water["lateral_flow"], doc["overland_flow"]) == pytest.approx((0.3 * runoff, 0.7 * export))
    basin = results.basin.assign(baseflow=results.basin.runoff, doc_baseflow=results.basin.runoff / 100)
    untraced = totals.pathway_totals(Run(replace(results, pathways=xr.Dataset(), basin=basin)))
    assert untraced == ({"baseflow": pytest.approx(runoff)}, {"baseflow": pytest.approx(runoff / 100)})


def test_the_ratios_are_production_over_each_fate_under_both_schemes():
    def ratios(results):
        return [each.values[0] for each in totals.ratios([Run(results)])]

    assert ratios(make_results()) == pytest.approx([None, 600.0, 200.0, 300.0, 25.0, 25.0])
    budget = CARBON | {"boundary": {"litterfall": 90.0, "deposition": 1.0, "mineralisation in the soil": -80.0}}
    pools = make_results(days=730, budgets={"carbon": budget | {"storage": {"slow sorption sites": 100.0}}})
    pools.basin.update(
        {"doc_production": ("time", np.full(730, 20 / 730)), "doc_uptake": ("time", np.full(730, 7 / 730))}
    )
    assert ratios(pools)[:4] == pytest.approx([10.0, 1000.0, 250.0, 500.0], rel=1e-3)  # 20 + 1 - 7 - 4 - 2 is respired


def test_maps_have_north_up_and_follow_the_greatest_melt_or_else_the_flood():
    results = make_results(days=900)
    atlas = layers.melt_maps([Run(results)], 100)
    (snow,) = atlas.layers["swe"]
    assert (snow.dates[0], snow.dates[-1], snow.dates[atlas.first]) == ("17 Apr 2002", "20 May 2002", "30 Apr 2002")
    frame = snow.frames[snow.dates.index("20 Apr 2002")]
    assert (frame[0, 1], frame[-1, 1]) == pytest.approx((400.0, 200.0))
    assert np.isnan(frame[-1, 0]) and (snow.frames[-1][0] == layers.ABSENT).all()

    results.basin["swe"] *= 0.0
    results.fields["swe"] *= 0.0
    atlas = layers.melt_maps([Run(results)], 100)
    assert (atlas.subject, atlas.absent) == ("the greatest flow", ["no snow"])
    assert "30 Apr 2001" in atlas.layers["ponded_head"][0].dates

    first, second = layers.melt_maps(runs_of(make_results(), make_results("1975-03-01", shape=(9, 3))), 100).layers[
        "swe"
    ]
    assert [date[:-4] for date in first.dates] == [date[:-4] for date in second.dates]
    assert second.dates[0].endswith("1975")


def test_maps_take_no_more_memory_for_a_longer_run(tmp_path):
    peaks = []
    for days in (120, 1200):
        results = make_results(days=days, shape=(50, 50))
        results.fields.drop_vars(["ponded_head", "overland_doc"]).to_netcdf(tmp_path / f"{days}.nc")
        with xr.open_dataset(tmp_path / f"{days}.nc") as fields:
            runs = [Run(replace(results, fields=fields))]
            tracemalloc.start()
            assert len(layers.melt_maps(runs, 100).layers) + len(layers.basin_maps(runs, 100).layers) == 5
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]
