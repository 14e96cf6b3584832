"""The examples of configs/python-worker, in a pool."""

import os
import sys

import numpy as np
import pytest

from harness import CONFIGS, ROOT, fields, mofette, run

EXAMPLES = CONFIGS / "python-worker"


@pytest.fixture
def pool(start, endpoint):
    """Starts a pool whose one worker is an example, and returns the option that names it."""

    def start_pool(name):
        start("mofette-broker", "--bind", endpoint)
        environment = os.environ | {"PYTHONPATH": str(ROOT / "orchestrator" / "python")}
        script = EXAMPLES / f"{name}_worker.py"
        start(sys.executable, "-B", script, "--connect", endpoint, env=environment)
        return "--pool", endpoint

    return start_pool


def test_air_displaces_water(pool, tmp_path):
    summary = run(EXAMPLES / "bubbles.yaml", tmp_path, {}, *pool("bubbles"))
    assert max(summary["balance"].values()) < 1e-6
    end = fields(tmp_path)
    air = 0.25 * end["volume"] @ (end["rho"] * end["z_air"])
    assert air == pytest.approx(0.01 * 4 * 3600, rel=0.05)
    assert end["s_gas"][0] > end["s_gas"][10] > end["s_gas"][-1]


def test_an_unknown_key_is_named(pool):
    case, options = EXAMPLES / "bubbles.yaml", pool("bubbles")
    refusal = mofette("check", case, "--set", "fluid.colour=blue", *options, status=2).stderr
    assert "bubbles.yaml:3: " in refusal
    assert "colour" in refusal
    assert refusal.count("\n") == 1


def test_boiling_gives_the_fields_of_if97(pool, tmp_path):
    case = tmp_path / "case.yaml"
    case.write_text("""
mesh: {box: {size: [60 m], cells: [6]}, area: 100 m2}
fluid: {backend: if97}
rock:
  - {porosity: 0.2, permeability: 1e-14, density: 2650, heat_capacity: 900, conductivity: 2}
initial: {pressure: 9 MPa, temperature: 560 K}
boundaries: [{where: xmax, pressure: 9 MPa, temperature: 560 K}]
wells: [{name: out, at: [5 m], produce: {pressure: 4 MPa}}]
time: {step_ends: [1 h, 6 h, 1 d, 4 d]}
""")
    run(case, tmp_path / "c")
    run(case, tmp_path / "python", {"fluid": EXAMPLES / "iapws.yaml"}, *pool("iapws"))
    ours, theirs = fields(tmp_path / "c"), fields(tmp_path / "python")
    assert ours["s_gas"][0] > 0.1
    assert ours["s_gas"][-1] == 0
    for name, bound in {"p": 50, "T": 1e-3, "s_gas": 1e-5}.items():
        np.testing.assert_allclose(theirs[name], ours[name], rtol=0, atol=bound)


@pytest.mark.parametrize(("name", "states"), [("bubbles", 100), ("iapws", 12)])
def test_the_examples_conform(pool, name, states):
    mofette("conform", EXAMPLES / f"{name}.yaml", "--states", states, *pool(name))
