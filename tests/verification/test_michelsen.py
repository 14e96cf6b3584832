"""The michelsen backend stands in for the persistent one; test_flash_tables.py has its tables."""

import pytest

from harness import CONFIGS, DATA, fields, mofette, run

BOUNDS = {"T": 5e-3, "p": 2e2, "z_CO2": 1e-5, "s_gas": 2e-4}
FINER = [pytest.param(name, marks=pytest.mark.long) for name in ("h2", "h2-lbc")]


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("name", ["h4", *FINER])
def test_cold_co2_gives_the_same_fields(name, preset, tmp_path):
    case = DATA / "cold-co2" / f"{name}-fixed-steps.yaml"
    for backend in ("persistent", "michelsen"):
        settings = {"fluid.backend": backend, "solver.preset": preset}
        summary = run(case, tmp_path / backend, settings)
        assert max(summary["balance"].values()) < 1e-6
    expected, got = fields(tmp_path / "persistent"), fields(tmp_path / "michelsen")
    for field, bound in BOUNDS.items():
        assert abs(got[field] - expected[field]).max() <= bound, field


def test_a_well_boils_water_far_past_saturation_in_linearised_steps(tmp_path):
    settings = {"fluid": "{backend: michelsen, components: [H2O]}", "solver.preset": "paper"}
    summary = run(CONFIGS / "boiling" / "column.yaml", tmp_path, settings)
    assert max(summary["balance"].values()) < 1e-6
    assert fields(tmp_path)["s_gas"].max() == 1


def test_three_phases_are_refused():
    fluid, table = CONFIGS / "fluids" / "h2o_co2.yaml", DATA / "flash" / "h2o_co2.csv"
    settings = ["--set", "backend=michelsen", "--set", "phases=[aqueous, liquid, gas]"]
    done = mofette("flash", fluid, table, "--spec", "pT", *settings, status=2)
    assert "splits into two phases, not 3" in done.stderr
