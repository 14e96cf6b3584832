"""Rock properties from tables, and compressible pores."""

import shutil

import h5py
import numpy as np
import pytest

from harness import fields, mofette, overrides, run
from resuming import CASE, assert_same_results, simulate

SMALL = """
mesh: {box: {size: [30, 10], cells: [3, 1]}}
fluid: {backend: if97}
rock:
  - {porosity: 0.1, permeability: 1e-13, density: 2650, heat_capacity: 900, conductivity: 2}
  - {file: rock.csv}
initial: {pressure: 9 MPa, temperature: 300 K}
time: {step_ends: [1 d]}
"""
SAND = "porosity: 0.1, permeability: 1e-13, density: 2650, heat_capacity: 800, conductivity: 2"
DAY = {"time": "{step_ends: [1 d]}"}


def test_tables_give_what_entries_give(tmp_path):
    """On a gmsh mesh, whose cells the solver puts in another order."""
    tensor = "[[20 mD, 5 mD], [5 mD, 10 mD]]"
    left = f"porosity: 0.25, permeability: {tensor}, conductivity: 3, compressibility: 1e-4 1/bar"
    rock = f"[{{{SAND}}}, {{where: {{x: [0, 40]}}, {left}}}]"
    run(CASE, tmp_path / "entries", {**DAY, "rock": rock})
    expected = fields(tmp_path / "entries")
    md = 1e-13 / 9.869233e-16
    heads = [("Porosity", "%"), ("kx", "mD"), ("kyy", "mD"), ("kxy", "mD")]
    heads += [("conductivity", "W/(m K)"), ("compressibility", "1/bar")]
    rows = np.where(expected["cx"][:, None] <= 40, [25, 20, 10, 5, 3, 1e-4], [10, md, md, 0, 2, 0])
    lines = [[f"{name} [{unit}]" for name, unit in heads], *rows.astype(str)]
    text = "A title\r\n" + "".join(";".join(line).replace(".", ",") + "\r\n" for line in lines)
    (tmp_path / "rock.csv").write_text(text, encoding="utf-16")
    with h5py.File(tmp_path / "rock.h5", "w") as file:
        for k, (name, unit) in enumerate(heads):
            file[name] = rows[:, k]
            file[name].attrs["unit"] = np.bytes_(unit) if k % 2 else unit
    for kind in ("csv", "h5"):
        rock = f"[{{file: {tmp_path}/rock.{kind}, density: 2650, heat_capacity: 800}}]"
        run(CASE, tmp_path / kind, {**DAY, "rock": rock})
        found = fields(tmp_path / kind)
        for name in ("p", "T", "z_CO2"):
            np.testing.assert_allclose(found[name], expected[name], rtol=1e-8, atol=1e-12)


def check(folder, settings=None, status=2):
    (folder / "case.yaml").write_text(SMALL)
    done = mofette("check", folder / "case.yaml", *overrides(settings), status=status)
    assert status == 0 or len(done.stderr.splitlines()) == 1
    return done.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("porosity\n.1\n.2\n", ":3: the table has 2 rows, and the mesh 3 cells"),
        ("porosity\n.1\n\n20\n.2\n", ":4: porosity: must be at most 1, not 20"),
        ("x,porosity\n1,.1\n2,\n3,.1\n", ":3: porosity: the field is empty"),
        ("porosity\n.1\n.1\nnan\n", ":4: porosity: must be a finite number"),
        ("density [kg]\n1\n2\n3\n", ":1: density: 'kg' is not a unit of a density"),
        ("permeability\n100\n100\n100\n", ":2: permeability: a bare number is SI"),
        ("porosity;density [kg/m³]\n" + "0,1;2.650\n" * 3, ":2: density: '2.650': the file mixes"),
        ("kx [mD]\n1\n2\n3\n", ": it has no 'ky'"),
        ("kx [D],ky [D],kxy [D]\n1,1,0\n1,1,2\n1,1,0\n", ":3: the permeability tensor is not"),
        ("cell,porosity\n1,.1\n3,.1\n2,.1\n", ":3: cell: expected 2, not '3'"),
        (
            "density,porosty\n1,.1\n1,.1\n1,.1\n",
            ":1: 'porosty' looks like a misspelling of 'porosity'",
        ),
        (".1\n.2\n.3\n", ":1: no header with a column 'porosity'"),
    ],
)
def test_a_bad_table_is_refused_by_its_line(tmp_path, text, cause):
    (tmp_path / "rock.csv").write_text(text, encoding="utf-8")
    assert f"rock.csv{cause}" in check(tmp_path)


@pytest.mark.long
@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([0.1, 0.2], "porosity: has 2 values, and the mesh 3 cells"),
        (np.full((3, 2), 0.1), "porosity: has 2 axes"),
        ([0.1, 0.2, -1], "at index 2: porosity: must be above 0"),
        (["a", "b", "c"], "porosity: cannot be read as numbers"),
    ],
)
def test_a_bad_dataset_is_refused(tmp_path, values, cause):
    with h5py.File(tmp_path / "rock.h5", "w") as file:
        file["porosity"] = values
    assert f"rock.h5: {cause}" in check(tmp_path, {"rock.1.file": tmp_path / "rock.h5"})


@pytest.mark.long
def test_a_column_is_neither_dropped_in_silence_nor_given_twice(tmp_path):
    (tmp_path / "rock.csv").write_text("cx,porosity,facies\n" + "0,.1,sand\n" * 3)
    assert "these columns are not used: 'facies'\n" in check(tmp_path, status=0)
    assert "rock.1.porosity: is also in the file" in check(tmp_path, {"rock.1.porosity": 0.2})


def test_pores_have_their_porosity_at_the_reference_pressure(tmp_path):
    """A closed box holds what it had, and what was injected."""
    (tmp_path / "case.yaml").write_text(SMALL)
    settings = {
        "rock.1": "{compressibility: 1e-8, reference_pressure: 1 MPa}",
        "wells": "[{name: w, at: [5, 5], inject: {rate: 1, temperature: 300}}]",
        "solver.tolerance": 1e-10,
    }
    run(tmp_path / "case.yaml", tmp_path / "out", settings)
    start, end = (
        (cells["volume"] * 0.1 * np.exp(1e-8 * (cells["p"] - 1e6)) * cells["rho"]).sum()
        for cells in (fields(tmp_path / "out", 0), fields(tmp_path / "out"))
    )
    assert end - start == pytest.approx(86400, rel=1e-7)


@pytest.mark.long
def test_resume_goes_by_a_tables_contents(tmp_path):
    def rock(name, permeability=50, compressibility=1e-9):
        row = f"{permeability},{compressibility}\n"
        (tmp_path / name).write_text("permeability [mD],compressibility\n" + 24 * row)
        return {"rock": f"[{{{SAND}}}, {{file: {tmp_path / name}}}]"}

    out, whole, other = tmp_path / "out", tmp_path / "whole", tmp_path / "other"
    short = {"time": "{step_ends: [5 d]}"}
    longer = {"time": "{step_ends: [5 d, 10 d]}"}
    simulate(whole, rock("a.csv") | longer)
    simulate(out, rock("a.csv") | short)
    shutil.copytree(out, other)
    for compressibility in (0, 2e-9):
        refusal = simulate(out, rock("a.csv", 50, compressibility) | longer, "--resume", status=2)
        assert "a cell's compressibility differs" in refusal.stderr
    changed = simulate(other, rock("a.csv", 60) | longer, "--resume")
    assert "rock.1.file has changed" in changed.stderr
    assert "has changed" not in simulate(out, rock("moved.csv") | longer, "--resume").stderr
    assert_same_results(out, whole)
