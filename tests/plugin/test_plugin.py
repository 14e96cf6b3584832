"""Plugins as users build them, and `mofette conform` on ones that are wrong on purpose."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from harness import BIN, CONFIGS, ROOT, columns, fields, mofette, overrides, run

HEADER = ROOT / "flashservice" / "backends" / "plugin" / "mofette_plugin.h"
FLUID = "backend: plugin\nlibrary: faulty.so\nparameters:\n  leanings: [0, 0.4, 0.8]\n"


def conform(fluid, settings=None, *arguments, status=0):
    """The names of the checks that fail."""
    done = mofette("conform", fluid, *overrides(settings), "--workers=1", *arguments, status=status)
    return {line[6:18].strip() for line in done.stdout.splitlines() if line.startswith("FAIL")}


def refusal(fluid, settings):
    (line,) = mofette("conform", fluid, *overrides(settings), status=2).stderr.splitlines()
    return line


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Built by the manual's own commands."""
    manual = (ROOT / "docs" / "backends" / "plugin.md").read_text()
    commands = re.search(r"```sh\n(.*?)```", manual, re.DOTALL)[1]
    folder = tmp_path_factory.mktemp("example")
    script = f"MOFETTE='{ROOT}'\nPATH='{BIN}':$PATH\n{commands}"
    subprocess.run(["sh", "-ec", script], cwd=folder, check=True, timeout=600)
    return folder / "steam"


@pytest.fixture
def fluid(build_faulty, tmp_path):
    shutil.copy(build_faulty(), tmp_path)
    (tmp_path / "fluid.yaml").write_text(FLUID)
    return tmp_path / "fluid.yaml"


def test_the_example_boils_its_layer_dry_from_the_wall(example):
    out = example / "results" / "case"
    summary, state = json.loads((out / "summary.json").read_text()), fields(out)
    assert max(summary["balance"].values()) < 1e-5
    assert state["s_gas"][0] == 1
    assert state["s_gas"][-1] == 0
    boiling = (state["s_gas"] > 0) & (state["s_gas"] < 1)
    assert boiling.any()
    assert state["T"][boiling] == pytest.approx(453.0, abs=1.5)  # real water at 1 MPa


def test_the_settings_in_force_find_the_plugin_from_anywhere(example, tmp_path):
    shutil.copy(example / "results" / "case" / "settings.yaml", tmp_path)
    run(tmp_path / "settings.yaml", tmp_path / "out", {"time.end": "1 d"}, "--threads=2")
    assert f"{example}/steam.so" in mofette("check", example / "case.yaml").stdout


def test_a_table_wraps_a_plugin(example):
    assert not conform(example / "fluid.yaml", {"backend": "table", "table.backend": "plugin"})


def test_the_header_serves_cpp(tmp_path):
    if not shutil.which("c++"):
        pytest.skip("no C++ compiler")
    flags = ["-x", "c++", "-std=c++20", "-Wall", "-Werror", "-shared", "-fPIC", "-I", HEADER.parent]
    source, library = CONFIGS / "plugin" / "steam.c", tmp_path / "steam.so"
    subprocess.run(["c++", *flags, "-fvisibility=hidden", source, "-o", library], check=True)
    assert not conform(CONFIGS / "plugin" / "fluid.yaml", {"library": library})


@pytest.mark.parametrize("h_zero", ["0", "-400 kJ/mol"])
def test_a_sound_mixture_conforms_wherever_its_enthalpies_lie(fluid, h_zero):
    assert not conform(fluid, {"parameters.h_zero": h_zero})


@pytest.mark.parametrize(
    ("fault", "checks"),
    [
        ("slope", {"slopes"}),
        ("z_slope", {"slopes"}),
        ("enthalpy", {"balances"}),
        ("composition", {"balances"}),
        ("saturation", {"bounds", "balances"}),
        ("pT", {"round trip"}),
    ],
)
def test_conform_blames_the_right_check(fluid, fault, checks):
    assert conform(fluid, {"parameters.fault": fault}, status=1) == checks


@pytest.mark.parametrize(
    ("fault", "check"), [("order", "independence"), ("noise", "slopes"), ("nan", "statuses")]
)
def test_conform_catches_erratic_answers(fluid, fault, check):
    assert check in conform(fluid, {"parameters.fault": fault}, status=1)


def test_accuracy_forgives_balances_but_no_derivative(fluid):
    assert not conform(fluid, {"parameters.fault": "enthalpy"}, "--accuracy=1e-3")
    assert conform(fluid, {"parameters.fault": "slope"}, "--accuracy=0.1", status=1)


def test_the_search_reaches_the_ends_of_the_range_and_the_boiling_point(fluid):
    T = [250, 399.999999, 400, 400.000001, 900, 249]
    rows = "p,T,z_B,z_C\n" + "".join(f"1e5,{value},0,0\n" for value in T)
    table = columns(mofette("flash", fluid, "-", "--spec=pT", input=rows, status=1).stdout)
    assert list(table["status"]) == ["ok"] * 5 + ["out_of_range"]
    expected = 80 * np.array(T) + [0, 0, 0, 3e4, 3e4, 0]
    assert table["h"][[0, 1, 3, 4]] == pytest.approx(expected[[0, 1, 3, 4]], rel=1e-12)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("-DVERSION=2", "is built for plugin version 2, and this Mofette has version 1"),
        ("-DSIZE=800", "the header of a later Mofette"),
        ("-DSIZE=0", "does not give sizeof(mf_plugin)"),
        ("-Dmofette_plugin=other", "does not define mofette_plugin"),
        (None, "No such file"),
    ],
)
def test_a_bad_library_is_one_line_with_the_offer(fluid, build_faulty, flag, cause):
    fluid.with_name("faulty.so").unlink()
    if flag:
        shutil.copy(build_faulty(flag), fluid.parent)
    line = refusal(fluid, {})
    assert line.startswith(f"{fluid}:2: library: cannot load the plugin: ")
    assert cause in line
    assert re.search("the pool offers persistent, .*plugin.*, and no plugins$", line)


def test_a_shorter_struct_has_no_optional_functions(fluid, build_faulty):
    shutil.copy(build_faulty("-DSIZE=offsetof(mf_plugin,derivatives)"), fluid.parent)
    assert not conform(fluid, {"parameters.fault": "slope"})


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        (
            {"backend": "plugim"},
            "backend: no worker has the backend 'plugim'; the pool offers pers",
        ),
        ({"library": "null"}, "fluid.yaml:1: library: is missing"),
        ({"parameters.h_zero": "3 K"}, "parameters.h_zero: 'K' is not a unit of"),
        ({"parameters.h_zer": "3"}, "parameters.h_zer: unknown key; did you mean 'h_zero'?"),
        ({"parameters.leanings.2": "null"}, "fluid.yaml:4: parameters.leanings: must have three"),
        ({"parameters.leanings.1": "x"}, "parameters.leanings.1: expected a plain number"),
        ({"parameters.fault": "twins"}, "description of the fluid has a bad 'components'"),
        ({"parameters.fault": "role"}, "description of the fluid has a bad 'role'"),
        ({"parameters.fault": "solvent"}, "description of the fluid has a bad 'solvent'"),
    ],
)
def test_a_bad_fluid_is_one_line(fluid, settings, complaint):
    assert complaint in refusal(fluid, settings)
