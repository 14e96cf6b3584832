"""A run follows the roles that a Python worker declares, or guesses them."""

import json
import os
import sys

import pytest

from harness import ROOT, fields, run_keys
from mofette import Fluid

# Like a cubic equation with dense CO2, this model calls any lone phase its liquid.
WORKER = """
import mofette

def make(water, phases, **declared):
    def properties(p, h, z):
        liquid = [name == "liquid" for name in phases]
        rho = 2e4 + 1e-4 * p
        return mofette.Properties(h / 50, [mofette.Phase(s, rho, h, 1e-4, 0.1, z) for s in liquid])

    masses = {"W": water, "CO2": 0.044}
    return mofette.Fluid(masses, properties, (1e4, 1e8), (250, 600), phases, **declared)

if __name__ == "__main__":
    mofette.serve("lone", make)
"""
WATER, BRINE = 0.018015, 0.0191  # kg/mol
USUAL, DECLARED = ["liquid", "gas"], {"roles": ["aqueous", "gas"], "solvent": "W"}


@pytest.mark.parametrize(
    ("fluid", "dry_phase"),
    [
        ({"water": WATER, "phases": USUAL}, "gas"),
        ({"water": WATER, "phases": USUAL[::-1]}, "gas"),
        ({"water": BRINE, "phases": USUAL}, "liquid"),
        ({"water": BRINE, "phases": USUAL, "solvent": "W"}, "gas"),
        ({"water": BRINE, "phases": ["liquid", "vapour"]} | DECLARED, "vapour"),
        ({"water": WATER, "phases": USUAL, "roles": ["oleic", "gas"]}, "liquid"),
    ],
    ids=json.dumps,
)
def test_the_label_of_dry_co2(start, endpoint, tmp_path, fluid, dry_phase):
    script = tmp_path / "worker.py"
    script.write_text(WORKER)
    start("mofette-broker", "--bind", endpoint)
    environment = os.environ | {"PYTHONPATH": str(ROOT / "orchestrator" / "python")}
    start(sys.executable, "-B", script, "--connect", endpoint, env=environment)
    rock = {"porosity": 0.2, "permeability": 1e-13, "density": 2600, "heat_capacity": 900}
    for component, phase in (("CO2", dry_phase), ("W", "liquid")):
        keys = {
            "mesh": {"box": {"size": [1], "cells": [1]}},
            "gravity": 9.81,
            "fluid": {"backend": "lone"} | fluid,
            "rock": [rock | {"conductivity": 2}],
            "initial": {"pressure": 1.5e7, "temperature": 310, "composition": {component: 1}},
            "time": {"step_ends": [1]},
        }
        run_keys(keys, tmp_path / component, "--pool", endpoint)
        assert fields(tmp_path / component)[f"s_{phase}"] == 1


@pytest.mark.parametrize(
    "declared", [{"roles": ["gas"]}, {"roles": ["water", "gas"]}, {"solvent": "water"}]
)
def test_a_bad_declaration_is_refused(declared):
    with pytest.raises(ValueError, match=next(iter(declared))):
        Fluid({"H2O": WATER}, print, (1e4, 1e8), (250, 600), **declared)
