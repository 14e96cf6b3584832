"""A run of CO2 and brine that the release began, and was interrupted in, is finished today."""

import shutil

import numpy as np
import pytest

from harness import fields, mofette, run
from released import RECORDED, table

CASE = RECORDED / "brine.yaml"
# Absolute, in SI; the solver's tolerance is 1e-5.
BOUNDS = {"p": 20, "T": 1e-3, "s_gas": 2e-5, "z_CO2": 1e-5, "rate": 1e-6, "t": 0}


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(RECORDED / "brine", tmp_path / "out")


def assert_agree(found, name):
    expected = table(RECORDED / f"brine-{name}.csv")
    assert expected.keys() <= found.keys()
    for column in BOUNDS.keys() & expected.keys():
        np.testing.assert_allclose(found[column], expected[column], 0, BOUNDS[column], True, column)


def test_it_exports_the_same_numbers(out):
    found, expected = fields(out), table(RECORDED / "brine-interrupted.csv")
    np.testing.assert_equal({column: found[column] for column in expected}, expected)


@pytest.mark.parametrize(
    ("case", "ranks"),
    [(CASE, 1), (CASE, 2), (RECORDED / "brine" / "settings.yaml", 1)],
    ids=["one-rank", "two-ranks", "settings-in-force"],
)
def test_it_resumes_to_the_release_s_answer(case, ranks, out):
    messages = mofette("run", case, "--out", out, "--resume", "--ranks", ranks).stderr
    assert "Resuming at 10 d, after step 3" in messages
    assert "has changed" not in messages
    assert_agree(fields(out), "end")
    for name in ("wells", "observations"):
        earlier = (RECORDED / "brine" / f"{name}.csv").read_bytes()
        assert (out / f"{name}.csv").read_bytes().startswith(earlier)
        assert_agree(table(out / f"{name}.csv"), name)
    summary = run(case, out, None, "--resume")
    assert (summary["status"], summary["steps"]) == ("completed", 9)
    assert max(summary["balance"].values()) < 1e-6


def test_a_changed_fluid_is_still_refused(out):
    words = ["run", CASE, "--out", out, "--resume", "--set", "fluid.salinity=2 mol/kg"]
    assert "another fluid (fluid.salinity" in mofette(*words, status=2).stderr
