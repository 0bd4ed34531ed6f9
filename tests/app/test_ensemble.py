"""Ensembles: how members are listed, run, resumed and gathered."""

import json
import os
import signal
import threading
import time

import numpy as np
import pytest
import xarray as xr
import yaml
from typer.testing import CliRunner

import talik
from talik import InputError
from talik.cli import _app
from talik.ensembles.members import list_members
from talik.ensembles.table import read_sets

SHORT = {"start": "2001-05-01", "end": "2001-05-04"}
WARM = {"weather.temperature_change": 3}
# A model that runs beside the chain and breaks in its third hour, for as long as a file says so.
_FRAGILE = """
from pathlib import Path
from talik.components import RiverCarbon

class Fragile(RiverCarbon):
    def update(self):
        if self.get_current_time() >= 7200 and Path(__file__).with_name("broken").exists():
            raise ArithmeticError("it broke")
        super().update()
"""


def _changes(case, members=None, **changes):
    return {member.name: member.changes for member in list_members(case, members, changes)}


def _run(client, case, folder, members, changes=SHORT, **options):
    return talik.ensemble(
        case, folder, members={"members": members}, changes=changes, scheduler=client.scheduler.address, **options
    )


def test_names_a_table_and_a_grid_are_crossed(valley, tmp_path):
    (tmp_path / "sets.csv").write_text("snowpack.initial_water (mm),spinup.years\n100,0\n200,\n")
    section = {
        "members": {"now": None, 2050: {"weather": {"temperature_change": 3}}},
        "table": "sets.csv",
        "grid": {"routing.channel_roughness": [0.03, 0.05]},
    }
    (tmp_path / "members.yaml").write_text(yaml.safe_dump(section, sort_keys=False))
    members = list_members(valley, tmp_path / "members.yaml", {"routing.channel_roughness": 0.1, "title": "Mine"})
    assert len({member.folder_name for member in members}) == 8
    assert members[0].name == "now, set-1, channel_roughness=0.03"
    last = members[-1]
    assert last.changes == WARM | {"snowpack.initial_water": "200 mm", "routing.channel_roughness": 0.05}
    assert (last.case.weather.elevation, last.case.routing.channel_roughness, last.case.title) == (400, 0.05, "Mine")
    assert last.case.snowpack.initial_water == pytest.approx(0.2)


def test_scripts_may_give_arrays(valley):
    members = _changes(valley, {"grid": {"weather.temperature_change": np.arange(2.0)}})
    assert members == {f"temperature_change={value}": {"weather.temperature_change": value} for value in (0.0, 1.0)}


@pytest.mark.parametrize(
    "text",
    [
        "member,snowpack.fresh_albedo\nset-1,0.8\nset-2,0.75\n",
        "\ufeffMy sets\r\n\r\nMember; Snowpack.Fresh_Albedo;\r\nset-1; 0,8;\r\n;;\r\nset-2;0,75;\r\n",
        "snowpack.fresh_albedo\n0,8\n# a note\n7,5e-1\n",
        '"snowpack.fresh_albedo (-)",\n"0.8",\n".75",',
    ],
)
def test_a_table_is_read_however_it_was_saved(tmp_path, text):
    (tmp_path / "sets.csv").write_bytes(text.encode())
    albedos = {"set-1": {"snowpack.fresh_albedo": 0.8}, "set-2": {"snowpack.fresh_albedo": 0.75}}
    assert read_sets(tmp_path / "sets.csv") == albedos


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n", "no header with keys of a case"),
        ("member,spinup.years\n", "no rows"),
        ("member,spinup.years\na,1\na,2\n", "line 3: the name 'a' is empty or taken"),
        ("spinup.years,spinup.years\n1,2\n", "two columns"),
        (",spinup.years,start\n0,1,2001-01-01\n", "the heading '' is no key"),
        ('member,domain.resolution\na,"1,000"\n', "line 2: '1,000' .* two ways"),
        ("member,spinup.years\na,#REF!\n", "line 2: '#REF!'"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    (tmp_path / "sets.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_sets(tmp_path / "sets.csv")


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (None, "The case has no members"),
        ({}, "there are no members"),
        ({"grids": {}}, "Did you mean 'grid'"),
        ({"grid": {"spinup.years": 1}}, "needs a list"),
        ({"grid": {"spinup.years": [1, 1]}}, "twice"),
        ({"grid": {"a.b": range(200), "a.c": range(200)}}, "40,000 members"),
        ({"members": {"a": WARM}, "grid": {"weather.temperature_change": [1]}}, "set by two"),
        ({"grid": {"snowpack.fresh_albedos": [0.7, 0.8]}}, "and 1 more: .*Did you mean 'fresh_albedo'"),
        ({"members": {"a": {}, "b": {"snowpack.fresh_albedo": 8}}}, "Member 'b': .*out of range"),
    ],
)
def test_bad_members_are_refused(valley, members, message):
    with pytest.raises(InputError, match=message):
        list_members(valley, members, {})


def test_inputs_of_all_members_are_checked_before_any_runs(client, valley, tmp_path):
    with pytest.raises(InputError, match=r"Member 'late': .*weather\.csv"):
        _run(client, valley, tmp_path / "out", {"fine": {}, "late": {"end": "2050-01-01"}})
    assert not list(tmp_path.iterdir())


def test_each_member_equals_a_run_of_its_own(client, valley, tmp_path, skip_reports):
    skip_reports()
    members = {"as is": {}, "../Warm": WARM | {"end": "2001-05-05", "routing.scheme": "reservoirs"}}
    dataset = _run(client, valley, tmp_path, members)
    assert dataset.attrs["format_version"] == 1
    assert sorted(each.name for each in (tmp_path / "members").iterdir()) == sorted(dataset["folder"].values)
    assert list(dataset["weather.temperature_change"].values) == [0.0, 3.0]
    assert list(dataset["routing.scheme"].values) == ["diffusive_wave", "reservoirs"]
    assert dataset["discharge"].isnull().sum("time").values.tolist() == [24, 0]
    for name, changes in members.items():
        alone, member = talik.run(valley, changes=SHORT | changes), dataset.sel(member=name)
        assert (member["status"].item(), json.loads(member["changes"].item())) == ("finished", changes)
        assert member["closure"].sel(substance="water") == alone.summary["closure"]["water"]
        for ours, axis, own in (
            ("doc_load", "time", alone.outlet["doc_load"]),
            ("pathway_baseflow", "time", alone.pathways["baseflow"]),
            ("basin_swe", "day", alone.basin["swe"]),
            ("profile_soil_ice", "profile_time", alone.profiles["soil_ice"]),
            ("field_swe", "field_time", alone.fields["swe"]),
        ):
            np.testing.assert_array_equal(member[ours].sel({axis: own["time"].values}), own)
            assert member[ours].units == own.units


def test_members_on_other_cells_share_their_series_but_not_their_maps(client, valley, tmp_path):
    with pytest.warns(UserWarning, match="differ along x, y"):
        dataset = _run(client, valley, tmp_path, {"fine": {}, "coarse": {"domain.resolution": 500}})
    assert "field_swe" not in dataset
    assert dataset["basin_swe"].notnull().all()
    assert not np.array_equal(*dataset["discharge"].values)


def test_a_failed_member_stops_no_other_and_is_the_only_one_to_run_again(client, valley, tmp_path):
    (tmp_path / "fragile.py").write_text(_FRAGILE)
    (tmp_path / "broken").touch()
    members = {"fragile": {"river_carbon": {"model": f"{tmp_path}/fragile.py:Fragile"}}, "sound": {}}
    (tmp_path / "members.yaml").write_text(yaml.safe_dump({"members": members}))
    out, kept = tmp_path / "out", tmp_path / "out/members/sound/outlet.csv"
    command = ["ensemble", str(valley), "-o", str(out), "--members", str(tmp_path / "members.yaml")]
    command += ["--scheduler", client.scheduler.address, *(f"--set={key}={day}" for key, day in SHORT.items())]
    with pytest.warns(UserWarning, match="Member 'fragile' failed: .*it broke"):
        done = CliRunner().invoke(_app, command)
    assert (done.exit_code, "1 of 2 members finished" in done.output) == (1, True)
    dataset, written = xr.load_dataset(out / "ensemble.nc"), kept.stat().st_mtime_ns
    assert "it broke" in dataset["status"].sel(member="fragile").item()
    assert dataset["discharge"].notnull().sum("time").values.tolist() == [0, 72]

    with pytest.raises(InputError, match=r"already holds .* pass --resume"):
        _run(client, valley, out, members)
    with pytest.raises(InputError, match=r"'sound' was run with another weather\.temperature_change"):
        _run(client, valley, out, members | {"sound": WARM}, resume=True)
    with pytest.raises(InputError, match=r"'sound' was run with another attach\.more"):
        _run(client, valley, out, {"sound": {"attach.more": {"model": "talik.components:RiverCarbon"}}}, resume=True)
    (tmp_path / "broken").unlink()
    assert CliRunner().invoke(_app, [*command, "--resume"]).exit_code == 0
    assert kept.stat().st_mtime_ns == written
    assert xr.load_dataset(out / "ensemble.nc")["discharge"].notnull().all()

    replaced = _run(client, valley, out, {"sound": WARM}, overwrite=True)
    assert not np.array_equal(replaced["discharge"].values[0], dataset["discharge"].values[1])
    assert [each.name for each in (out / "members").iterdir()] == ["sound"]


def test_a_member_whose_worker_is_killed_goes_on_from_its_checkpoint(client, valley, tmp_path, skip_reports):
    skip_reports()
    changes, processes = SHORT | {"end": "2001-05-11"}, client.run(os.getpid)
    folder, killed = tmp_path / "members/only", []

    def kill():
        while not (folder / "checkpoint.nc").exists():
            time.sleep(0.005)
        [worker] = [worker for worker, tasks in client.processing().items() if tasks]
        os.kill(processes[worker], signal.SIGKILL)
        killed.append(((folder / "summary.json").exists(), (folder / "case.yaml").stat().st_mtime_ns))

    threading.Thread(target=kill, daemon=True).start()
    dataset = _run(client, valley, tmp_path, {"only": {"checkpoint_interval": 0.01}}, changes)
    assert killed == [(False, (folder / "case.yaml").stat().st_mtime_ns)]  # unfinished, and not begun again
    np.testing.assert_array_equal(dataset["doc_load"][0], talik.run(valley, changes=changes).outlet["doc_load"])
