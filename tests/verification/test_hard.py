"""The hard cases finish on default settings, and waste few of their iterations."""

import pytest

from harness import DATA, run

QUICK = ["salt-shut-in", "name-leak", "jump-supercritical", "capillary-cut-off", "boiling-front"]
# Its steam zone oscillates, and about 40 % of its iterations are wasted.
OSCILLATING = "natural-state-3d"
CASES = [
    pytest.param(path, id=path.stem, marks=[] if path.stem in QUICK else [pytest.mark.long])
    for path in sorted((DATA / "hard").glob("*.yaml"))
]


@pytest.mark.parametrize("case", CASES)
def test_it_finishes(tmp_path, case):
    summary = run(case, tmp_path, None, "--workers", 1, "--threads", 1)
    assert max(summary["balance"].values()) < 1e-6
    wasted = summary["newton_wasted"] / (summary["newton"] + summary["newton_wasted"])
    assert wasted <= (0.5 if case.stem == OSCILLATING else 0.3)
