"""Each of Newton's safeguards has a case that takes far more iterations without it."""

import functools
import json

import pytest

from harness import CONFIGS, DATA, mofette, overrides, run

HARD = DATA / "hard"
FREE = ("time.tolerance", "none")
DEGASSING = (HARD / "degassing-front.yaml", "time", "{step_ends: [10 yr]}")
STEAM_FRONT = (CONFIGS / "geothermal" / "weis-e-horizontal.yaml", "time", "{step_ends: [100 yr]}")
CASES = {
    "conserved_variables": (HARD / "boiling-front.yaml", *FREE),
    "pressure_chop": DEGASSING,
    "saturation_chop": STEAM_FRONT,
    "enthalpy_chop": (HARD / "jump-supercritical.yaml", *FREE),
    "composition_bounds": (HARD / "name-depleted-gas.yaml", *FREE),
    "capillary_chop": (HARD / "capillary-cut-off.yaml", *FREE),
    "density_correction": (HARD / "boiling-front.yaml", "time", "{step_ends: [10 yr]}"),
    "phase_disappearance": DEGASSING,
    "relaxation": (HARD / "boiling-front.yaml", *FREE),
    "phase_appearance": STEAM_FRONT,
    "well_switching": DEGASSING,
}


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    @functools.cache
    def summary_of(case, key, value, without=None):
        settings = {key: value} | ({f"solver.safeguards.{without}": "false"} if without else {})
        return run(case, tmp_path_factory.mktemp("run"), settings, "--workers", 1, "--threads", 1)

    return summary_of


def iterations(summary):
    return summary["newton"] + summary["newton_wasted"]


@pytest.mark.parametrize("name", CASES)
def test_it_acts_and_pays(solve, name):
    usual, without = solve(*CASES[name]), solve(*CASES[name], name)
    assert set(usual["safeguards"]) == {*CASES, "temperature_bounds"}
    assert usual["safeguards"][name] > 0 == without["safeguards"][name]
    assert iterations(without) > 1.25 * iterations(usual)


@pytest.mark.parametrize("is_on", [True, False])
def test_temperature_bounds_let_a_failure_name_the_cell_at_fault(tmp_path, is_on):
    rock = {"porosity": 0.2, "permeability": 1e-13, "density": 2600, "heat_capacity": 900}
    keys = {
        "mesh": {"box": {"size": [10], "cells": [10]}},
        "fluid": {"backend": "if97"},
        "rock": [{**rock, "conductivity": 2}],
        "initial": {"pressure": "1 MPa", "temperature": 300},
        "boundaries": [{"where": "xmin", "pressure": "2 MPa", "temperature": 320}],
        "heat_sources": [{"at": [9.5], "power": -1e9}],
        "time": {"end": 100, "first_step": 100, "min_step": 50},
    }
    (tmp_path / "case.yaml").write_text(json.dumps(keys))
    options = overrides({"solver.safeguards.temperature_bounds": str(is_on).lower()})
    done = mofette("run", tmp_path / "case.yaml", "--out", tmp_path / "out", *options, status=1)
    assert ("at (9.5) m" in done.stderr.splitlines()[-1]) == is_on
