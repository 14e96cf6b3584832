"""The paper's case, against the fields of the paper's own code (data/cold-co2/README.md)."""

import numpy as np
import pytest

from harness import CONFIGS, DATA, columns, fields, run

BOUNDS = {"T": 0.05, "p": 2e3, "z_CO2": 1e-4, "s_gas": 2e-3}
FULL_SIZE = CONFIGS / "cold-co2" / "h0.5.yaml"
LBC = {"fluid": CONFIGS / "fluids" / "h2o_co2_lbc.yaml"}


def run_fixed_steps(name, out, settings=None):
    summary = run(DATA / "cold-co2" / f"{name}-fixed-steps.yaml", out, settings)
    assert max(summary["balance"].values()) < 1e-6
    return summary


def assert_matches_reference(name, out):
    expected = columns((DATA / "cold-co2" / f"{name}-expected.csv").read_text())
    for time in np.unique(expected["t"]):
        computed, rows = fields(out, time), expected["t"] == time
        for field, bound in BOUNDS.items():
            error = abs(computed[field] - expected[field][rows])
            assert np.mean(error <= bound) >= 0.99, (field, time)
            assert name == "h0.5" or error.max() <= 10 * bound, (field, time)


@pytest.mark.parametrize(
    "name", ["h4", "h2", "h2-lbc", "h1", pytest.param("h0.5", marks=pytest.mark.long)]
)
def test_fixed_steps_match_the_reference(name, tmp_path):
    run_fixed_steps(name, tmp_path)
    assert_matches_reference(name, tmp_path)


@pytest.mark.parametrize("name", ["h4", "h2", "h2-lbc"])
def test_presets_agree(name, tmp_path):
    for preset in ("fast", "paper"):
        run_fixed_steps(name, tmp_path / preset, {"solver.preset": preset})
    assert_matches_reference(name, tmp_path / "paper")
    fast, paper = fields(tmp_path / "fast"), fields(tmp_path / "paper")
    for field, bound in BOUNDS.items():
        assert abs(fast[field] - paper[field]).max() <= bound / 10, field


@pytest.mark.parametrize(
    "setting",
    ["tolerance=1e-1", "tolerance=1e-3", "stride=4", "specification=pT", "specification=auto"],
)
def test_the_fields_do_not_depend_on_how_cells_are_equilibrated(setting, tmp_path):
    key, value = setting.split("=")
    run_fixed_steps("h4", tmp_path, {f"equilibration.{key}": value})
    assert_matches_reference("h4", tmp_path)


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_the_adaptive_policy_matches_the_reference(preset, tmp_path):
    run_fixed_steps("h4", tmp_path, {"solver.preset": preset, "equilibration.policy": "adaptive"})
    assert_matches_reference("h4", tmp_path)


def test_a_fluid_so_thin_that_the_producer_barely_draws_down(tmp_path):
    thin = LBC | {"fluid.viscosity": "{model: lbc, scale: 0.0316}"}
    summary = run(CONFIGS / "cold-co2" / "h4.yaml", tmp_path, thin | {"time.tolerance": "none"})
    assert summary["newton_wasted"] == 0


def test_a_step_too_hard_for_newton_is_still_taken_whole(tmp_path):
    summary = run_fixed_steps("h4", tmp_path, {"solver.iteration_limit": 3})
    assert summary["steps"] == 11
    assert summary["newton_wasted"] > 0
    assert_matches_reference("h4", tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("settings", [{}, {"solver.preset": "paper"}, LBC], ids=str)
def test_full_size_case(settings, tmp_path):
    summary = run(FULL_SIZE, tmp_path, settings)
    assert summary["steps"] >= 10
    assert max(summary["balance"].values()) < 1e-6
    end = fields(tmp_path)
    between_wells = (abs(end["cx"] - 50) < 30) & (abs(end["cy"] - 10) < 2)
    assert end["z_CO2"][between_wells].min() > 0.02
    on_heater = (abs(end["cx"] - 55) < 10) & (end["cy"] < 0.2)
    assert end["T"][on_heater].min() > 620
    if settings != LBC:
        assert np.median(end["s_gas"][on_heater]) == 1
