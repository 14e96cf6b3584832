"""`time.steady`, and what a run says when it struggles."""

import json

import h5py
import numpy as np
import pytest

from harness import DATA, fields, mofette, overrides, run, run_keys
from resuming import assert_same_results

HARD = DATA / "hard"
STEADY = {"time": "{steady: true}"}
WATER = {"pressure": "10 MPa", "temperature": 350}
ROCK = {"porosity": 0.2, "permeability": 1e-13, "density": 2600, "heat_capacity": 900}
BAR = {
    "mesh": {"box": {"size": [100], "cells": [10]}},
    "fluid": {"backend": "if97"},
    "rock": [{**ROCK, "bulk_conductivity": 2}],
    "initial": WATER,
    "boundaries": [{"where": "xmin", "heat_flux": 1}, {"where": "xmax", **WATER}],
    "time": {"steady": True},
}


@pytest.mark.parametrize("conductivity", [2, 2e-3])
def test_conduction_reaches_its_straight_line(tmp_path, conductivity):
    """The poor conductor hardly changes over the steps that bring the other to rest."""
    keys = {**BAR, "rock": [{**ROCK, "bulk_conductivity": conductivity}]}
    keys["boundaries"] = [{"where": "xmin", "heat_flux": conductivity / 2}, BAR["boundaries"][1]]
    summary = run_keys(keys, tmp_path / "out")
    end = fields(tmp_path / "out")
    assert (summary["status"], summary["steady"]) == ("completed", True)
    assert max(summary["balance"].values()) < 1e-6
    assert end["T"] == pytest.approx(350 + (100 - end["cx"]) / 2, abs=1e-3)


def test_an_end_that_comes_first_is_not_steady(tmp_path):
    summary = run_keys({**BAR, "time": {"steady": True, "end": "1 yr"}}, tmp_path / "out")
    assert (summary["status"], summary["steady"], summary["time"]) == ("completed", False, 31557600)


def test_a_boiling_natural_state_stays_as_it_is(tmp_path):
    case = HARD / "natural-state.yaml"
    summary = run(case, tmp_path / "natural", STEADY)
    assert summary["steady"] and summary["newton"] + summary["newton_wasted"] <= 500
    natural = fields(tmp_path / "natural")
    assert natural["s_gas"].max() > 0.1
    later = {"initial": f"{{from: {tmp_path / 'natural'}}}", "time": "{end: 30 yr}"}
    run(case, tmp_path / "later", later)
    assert fields(tmp_path / "later")["T"] == pytest.approx(natural["T"], abs=0.01)


def test_it_resumes_to_the_same_bits_and_then_no_further(tmp_path):
    case, settings = HARD / "long-first-step.yaml", {"time": "{steady: true, outputs: [1e11]}"}
    run(case, tmp_path / "whole", settings)
    run(case, tmp_path / "parts", {**settings, "time.end": 1e11})
    run(case, tmp_path / "parts", settings, "--resume")
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
    again = mofette("run", case, "--out", tmp_path / "parts", *overrides(settings), "--resume")
    assert "already complete" in again.stderr


def test_two_ranks_find_the_same_state(tmp_path):
    for ranks in (1, 2):
        assert run(HARD / "long-first-step.yaml", tmp_path / str(ranks), STEADY, "--ranks", ranks)[
            "steady"
        ]
    assert fields(tmp_path / "2")["T"] == pytest.approx(fields(tmp_path / "1")["T"], abs=0.01)


def test_an_oscillating_field_ends_with_its_mean_and_names_its_cells(tmp_path):
    done = mofette("run", HARD / "natural-state-3d.yaml", "--out", tmp_path, *overrides(STEADY))
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["status"], summary["steady"]) == ("completed", False)
    assert max(summary["balance"].values()) < 1e-6
    assert "keeps oscillating" in done.stderr and "likely cause" in done.stderr
    with h5py.File(max(tmp_path.glob("snapshot-*.h5"))) as snapshot:
        held_back = next(
            group["held_back"][:] for group in snapshot.values() if "held_back" in group
        )
    worst = int(np.argmax(held_back))
    assert f"times cell {worst} at" in done.stderr
    assert fields(tmp_path)["T"][worst] > 450  # in the steam zone


def test_fixed_steps_cannot_be_steady(tmp_path):
    (tmp_path / "case.yaml").write_text(json.dumps(BAR))
    done = mofette("check", tmp_path / "case.yaml", "--set", "time.step_ends=[1]", status=2)
    assert "time.steady: cannot go with step_ends" in done.stderr
