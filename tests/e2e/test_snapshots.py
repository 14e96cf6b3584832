"""A run's snapshots, as `mofette export` and other programs read them."""

import shutil

import h5py
import meshio
import numpy as np
import pytest

from harness import CONFIGS, DATA, fields, mofette, run

CASE = CONFIGS / "cold-co2" / "h4.yaml"
TIMES = [600, 1800, 3600]
NAMES = ["p", "T", "h", "rho", "z_H2O", "z_CO2", "s_liquid", "s_gas"]
MESHES = {
    "line": "{box: {size: [3 m], cells: [4]}}",
    "quad": "{box: {size: [3 m, 2 m], cells: [4, 3]}}",
    "hexahedron": "{box: {size: [3 m, 2 m, 1 m], cells: [4, 3, 2]}}",
    "triangle quad": f"{{file: '{DATA / 'meshes' / 'v4.msh'}'}}",
}


def run_heated(out, mesh):
    settings = {
        "mesh": mesh,
        "rock.1.where": "{x: [1 m, 2 m]}",
        "boundaries.0.where": "{x: [0 m, 0 m]}",
        "wells": "[]",
        "time": f"{{step_ends: {TIMES}}}",
    }
    run(CASE, out, settings)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    run_heated(out, MESHES["quad"])
    return out


@pytest.fixture
def copy(results, tmp_path):
    return shutil.copytree(results, tmp_path / "copy")


def last_snapshot(folder):
    return max(folder.glob("snapshot-*.h5"))


def refusal(folder):
    done = mofette("export", folder, status=2)
    assert done.stdout == "" and len(done.stderr.splitlines()) == 1, done.stderr
    return done.stderr


@pytest.mark.parametrize("shapes", MESHES)
def test_meshio_sees_what_export_prints(tmp_path, shapes):
    run_heated(tmp_path, MESHES[shapes])
    with meshio.xdmf.TimeSeriesReader(tmp_path / "fields.xdmf") as series:
        points, blocks = series.read_points_cells()
        steps = [series.read_data(k) for k in range(series.num_steps)]
    assert [block.type for block in blocks] == shapes.split()
    assert [time for time, _, _ in steps if time > 0] == TIMES
    centres = np.concatenate([points[block.data].mean(axis=1) for block in blocks])
    for time, _, data in steps:
        table = fields(tmp_path, time)
        assert list(table) == ["cx", "cy", "cz", "volume", *NAMES]
        assert list(data) == [*NAMES, "local_iterations", "held_back"]
        np.testing.assert_allclose(np.c_[table["cx"], table["cy"], table["cz"]], centres, atol=1e-9)
        for name in NAMES:
            np.testing.assert_array_equal(table[name], np.concatenate(data[name]))


def test_clockwise_cells_are_turned_for_viewers(tmp_path):
    run_heated(tmp_path, MESHES["triangle quad"])
    with meshio.xdmf.TimeSeriesReader(tmp_path / "fields.xdmf") as series:
        points, blocks = series.read_points_cells()
    corners = np.concatenate([points[block.data[:, :3]] for block in blocks])
    assert (np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] > 0).all()


@pytest.mark.parametrize("asked, given", [(1200, 600), (1201, 1800), ("1 d", 3600), (None, 3600)])
def test_export_takes_the_nearest_time(results, asked, given):
    by_time = {}
    for path in results.glob("snapshot-*.h5"):
        with h5py.File(path) as file:
            by_time[file.attrs["time"]] = file["fields/T"][:]
    np.testing.assert_array_equal(fields(results, asked)["T"], by_time[given])


def test_earlier_snapshots_may_be_deleted(results, copy):
    (copy / "snapshot-00000.h5").unlink()
    assert mofette("export", copy).stdout == mofette("export", results).stdout


def test_a_folder_without_results_is_refused(tmp_path):
    assert "holds no results" in refusal(tmp_path)
    assert "No such file" in refusal(tmp_path / "absent")


def test_a_newer_format_is_refused(copy):
    with h5py.File(last_snapshot(copy), "r+") as file:
        file.attrs["format"] = 99
    assert "its format is 99" in refusal(copy)


def test_a_truncated_file_is_refused(copy):
    path = last_snapshot(copy)
    path.write_bytes(path.read_bytes()[:-100])
    assert f"{path.name}: damaged" in refusal(copy)


def test_a_flipped_bit_is_found(copy):
    path = last_snapshot(copy)
    contents = bytearray(path.read_bytes())
    contents[contents.index(fields(copy)["T"].tobytes())] ^= 1
    path.write_bytes(contents)
    assert "cannot read /fields/T" in refusal(copy)


def test_another_runs_mesh_is_refused(copy, tmp_path):
    run_heated(tmp_path / "other", MESHES["line"])
    shutil.copy(tmp_path / "other" / "mesh.h5", copy)
    assert "12 values where the mesh needs 4" in refusal(copy)
