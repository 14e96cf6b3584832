"""Every row of the reference tables, from a cold start through `mofette flash`."""

import numpy as np
import pytest

from harness import CONFIGS, DATA, columns, mofette, overrides

FLUIDS = {
    "h2o_co2": "h2o_co2",
    "narrow_boiling": "h2o_co2",
    "h2o_co2_n2": "h2o_co2_n2",
    "y8": "y8",
}
RUNS = [(table, "ph") for table in FLUIDS]
RUNS += [(table, "pT") for table in FLUIDS if table != "narrow_boiling"]


def flash(fluid, table, spec, settings=None):
    """What the command answers for a table, and the table."""
    path = DATA / "flash" / f"{table}.csv"
    done = mofette("flash", fluid, path, "--spec", spec, *overrides(settings))
    return columns(done.stdout), columns(path.read_text())


def assert_within(error, bound):
    assert np.flatnonzero(~(np.abs(error) <= bound)).tolist() == []


@pytest.mark.parametrize(
    ("backend", "solver"),
    [("persistent", "newton"), ("persistent", "npipm"), ("michelsen", "auto")],
)
@pytest.mark.parametrize(("table", "spec"), RUNS)
def test_table_comes_back(table, spec, backend, solver):
    fluid = CONFIGS / "fluids" / f"{FLUIDS[table]}.yaml"
    got, expected = flash(fluid, table, spec, {"backend": backend, "local_solver": solver})
    slack = np.where(expected["region"] == "near_critical", 10, 1)
    named = expected["ambiguous"] == 0
    assert set(got["status"]) == {"ok"}
    assert_within(got["n_phases"] - expected["n_phases"], 0)
    assert_within(got["T"] - expected["T"], 1e-4 * slack)
    assert_within(got["h"] - expected["h"], 1e-3 * slack)
    assert_within(got["rho"] / expected["rho"] - 1, 1e-6 * slack)
    assert_within((got["y_gas"] - expected["y_gas"])[named], 1e-6 * slack[named])
    for name in (name for name in expected if name.startswith("x_")):
        present = named & np.isfinite(expected[name])
        assert_within((got[name] - expected[name])[present], 1e-6 * slack[present])


def test_names_alone_give_the_papers_fluid(tmp_path):
    fluid = tmp_path / "fluid.yaml"
    fluid.write_text("components: [H2O, CO2]\n")
    got, expected = flash(fluid, "h2o_co2", "pT")
    assert_within(got["rho"] / expected["rho"] - 1, 1e-6)
