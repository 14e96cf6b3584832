"""What --resume goes on from, with which changes, and what it refuses."""

import functools
import operator
import shutil

import h5py
import msgpack
import numpy as np
import pytest

from harness import CONFIGS, DATA, columns, fields, mofette, run
from resuming import assert_same_results, files, rows, simulate, summary

EARLY = {"time.end": "100 d"}
FIXED = {"time": "{step_ends: [1 d, 20 d, 100 d, 130 d, 300 d]}"}
CUTS = {"solver.iteration_limit": 4, "time.max_step": "100 d"}
PAPER = {"solver.preset": "paper"}


@pytest.fixture(scope="module")
def early(tmp_path_factory):
    out = tmp_path_factory.mktemp("early")
    simulate(out, EARLY)
    return out


@pytest.fixture
def out(early, tmp_path):
    return shutil.copytree(early, tmp_path / "out")


@pytest.mark.parametrize(
    ("settings", "wastes"),
    [
        (CUTS, True),
        ({**PAPER, **CUTS, "solver.iteration_limit": 6}, True),
        ({**PAPER, **FIXED}, False),
        ({**FIXED, "solver.iteration_limit": 3, "equilibration.specification": "auto"}, True),
        ({"fluid.backend": "table", "solver.linear": "direct"}, False),
        ({**CUTS, "equilibration.policy": "adaptive"}, True),
        ({"gravity": "9.81 m/s2", "capillary_pressure": "{model: linear, maximum: 1 kPa}"}, False),
    ],
    ids=["cuts", "paper-cuts", "paper-fixed", "fixed", "no-Y", "adaptive", "heavy"],
)
def test_a_later_end_gives_the_bits_of_one_run(settings, wastes, tmp_path):
    whole, out = tmp_path / "whole", tmp_path / "out"
    simulate(whole, settings)
    simulate(out, {**settings, **EARLY})
    assert "Resuming at 100 d" in simulate(out, settings, "--resume").stderr
    assert_same_results(out, whole)
    assert summary(out)["steps_wasted"] > 0 or not wastes


def test_boiling_water_whose_conductivity_varies(tmp_path):
    case, settings = CONFIGS / "boiling" / "column.yaml", {"time.first_step": "1 h"}
    run(case, tmp_path / "whole", {**settings, "time.end": "20 d"})
    run(case, tmp_path / "out", {**settings, "time.end": "10 d"})
    run(case, tmp_path / "out", {**settings, "time.end": "20 d"}, "--resume")
    assert_same_results(tmp_path / "out", tmp_path / "whole")


def test_a_completed_run_is_left_alone_however_its_case_is_spelled(early, out, tmp_path):
    fluid = shutil.copy(CONFIGS / "fluids" / "h2o_co2.yaml", tmp_path / "moved.yaml")
    spelling = {"fluid": fluid, "fluid.viscosity": "1 cP", "mesh.box.size.0": "0.1 km"}
    assert "already complete" in simulate(out, {**EARLY, **spelling}, "--resume").stderr
    assert files(out) == files(early)


def test_a_kill_before_the_summary(early, out):
    (out / "summary.json").unlink()
    simulate(out, EARLY, "--resume")
    assert_same_results(out, early)


def test_a_half_made_folder_starts_from_the_beginning(early, tmp_path):
    for name in ("steps.csv", "mesh.h5", "checkpoint.h5.draft", "snapshot-00007.h5.draft"):
        (tmp_path / name).write_text("half")
    simulate(tmp_path, EARLY, "--resume")
    assert_same_results(tmp_path, early)


def test_overwriting_forgets_the_checkpoint(out):
    simulate(out, {"solver.iteration_limit": 1, "time.min_step": "20 d"}, "--overwrite", status=1)
    assert "Resuming at 0 s" in simulate(out, EARLY, "--resume").stderr


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"mesh.box.cells.0": 9}, "another mesh"),
        ({"mesh.box.size.0": "101 m"}, "another mesh"),
        ({"fluid.interaction.0.2": 0.1}, "another fluid (fluid.interaction"),
        ({"fluid.backend": "michelsen"}, "another fluid"),
        ({"rock.0.porosity": 0.2}, "porosity"),
        ({"initial.temperature": 451}, "initial.temperature"),
        ({"time.end": "99 d"}, "before the checkpoint"),
    ],
)
def test_another_case_is_refused(settings, cause, early, out):
    assert cause in simulate(out, settings, "--resume", status=2).stderr
    assert files(out) == files(early)


def forget(out, *paths):
    """Makes the checkpoint look as if it had been written before these keys existed."""
    with h5py.File(out / "checkpoint.h5", "r+") as file:
        case = msgpack.unpackb(file["case"][:].tobytes())
        for path in paths:
            *parents, key = (int(word) if word.isdigit() else word for word in path.split("."))
            functools.reduce(operator.getitem, parents, case).pop(key)
        del file["case"]
        file["case"] = np.frombuffer(msgpack.packb(case), np.uint8)


@pytest.mark.parametrize("written", [{}, {"fluid.local_solver": "auto", "gravity": "0 m/s2"}])
def test_keys_that_the_checkpoint_lacks_may_stand_at_their_defaults(written, out):
    forget(out, "fluid.local_solver", "fluid.eos", "gravity", "heat_sources")
    messages = simulate(out, {"time.end": "101 d", **written}, "--resume").stderr
    assert "Resuming at 100 d" in messages
    assert "has changed" not in messages


def test_a_key_that_the_checkpoint_lacks_may_not_differ_from_its_default(out):
    forget(out, "fluid.local_solver", "gravity")
    refused = simulate(out, {"fluid.local_solver": "npipm"}, "--resume", status=2)
    assert "another fluid (fluid.local_solver differs" in refused.stderr
    changes = {"gravity": 1, "time.end": "101 d"}
    assert "gravity has changed" in simulate(out, changes, "--resume").stderr


def test_a_required_key_has_no_default_to_stand_at(out):
    forget(out, "initial.temperature")
    assert "initial.temperature differs" in simulate(out, None, "--resume", status=2).stderr


def test_new_defaults_of_the_initial_state_and_a_whole_section_of_them(early, tmp_path):
    out = tmp_path / "out"
    settings = {"initial": f"{{from: {early}}}", "fluid.backend": "table", "time.end": "1 d"}
    simulate(out, settings)
    forget(out, "initial.carry", "fluid.table", "fluid.phases")
    for change in ({"initial.carry": "temperature"}, {"fluid.table.memory": "32 MB"}):
        assert "cannot resume" in simulate(out, settings | change, "--resume", status=2).stderr
    for written in ({}, {"initial.carry": "enthalpy", "fluid.table.memory": "64 MB"}):
        assert "already complete" in simulate(out, settings | written, "--resume").stderr


def flip_a_bit(out):
    with h5py.File(out / "checkpoint.h5") as file:
        place = file["cells/X"].id.get_chunk_info(0).byte_offset
    contents = bytearray((out / "checkpoint.h5").read_bytes())
    contents[place + 3] ^= 1
    (out / "checkpoint.h5").write_bytes(contents)


def spoil_the_flash(out):
    with h5py.File(out / "checkpoint.h5", "r+") as file:
        file["flash"][2] = 7


def raise_the_format(out):
    with h5py.File(out / "checkpoint.h5", "r+") as file:
        file.attrs["format"] = 99


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (flip_a_bit, "damaged in /cells/X"),
        (spoil_the_flash, "damaged in /flash"),
        (raise_the_format, "newer Mofette"),
        (lambda out: (out / "checkpoint.h5").write_text("half"), "damaged"),
        (lambda out: (out / "checkpoint.h5").unlink(), "no checkpoint.h5"),
        (lambda out: (out / "wells.csv").write_text("t\n"), "wells.csv: cannot resume"),
    ],
)
def test_a_harmed_folder_is_refused(harm, cause, out):
    harm(out)
    before = files(out)
    assert cause in simulate(out, None, "--resume", status=2).stderr
    assert files(out) == before


def test_wells_and_numerics_may_change(early, out):
    changes = {"wells.0": "null", "rock.0.permeability": "50 mD", "solver.linear": "direct"}
    changes |= {"time.outputs": "[50 d, 150 d]", "equilibration.stride": 2}
    assert "wells has changed" in simulate(out, changes, "--resume").stderr
    assert (out / "wells.csv").read_bytes().startswith((early / "wells.csv").read_bytes())
    wells = columns((out / "wells.csv").read_text())
    assert set(wells["well"][wells["t"] > 100 * 86400]) == {"producer"}
    assert len(list(out.glob("snapshot-*.h5"))) == 4
    assert max(summary(out)["balance"].values()) < 1e-6


def test_a_new_capillary_pressure_is_noted(out):
    changes = {"capillary_pressure": "{model: linear, maximum: 1 kPa}", "time.end": "101 d"}
    assert "capillary_pressure has changed" in simulate(out, changes, "--resume").stderr


@pytest.mark.parametrize("kept", sorted((DATA / "formats").glob("*/")), ids=lambda path: path.name)
def test_every_format_opens_and_resumes(kept, tmp_path):
    case, whole = DATA / "formats" / "case.yaml", tmp_path / "whole"
    out = shutil.copytree(kept, tmp_path / "out")
    run(case, whole)
    assert "Resuming at 1 d" in mofette("run", case, "--out", out, "--resume").stderr
    assert rows(out) == 3
    assert max(summary(out)["balance"].values()) < 1e-6
    for time in ("1 d", "2 d"):
        np.testing.assert_allclose(fields(out, time)["p"], fields(whole, time)["p"], rtol=1e-4)
