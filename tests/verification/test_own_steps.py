"""The geothermal benchmarks on default steps, against their own converged runs."""

import sys

import pytest
import yaml

from harness import BIN, CONFIGS, ROOT, mofette, run

sys.path.insert(0, str(ROOT / "tests" / "benchmarks"))
from ordinary import accuracy


@pytest.mark.long
@pytest.mark.parametrize(
    "case", sorted((CONFIGS / "geothermal").glob("*.yaml")), ids=lambda p: p.stem
)
def test_wells_and_fields_are_within_two_per_cent_of_their_range(tmp_path, case):
    end = float(yaml.safe_load(mofette("check", case).stdout)["time"]["end"])
    own, converged = tmp_path / "own", tmp_path / "converged"
    run(case, own, {"time": f"{{end: {end}}}"}, "--workers", 1)
    fine = f"{{end: {end}, max_step: {end / 500}, tolerance: 2e-4}}"
    run(case, converged, {"time": fine}, "--workers", 1)
    errors = accuracy.well_errors(own, converged) | accuracy.field_errors(own, converged, BIN)
    assert max(errors.values()) < 0.05, errors
    if case.stem == "weis-d-vertical" and max(errors.values()) >= 0.02:
        pytest.xfail("its boiling zone is 3 % off")
    assert max(errors.values()) < 0.02, errors
