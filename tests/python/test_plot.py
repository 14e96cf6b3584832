"""mofette plot: which cells it shows where, what it draws of a study, and what it refuses."""

import itertools
import json
import os
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import CONFIGS, DATA, mofette, run
from mofette.plot import fields, geometry, histories, study
from mofette.results import Results

STUDY = """\
member,name,equilibration.stride,status,newton,newton_wasted
a,$\\oops{$,1,completed,80,10
b,$\\oops{$,0,completed,90,0
c,_x/y,1,failed,3,40
d,_x/y,0,completed,110,0
"""


def write_study(folder, *plots):
    (folder / "study.csv").write_text(STUDY)
    (folder / "study.json").write_text(json.dumps({"plots": plots}))


def written(done):
    paths = [Path(line) for line in done.stdout.splitlines()]
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in paths)
    assert sorted(paths) == sorted(paths[0].parent.iterdir())
    return [path.stem for path in paths]


def two_cubes():
    vertices = np.array(list(itertools.product([0.0, 1, 2], [0, 1], [0, 1])))
    first = np.array([0, 4, 6, 2, 1, 5, 7, 3])
    return geometry.Mesh(vertices, [(np.arange(2), np.array([first, first + 4]))])


@pytest.mark.parametrize(
    ("line", "area", "cells", "joint"),
    [
        ("0,.5,.5:2,.5,.5", 2, [0, 1], 0.5),
        ("2,1,1:.5,1,1", 2, [1, 0], 2 / 3),  # along an outer edge
        ("0,0,0:2,1,1", 5**0.5, [0, 1], 0.5),
    ],
)
def test_a_slice_holds_its_line(line, area, cells, joint):
    section = geometry.Section(two_cubes(), geometry.parse_line(line, 3))
    x, y = section.polygons.T
    assert (x * np.roll(y, -1, 0) - y * np.roll(x, -1, 0)).sum() / 2 == pytest.approx(area)
    crossed, chords = section.along_line()
    assert list(crossed) == cells
    np.testing.assert_allclose(chords, [[0, joint], [joint, 1]], atol=1e-7)


def test_a_slice_shows_where_a_well_lies_in_it_or_crosses_it():
    section = geometry.Section(two_cubes(), geometry.parse_line("0,.5,.5:2,.5,.5", 3))
    path = np.array([[0, 0, 1], [1, 0, 0], [1, 1, 0.5], [2, 1, 0.5]])
    assert [piece.tolist() for piece in section.trace(path)] == [[[1, 1], [2, 1]], [[0.5, 0]]]
    assert section.trace(path[:1]) == []


def test_a_horizontal_slice_has_a_vertical_one_through_the_same_line():
    line = geometry.parse_line("0,.5,.5:2,.5,.5", 3)
    flat, vertical = (geometry.Section(two_cubes(), line, flag) for flag in (False, True))
    assert flat.is_horizontal and not vertical.is_horizontal
    assert (vertical.labels, vertical.place) == (["x [m]", "z [m]"], ", at y = 0.5 m")


@pytest.mark.long
def test_widening_rings_are_drawn_against_log_r(tmp_path):
    mesh = "{radial: {r: {edges: [0, 1, 10, 100]}, z: {from: -500, to: 0, cells: 2}}}"
    bare = {"rock.1": "null", "boundaries": "[]", "wells": "[]", "time": "{step_ends: [1 s]}"}
    run(CONFIGS / "cold-co2" / "h4.yaml", tmp_path, {"mesh": mesh, **bare})
    for _, figure in fields.pictures(Results(tmp_path), None, "p", None):
        assert (figure.axes[0].get_xlabel(), figure.axes[0].get_xscale()) == ("r [m]", "log")


def test_only_a_steps_last_attempt_is_kept():
    log = {"step": np.array([0, 0, 0, 0, 1, 1, 2]), "iteration": np.array([0, 1, 0, 1, 0, 1, 0])}
    wasted = histories.wasted_rows(log, {"step": np.array([1, 2])})
    assert list(wasted) == [1, 1, 0, 0, 0, 0, 1]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("run") / "$(a) b"
    odd = {"wells.0.name": "'$\\a/{$'", "observations": "[{name: '-1', at: [50, 2]}]"}
    run(CONFIGS / "cold-co2" / "h4.yaml", out, {"time.end": "1 d"} | odd)
    return out


@pytest.mark.long
def test_a_run_gets_every_picture(out):
    names = "fields profiles local_iterations wells observations steps iterations residuals"
    assert written(mofette("plot", out)) == names.split()


def test_a_runs_wells_and_log_are_understood(out):
    line = geometry.default_line(geometry.read_mesh(out), geometry.read_wells(out, 2))
    np.testing.assert_allclose(line, [[0, 10], [100, 10]], atol=1e-9)
    steps, log = Results(out).steps, Results(out).iterations
    kept = ~histories.wasted_rows(log, steps)
    assert list(np.bincount(log["step"][kept].astype(int))) == list(steps["newton"])


def test_an_observation_point_is_loaded_and_is_no_well(out):
    ((name, history),) = Results(out).observations.items()
    assert (name, history["t"][0], history["p"][0]) == ("-1", 0, 2e7)
    assert [well.tolist() for well in geometry.read_wells(out, 2)] == [[[15, 10]], [[85, 10]]]


ODD_WELLS = [
    {"name": "a/b: at: [1, 2] \u00e9", "path": [[5, 5], ["0.02 km", 5], [20, 1e-7]]},
    {"name": "box", "where": {"x": [40, 50]}},
    {"name": "no", "at": [85, 10]},
]
ODD_PLACES = [[[5, 5], [20, 5], [20, 1e-7]], [[85, 10]]]


def run_odd_wells(out, *arguments):
    wells = json.dumps([well | {"shut": True} for well in ODD_WELLS], ensure_ascii=False)
    run(CONFIGS / "cold-co2" / "h4.yaml", out, {"time.end": "1 s", "wells": wells}, *arguments)
    return out


@pytest.fixture(scope="module")
def odd_wells(tmp_path_factory):
    return run_odd_wells(tmp_path_factory.mktemp("wells") / "out")


@pytest.fixture
def old_wells(odd_wells, tmp_path):
    out = shutil.copytree(odd_wells, tmp_path / "old")
    with h5py.File(out / "mesh.h5", "r+") as file:
        del file["wells"]
    return out


def places(folder):
    return [well.tolist() for well in geometry.read_wells(folder, 2)]


def test_the_mesh_file_alone_places_the_wells(odd_wells, tmp_path):
    shutil.copy(odd_wells / "mesh.h5", tmp_path)
    assert places(tmp_path) == ODD_PLACES
    with h5py.File(tmp_path / "mesh.h5") as file:
        assert list(file["wells/names"].asstr()) == [ODD_WELLS[0]["name"], "no"]


def test_two_ranks_write_the_same_wells(odd_wells, tmp_path):
    out = run_odd_wells(tmp_path / "out", "--ranks", 2)
    assert (out / "mesh.h5").read_bytes() == (odd_wells / "mesh.h5").read_bytes()


def test_an_old_runs_wells_come_from_its_settings(old_wells):
    assert places(old_wells) == ODD_PLACES


def test_without_pyyaml_an_old_run_loses_only_its_wells(old_wells, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "yaml", None)
    assert places(old_wells) == []
    assert "install PyYAML" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["wells: [", "", "wells: [{at: [a]}]"])
def test_damaged_settings_are_reported(old_wells, capsys, text):
    (old_wells / "settings.yaml").write_text(text)
    assert places(old_wells) == []
    assert "cannot read the wells" in capsys.readouterr().err


def test_an_old_folder_is_drawn_and_bad_options_are_named(tmp_path):
    out = shutil.copytree(DATA / "formats" / "1", tmp_path / "$(a) b")
    with pytest.raises(ValueError, match="no field 'q'; there are p, T"):
        next(fields.pictures(Results(out), None, "q", None))
    done = mofette("plot", out, "--field", "T", "--time", "0 d")
    assert written(done) == ["fields", "profiles"]


@pytest.mark.parametrize("line", ["1,2", "1,2:1,2", "1,2:3", "a,b:c,d", "0,0:nan,1"])
def test_a_bad_line_is_refused(line):
    with pytest.raises(ValueError, match="X0,Y0:X1,Y1"):
        geometry.parse_line(line, 2)


def test_a_failed_member_is_marked_and_has_no_value(tmp_path):
    write_study(tmp_path, {"x": "equilibration.stride", "y": "newton"})
    ((name, figure),) = study.pictures(tmp_path)
    (axes,) = figure.axes
    first, with_wasted, _, second, _, failed = (line.get_xydata() for line in axes.lines[:6])
    np.testing.assert_equal([first, second], [[[1, 80], [2, 90]], [[1, np.nan], [2, 110]]])
    assert (with_wasted.tolist(), list(failed[:, 0])) == ([[1, 90]], [1])
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1", "never"]
    assert name == "newton-vs-stride"


def test_odd_names_do_no_harm_and_a_bad_plot_spoils_no_other(tmp_path):
    write_study(tmp_path, {"y": "newtons"}, {"x": "name"}, {"well": "../$w^$", "y": "p"})
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "wells.csv").write_text("t,well,p\n1,../$w^$,2e6\n")
    done = mofette("plot", tmp_path, status=2)
    assert written(done) == ["newton-vs-name", "_w_-p"]
    columns = STUDY.splitlines()[0].replace(",", ", ")
    assert done.stderr == f"plots.0: unknown column 'newtons'; there are {columns}\n"


def test_without_python_one_line_says_what_to_install(tmp_path):
    environment = os.environ | {"MOFETTE_PYTHON": str(tmp_path / "none")}
    (line,) = mofette("plot", tmp_path, status=1, env=environment).stderr.splitlines()
    assert "matplotlib" in line
