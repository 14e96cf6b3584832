"""The release's example cases, fluids, studies and plugin, given to today's programs."""

import hashlib

import numpy as np
import pytest

import released
from harness import mofette, overrides, run
from released import FROZEN

ANSWERS = released.recorded()
FROZEN_DIGEST = "604fb2e5ee93a8156be97bb43b010f460051bc1531a6495d3fe481d0e367fbb0"

# Relative for p and rate, else absolute. Each is at least 15 times what the release's own answers
# move by when its solver's tolerance is tightened to 1e-8.
ON_FIXED_STEPS = {"p": 2e-4, "rate": 1e-3, "T": 0.02, "s": 5e-4, "z": 1e-4}
# Each is at least twice what they move by when its steps are made several times shorter.
ON_SMOOTH_FLOW = {"p": 1e-3, "rate": 1e-3, "T": 1, "s": 0.01, "z": 1e-4}
ON_A_STEAM_FRONT = {"p": 0.01, "T": 4, "s": 0.06, "z": 0.01}


def names_in(folder):
    return sorted(str(path.relative_to(folder).with_suffix("")) for path in folder.rglob("*.yaml"))


def is_case(name):
    return "\nmesh:" in "\n" + (FROZEN / "configs" / f"{name}.yaml").read_text()


# These two need an earlier run and an outside worker, and have tests of their own.
CHECKED_ELSEWHERE = {"boiling-reservoir/production", "python-worker/bubbles"}
CASES = set(filter(is_case, names_in(FROZEN / "configs"))) - CHECKED_ELSEWHERE
# The studies include these members to show where the published method fails.
FAILED_IN_THE_RELEASE = {"stride-0", "LBC-times-0.0316"}


def assert_agree(found, expected, tolerances):
    for name, number in expected.items():
        quantity = name.split()[0].split("_")[0]
        if quantity in tolerances:
            scale = abs(number) if quantity in ("p", "rate") else 1
            assert abs(found[name] - number) <= tolerances[quantity] * scale, name


def test_the_frozen_files_are_unchanged():
    digest = hashlib.sha256()
    for path in sorted(FROZEN.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(str(path.relative_to(FROZEN)).encode() + path.read_bytes())
    assert digest.hexdigest() == FROZEN_DIGEST, "restore them: see README.md"


@pytest.mark.parametrize("name", sorted(CASES))
def test_a_case_is_still_valid(name, configs):
    settings = released.THOUSAND_CELLS if name == "million/million" else {}
    done = mofette("check", configs / f"{name}.yaml", *overrides(settings))
    assert " is valid" in done.stderr


@pytest.mark.parametrize("name", released.FIXED_STEPS)
def test_the_same_steps_give_the_same_numbers_under_the_same_names(name, configs, tmp_path):
    found = released.run_example(configs, name, released.FIXED_STEPS[name], tmp_path)
    assert_agree(found, ANSWERS["fixed"][name], ON_FIXED_STEPS)
    assert set(ANSWERS["names"][name]) - set(released.public_names(tmp_path)) == set()


@pytest.mark.parametrize(
    ("name", "tolerances"),
    [
        ("doublet/doublet", ON_SMOOTH_FLOW),
        ("steam-flood/case", ON_A_STEAM_FRONT),
        pytest.param("geothermal/mis-5a", ON_SMOOTH_FLOW, marks=pytest.mark.long),
        pytest.param("geothermal/weis-a-horizontal", ON_SMOOTH_FLOW, marks=pytest.mark.long),
    ],
)
def test_adaptive_steps_give_nearly_the_same_numbers(name, tolerances, configs, tmp_path):
    found = released.run_example(configs, name, released.ADAPTIVE_STEPS[name], tmp_path)
    assert_agree(found, ANSWERS["adaptive"][name], tolerances)


def test_production_starts_from_the_natural_state(configs, tmp_path):
    folder, natural = configs / "boiling-reservoir", tmp_path / "natural"
    run(folder / "natural.yaml", natural, released.FIXED_STEPS["boiling-reservoir/natural"])
    settings = overrides(released.FEW_RINGS | {"initial.from": natural})
    assert " is valid" in mofette("check", folder / "production.yaml", *settings).stderr


@pytest.mark.parametrize("name", released.FLUIDS)
def test_a_fluid_gives_the_same_equilibria(name, configs, tmp_path):
    found, expected = released.flash_example(configs, name, tmp_path), ANSWERS["fluids"][name]
    assert found["status"] == expected["status"]
    assert "iterations" in found
    for column in expected.keys() - {"status", "iterations"}:
        np.testing.assert_allclose(found[column], expected[column], 1e-6, 1e-9, err_msg=column)


def test_the_plugin_conforms(configs):
    assert "FAIL" not in mofette("conform", configs / "plugin" / "fluid.yaml").stdout


def test_the_example_study_has_the_same_members_and_columns(configs, tmp_path):
    table = released.run_study(configs, "example", {"time.end": "2 d"}, tmp_path)
    assert set(table["status"]) == {"completed"}
    assert table["member"].tolist() == ANSWERS["study"]["members"]
    assert set(ANSWERS["study"]["columns"]) <= set(table)


@pytest.mark.long
@pytest.mark.parametrize("name", sorted({*names_in(FROZEN / "configs" / "studies")} - {"example"}))
def test_a_study_still_runs(name, configs, tmp_path):
    table = released.run_study(configs, name, {"time.end": "0.5 d"}, tmp_path)
    assert set(table["member"][table["status"] != "completed"]) <= FAILED_IN_THE_RELEASE
