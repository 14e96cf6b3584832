"""Meshes as a case file gives them."""

import os
import select
import signal
import subprocess

import h5py
import meshio
import numpy as np
import pytest

from harness import BIN, CONFIGS, fields, mofette, overrides, run

FOLDER = CONFIGS / "cold-co2"
CASE = FOLDER / "h4.yaml"
SHORT = {"time": "{step_ends: [1 d]}"}


def refusal(settings, **options):
    lines = mofette("check", CASE, *overrides(settings), status=2, **options).stderr.splitlines()
    assert len(lines) == 1, lines
    return lines[0]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    out = tmp_path_factory.mktemp("clean")
    run(CASE, out, SHORT)
    return fields(out)


def test_rows_are_in_the_files_order(clean):
    mesh = meshio.read(FOLDER / "h4.msh")
    centroids = mesh.points[mesh.cells_dict["triangle"]].mean(axis=1)
    np.testing.assert_allclose(np.c_[clean["cx"], clean["cy"], clean["cz"]], centroids, atol=1e-12)
    assert clean["volume"].sum() == pytest.approx(2000, rel=1e-13)


def test_a_clockwise_section_in_the_xz_plane_gives_the_same_fields(clean, tmp_path):
    mesh = meshio.read(FOLDER / "h4.msh")
    mesh.points = mesh.points[:, [0, 2, 1]]
    for block in mesh.cells:
        block.data = block.data[:, ::-1].copy()
    meshio.write(tmp_path / "turned.msh", mesh, "gmsh22", binary=True)
    settings = overrides({**SHORT, "mesh.file": tmp_path / "turned.msh"})
    assert "xz-plane" in mofette("run", CASE, "--out", tmp_path / "out", *settings).stderr
    turned = fields(tmp_path / "out")
    for name in ("cx", "cy", "volume", "p", "T", "z_CO2"):
        np.testing.assert_allclose(turned[name], clean[name], rtol=1e-5)


def run_geometry(out, parameters):
    run(CASE, out, {**SHORT, "mesh.file": FOLDER / "domain.geo", "mesh.parameters": parameters})
    result = fields(out)
    assert result["volume"].sum() == pytest.approx(2000, rel=1e-13)
    hottest = result["T"].argmax()
    assert 100 / 3 < result["cx"][hottest] < 200 / 3 and result["cy"][hottest] < 5
    return result


def test_the_geometry_runs_at_the_size_asked_for(tmp_path):
    sides = np.sqrt(run_geometry(tmp_path, "{h: 5 m}")["volume"] * 4 / np.sqrt(3))
    assert sides.mean() == pytest.approx(5, rel=0.15)


def test_the_geometry_runs_in_quadrilaterals(tmp_path):
    run_geometry(tmp_path, "{h: 5 m, quadrilaterals: 1}")
    with h5py.File(tmp_path / "mesh.h5") as mesh:
        assert mesh["cells"].shape[1] == 4


def test_gmshs_own_error_is_passed_on(tmp_path):
    (tmp_path / "bad one.geo").write_text("Point(1) = {0, 0, 0};\nPoint(2) = {oops, 0, 0};\n")
    line = refusal({"mesh.file": tmp_path / "bad one.geo"})
    assert "gmsh cannot mesh it" in line and "line 2" in line and "oops" in line
    assert os.listdir(tmp_path) == ["bad one.geo"]


def test_a_missing_gmsh_is_named(tmp_path):
    line = refusal({"mesh.file": FOLDER / "domain.geo"}, env={**os.environ, "PATH": str(tmp_path)})
    assert "needs the gmsh program" in line


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_gmsh_ends_with_the_run(tmp_path, how):
    """A stand-in for a slow gmsh holds a pipe open, which closes when it ends."""
    os.mkfifo(tmp_path / "alive")
    (tmp_path / "gmsh").write_text(f"#!/bin/sh\nexec >'{tmp_path}/alive'\necho\nexec sleep 60\n")
    (tmp_path / "gmsh").chmod(0o755)
    pipe = os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK)
    command = [BIN / "mofette", "check", CASE, "--set", f"mesh.file={FOLDER / 'domain.geo'}"]
    path = f"{tmp_path}:{os.environ['PATH']}"
    with subprocess.Popen(command, env={**os.environ, "PATH": path}) as process:
        started = select.select([pipe], [], [], 30)[0] and os.read(pipe, 1)
        process.send_signal(how)
    assert started == b"\n"
    assert select.select([pipe], [], [], 20)[0] and os.read(pipe, 1) == b""
    os.close(pipe)


def test_a_truncated_mesh_is_named_with_its_line(tmp_path):
    lines = (FOLDER / "h4.msh").read_text().splitlines()
    (tmp_path / "cut.msh").write_text("\n".join(lines[:400]))
    assert "cut.msh:400: the file is truncated" in refusal({"mesh.file": tmp_path / "cut.msh"})


@pytest.mark.parametrize(
    "key, value, cause",
    [
        ("rock.1.where", "barier", "'sand', 'barrier'"),
        ("rock.1.where", "{x: [200 m, 300 m]}", "holds no cell's centre"),
        ("boundaries.0.where", "sand", "is a group of cells"),
        ("wells.0.at", "[15 m, 21 m]", "outside"),
        ("mesh.parameters.h", "2", "only a .geo file"),
    ],
)
def test_a_bad_place_is_refused(key, value, cause):
    assert cause in refusal({key: value})
