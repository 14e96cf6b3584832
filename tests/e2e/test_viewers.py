"""ParaView and meshio find the right times, cells and fields in a run's results."""

import json
import shutil
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest

from harness import CONFIGS, DATA, fields, run

pytestmark = pytest.mark.long

TIMES = [0, 600.5, 1800, 3600]
GAS = '<g&s> "é", $(x)'
NAMES = ["p", "T", "h", "rho", "z_H2O", "z_CO2", "s_liquid", f"s_{GAS}"]
COUNTS = ["local_iterations", "held_back"]
PLATE = (DATA / "meshes" / "plate.geo").read_text().split("Physical")[0]
GEOMETRIES = {
    "prisms and bricks": PLATE + "Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }\n",
    "prisms": PLATE + "Extrude {0, 0, -1} { Surface{1}; Layers{2}; Recombine; }\n"
    "Physical Volume(1) = {1};\n",
    "tetrahedra": PLATE + "Extrude {0, 0, 1} { Surface{1}; }\nPhysical Volume(1) = {1};\n",
}
MESHES = {
    "1D": "{box: {size: [3 m], cells: [6]}}",
    "2D": "{box: {size: [3 m, 2 m], cells: [4, 3]}}",
    "3D": "{box: {size: [3 m, 2 m, 1 m], cells: [4, 3, 2]}}",
    "rings": "{radial: {r: {from: 1 m, to: 3 m, cells: 6}}}",
    "layers of rings": "{radial: {r: {from: 1 m, to: 3 m, cells: 4}, z: {to: 2 m, cells: 3}}}",
    "mixed": f"{{file: '{DATA / 'meshes' / 'v4.msh'}'}}",
}
RUNS = [(name, "whole") for name in [*MESHES, *GEOMETRIES]] + [
    ("mixed", "resumed"),
    ("1D", "resumed on two ranks"),
    ("prisms and bricks", "resumed on two ranks"),
]


def simulate(out, name, how):
    mesh = MESHES.get(name)
    if not mesh:
        out.with_suffix(".geo").write_text(GEOMETRIES[name])
        mesh = f"{{file: {out}.geo}}"
    settings = {
        "mesh": mesh,
        "fluid.phases": json.dumps(["liquid", GAS]),
        "rock.1.where": "{r: [1 m, 2 m]}" if "rings" in name else "{x: [0 m, 1 m]}",
        "boundaries.0.where": "rmin" if "rings" in name else "{x: [0 m, 0 m]}",
        "wells": "[]",
        "time": f"{{step_ends: {TIMES[1:]}}}",
    }
    case, options = CONFIGS / "cold-co2" / "h4.yaml", ["--ranks", 2] if "ranks" in how else []
    if "resumed" in how:
        run(case, out, {**settings, "time.end": TIMES[1]}, *options)
        options.append("--resume")
    run(case, out, settings, *options)
    return out


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return {key: simulate(tmp_path_factory.mktemp("run") / "out", *key) for key in RUNS}


@pytest.fixture(scope="module")
def paraview(results):
    """What each of ParaView's readers sees in each folder. It starts once, as it is slow to."""
    if not shutil.which("pvpython"):
        pytest.skip("needs ParaView: apt install python3-paraview")
    script = Path(__file__).with_name("paraview_dump.py")
    done = subprocess.run(
        ["pvpython", script, *results.values()], capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0 and "ERR" not in done.stderr, done.stderr
    return {key: json.loads((out / "seen.json").read_text()) for key, out in results.items()}


def assert_as_exported(steps, out):
    assert [step["time"] for step in steps] == TIMES
    for step in steps:
        table = fields(out, step["time"])
        assert sorted(step["fields"]) == sorted(NAMES + COUNTS)
        for name in NAMES:
            np.testing.assert_array_equal(step["fields"][name], table[name])
        centroids = np.c_[table["cx"], table["cy"], table["cz"]]
        np.testing.assert_allclose(step["centres"], centroids, atol=1e-6)
    assert steps[-1]["fields"]["T"] != steps[-2]["fields"]["T"]


@pytest.mark.parametrize("key", RUNS, ids=" ".join)
def test_meshio(results, key):
    with meshio.xdmf.TimeSeriesReader(results[key] / "fields.xdmf") as series:
        points, blocks = series.read_points_cells()
        read = [series.read_data(k) for k in range(series.num_steps)]
    centres = np.concatenate([points[block.data].mean(axis=1) for block in blocks])
    steps = [
        {
            "time": time,
            "centres": centres,
            "fields": {name: np.concatenate(parts).tolist() for name, parts in data.items()},
        }
        for time, _, data in read
    ]
    assert_as_exported(steps, results[key])


@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
@pytest.mark.parametrize("key", RUNS, ids=" ".join)
def test_paraview(results, paraview, key, reader):
    steps = paraview[key][reader]
    assert_as_exported(steps, results[key])
    table = fields(results[key])
    girth = 2 * np.pi * table["cx"] if "rings" in key[0] else 1
    np.testing.assert_allclose(girth * np.array(steps[-1]["sizes"]), table["volume"], rtol=1e-5)
