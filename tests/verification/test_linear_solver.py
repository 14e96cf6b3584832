"""The preconditioner: the direct solver's answer, in few iterations on any mesh and any threads."""

import os

import numpy as np
import pytest

from harness import CONFIGS, fields, mofette, overrides, run

COLD = CONFIGS / "cold-co2"
FREE = {"time.tolerance": "none"}  # the longest steps, which are the hardest to solve


def test_cpr_gives_the_direct_solvers_fields(tmp_path):
    settings = {"time.end": "20 d", "solver.tolerance": 1e-9, "time.max_step": "2 d"}
    for name in ("cpr", "direct"):
        run(COLD / "h4.yaml", tmp_path / name, settings | {"solver.linear": name})
    ours, exact = fields(tmp_path / "cpr"), fields(tmp_path / "direct")
    for name in ("p", "T", "z_CO2"):
        assert abs(ours[name] - exact[name]).max() < 1e-6 * np.ptp(exact[name])


@pytest.mark.long
def test_iterations_hardly_grow_with_the_mesh(tmp_path):
    """The finest has 16 times the cells, and a dry layer beside boiling ones."""
    coarse, fine = (run(COLD / f"{mesh}.yaml", tmp_path / mesh, FREE) for mesh in ("h2", "h0.5"))
    assert fine["newton_wasted"] == 0
    assert fine["linear_iterations"] / fine["newton"] < 10
    assert coarse["linear_iterations"] / coarse["newton"] < 10


def test_threads_do_not_change_a_bit(tmp_path):
    """The mesh is large enough for the smoother to have two parts."""
    for threads in ("1", "3"):
        options = ["--out", tmp_path / threads, *overrides({"time.end": "0.5 d"})]
        mofette("run", COLD / "h0.5.yaml", *options, env=os.environ | {"OMP_NUM_THREADS": threads})
    one, three = fields(tmp_path / "1"), fields(tmp_path / "3")
    assert all((one[name] == three[name]).all() for name in one)


def test_convection_over_huge_steps_reaches_its_natural_state(tmp_path):
    """Buoyancy ties heat to the flow, which a multigrid for pressure alone does not see."""
    summary = run(CONFIGS / "boiling-reservoir" / "natural.yaml", tmp_path, FREE)
    assert summary["steps"] + summary["steps_wasted"] < 60
    assert summary["linear_iterations"] < 15 * (summary["newton"] + summary["newton_wasted"])
