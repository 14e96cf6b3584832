"""Control of the error in time, and the second-order formula."""

import json

import numpy as np
import pytest

from harness import CONFIGS, DATA, columns, fields, mofette, overrides, run, run_keys

ROCK = {"porosity": 0.2, "permeability": 1e-13, "density": 2600, "heat_capacity": 900}
WATER = {"pressure": "10 MPa", "temperature": 350}
END = 3e6
# Heat enters a bar from one end.
BAR = {
    "mesh": {"box": {"size": [10], "cells": [20]}},
    "fluid": {"backend": "if97"},
    "rock": [{**ROCK, "bulk_conductivity": 2.5}],
    "initial": WATER,
    "boundaries": [{"where": "xmin", "temperature": 450}, {"where": "xmax", **WATER}],
}


def table(out, name):
    return columns((out / f"{name}.csv").read_text())


def heated(out, **time):
    summary = run_keys({**BAR, "time": {"end": END, **time}}, out)
    assert max(summary["balance"].values()) < 1e-6
    return fields(out)["T"]


@pytest.fixture(scope="module")
def exact(tmp_path_factory):
    return heated(tmp_path_factory.mktemp("exact") / "out", tolerance=1e-6, max_step=END / 300)


@pytest.mark.parametrize(("tolerance", "ratio"), [(1, 4), ("none", 2)])
def test_halving_the_steps_shows_the_order(tmp_path, exact, tolerance, ratio):
    errors = []
    for count in (10, 20):
        steps = {"first_step": END / count / 4, "max_step": END / count, "tolerance": tolerance}
        errors.append(np.abs(heated(tmp_path / str(count), **steps) - exact).max())
    assert errors[0] / errors[1] == pytest.approx(ratio, rel=0.3)


def test_the_error_falls_with_the_tolerance(tmp_path, exact):
    errors = [
        np.abs(heated(tmp_path / str(tolerance), tolerance=tolerance) - exact).max()
        for tolerance in ("none", 3e-3, 1e-4)
    ]
    assert errors[0] > 2 * errors[1] > 8 * errors[2]
    assert errors[1] < 0.01 * np.ptp(exact)


def test_steps_csv_says_what_limited_each_step(tmp_path):
    heated(tmp_path / "out", tolerance=1e-3, max_step=END / 16, outputs=[END / 2])
    steps = table(tmp_path / "out", "steps")
    assert steps["limit"][0] == "first"
    assert {"growth", "error", "max_step", "schedule"} <= set(steps["limit"])
    assert list(steps["order"][:3]) == [1, 1, 2]
    assert steps["error"][steps["limit"] == "error"] == pytest.approx(1e-3, rel=0.7)


def test_the_producer_of_cold_co2_ends_at_its_converged_temperature(tmp_path):
    """Backward Euler on 444 and 844 steps gives 399.2 and 398.8 K, and so 398.4 K in the limit."""
    summary = run(CONFIGS / "cold-co2" / "h2.yaml", tmp_path)
    assert table(tmp_path, "wells")["T"][-1] == pytest.approx(398.4, abs=2)
    assert summary["newton"] + summary["newton_wasted"] <= 250


def test_a_well_that_is_shut_has_injected_just_its_rate_times_its_time(tmp_path):
    well = {"name": "in", "at": [0.1], "inject": {"rate": 1e-3, "temperature": 350}}
    keys = {**BAR, "boundaries": [], "time": {"end": 2e4}}
    run_keys(
        {**keys, "wells": [{**well, "schedule": [{"time": 1e4, "shut": True}]}]}, tmp_path / "o"
    )
    start, end = (fields(tmp_path / "o", time) for time in (0, 2e4))
    gained = (0.2 * end["volume"] * (end["rho"] - start["rho"])).sum()
    assert gained == pytest.approx(10, rel=2e-3)


def test_the_first_step_is_shorter_where_the_flows_are_faster(tmp_path):
    lengths = []
    for rate in (0.1, 10):
        well = {"name": "in", "at": [0.1], "inject": {"rate": rate, "temperature": 350}}
        keys = {**BAR, "boundaries": BAR["boundaries"][1:], "wells": [well], "time": {"end": 1e10}}
        run_keys(keys, tmp_path / str(rate))
        lengths.append(table(tmp_path / str(rate), "steps")["dt"][0])
    assert lengths[0] < 1e7
    assert lengths[0] / lengths[1] == pytest.approx(100, rel=0.01)


def test_a_run_says_where_it_gave_up_accuracy(tmp_path):
    """Pressure saws up and down as the front passes each cell."""
    case = DATA / "hard" / "entry-pressure.yaml"
    done = mofette("run", case, "--out", tmp_path, *overrides({"time.tolerance": 2e-3}))
    missed = json.loads((tmp_path / "summary.json").read_text())["tolerance_missed"]
    steps = table(tmp_path, "steps")
    coarse = (steps["limit"] == "cost") & (steps["error"] > 4e-3)
    assert missed["steps"] == coarse.sum() >= 10
    assert missed["to"] == steps["t"][coarse][-1]
    assert "some steps miss time.tolerance" in done.stderr


@pytest.mark.parametrize("value", ["0", "-1", "2", "off", "1 d"])
def test_a_bad_tolerance_is_named(value):
    case = CONFIGS / "cold-co2" / "h4.yaml"
    done = mofette("check", case, "--set", f"time.tolerance={value}", status=2)
    assert "time.tolerance" in done.stderr
