"""The release's Python package drives today's programs, decides for them and works for them."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import released
from harness import BIN, fields, mofette, overrides, run
from released import PACKAGE

ENVIRONMENT = os.environ | {"PYTHONPATH": str(PACKAGE), "MOFETTE_BIN": str(BIN)}
OPENING = f"""
import numpy as np
import mofette
assert mofette.__file__.startswith({str(PACKAGE)!r})
BRINE = {str(released.RECORDED / "brine.yaml")!r}
"""


def python(*arguments, folder=None):
    """In another process, since this one may have imported today's package."""
    command = [sys.executable, "-B", *arguments]
    options = {"env": ENVIRONMENT, "cwd": folder, "capture_output": True, "text": True}
    done = subprocess.run(command, timeout=600, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def script(text, folder):
    python("-c", OPENING + textwrap.dedent(text), folder=folder)


def test_it_runs_a_case_and_reads_the_results(tmp_path):
    script(
        """
        results = mofette.run(BRINE, out="out", workers=1)
        assert results.summary["status"] == "completed"
        assert results.times[-1] == results.steps["t"][-1] == 60 * 86400
        assert len(results.iterations["step"]) >= results.summary["newton"]
        assert np.allclose(results.wells["injector"]["mass_rate"], 3000 / 86400)
        assert results.observations["top"]["s_gas"][-1] > 0.3
        np.savez("fields.npz", **mofette.load("out").fields())
        try:
            mofette.run(BRINE, set={"rock.0.porosity": 2})
        except mofette.BadInput as error:
            assert "rock.0.porosity" in str(error)
        else:
            raise AssertionError("a porosity of 2 was accepted")
        """,
        tmp_path,
    )
    read, exported = np.load(tmp_path / "fields.npz"), fields(tmp_path / "out")
    for name in released.table(released.RECORDED / "brine-end.csv"):
        np.testing.assert_array_equal(read[name], exported[name], name)


def test_it_flashes(configs):
    # With z as an array, the package reads the components' names out of an error message.
    expected = released.recorded()["fluids"]["co2_brine"]
    script(
        f"""
        p, T = {expected["p"]}, {expected["T"]}
        table = mofette.flash("co2_brine.yaml", p=p, T=T, z=[0.5, 0.5], workers=1)
        assert np.allclose(table["rho"], {expected["rho"]}, rtol=1e-6)
        back = mofette.flash("co2_brine.yaml", p=p, h=table["h"], z={{"CO2": 0.5}}, workers=1)
        assert np.allclose(back["T"], T, rtol=1e-6)
        """,
        configs / "fluids",
    )


def test_it_decides_iterations_and_controls_wells(tmp_path):
    script(
        """
        reports = []

        def policy(report):
            reports.append(report)
            return mofette.Decision(equilibrate=True, tolerance=3e-9)

        def on_step(step):
            assert step.wells["injector"].p > 15e6
            return "stop" if step.time > 5 * 86400 else {"injector": mofette.Control(rate=0.25)}

        results = mofette.run(BRINE, policy=policy, on_step=on_step, workers=1)
        assert results.summary["steps"] == 3
        assert reports[0].residual.shape == (3,) and reports[0].default.equilibrate
        assert 3e-9 in results.iterations["tolerance"]
        assert np.allclose(results.wells["injector"]["rate"][1:], 0.25)
        """,
        tmp_path,
    )


@pytest.mark.long
@pytest.mark.parametrize(("name", "word"), [("policy", "scripted"), ("throttle", "Highest")])
def test_its_example_scripts_run(name, word, configs):
    assert word in python(configs / "scripts" / f"{name}.py")


@pytest.mark.long
def test_it_plots_a_run(tmp_path):
    run(released.RECORDED / "brine.yaml", tmp_path)
    python("-m", "mofette.plot", tmp_path)
    assert {"fields", "wells"} <= {path.stem for path in (tmp_path / "plots").glob("*.png")}


@pytest.fixture
def pool(start, endpoint, configs):
    """Starts a pool whose one worker is an example, and returns the option that names it."""

    def start_pool(name):
        start("mofette-broker", "--bind", endpoint)
        worker = configs / "python-worker" / f"{name}_worker.py"
        start(sys.executable, "-B", worker, "--connect", endpoint, env=ENVIRONMENT)
        return "--pool", endpoint

    return start_pool


def test_its_worker_serves_a_run_that_stops_and_resumes(pool, configs, tmp_path):
    case, options = configs / "python-worker" / "bubbles.yaml", pool("bubbles")
    run(case, tmp_path, {"time.end": "1 h"}, *options)
    summary = run(case, tmp_path, None, "--resume", *options)
    assert max(summary["balance"].values()) < 1e-6
    end = fields(tmp_path)
    air = 0.25 * end["volume"] @ (end["rho"] * end["z_air"])
    assert air == pytest.approx(0.01 * 4 * 3600, rel=0.05)
    assert end["s_gas"][0] > end["s_gas"][10] > end["s_gas"][-1]


def test_its_worker_s_refusal_is_shown_beside_other_mistakes(pool, configs):
    """It sends no paths, so the names in the refused fluid are not held against the case."""
    case = configs / "python-worker" / "bubbles.yaml"
    wrong = overrides({"fluid.components": "[H2O, N2]", "time.end": "1 kg"})
    fluid, time = mofette("check", case, *wrong, *pool("bubbles"), status=2).stderr.splitlines()
    assert "components" in fluid
    assert "time.end" in time


@pytest.mark.parametrize(
    ("name", "states"), [("bubbles", 30), pytest.param("iapws", 12, marks=pytest.mark.long)]
)
def test_its_worker_conforms(name, states, pool, configs):
    fluid = configs / "python-worker" / f"{name}.yaml"
    assert "FAIL" not in mofette("conform", fluid, "--states", states, *pool(name)).stdout
