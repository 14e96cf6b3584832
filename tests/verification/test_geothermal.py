"""The geothermal benchmarks against their references. docs/verification.md reports the errors."""

import pytest

from geothermal import NAMES, compare

QUICK = ("mis-2a", "mis-2b", "mis-2c", "mis-4", "weis-d-vertical")

# What lies outside the tolerance because AUTOUGH2 has other viscosities than IAPWS 2008.
MISSES = {
    "mis-2c": {(place, quantity) for place in ("r0.5m", "r1m", "end") for quantity in ("p", "T")}
    | {("well", "h"), ("end", "s_gas")},
    "mis-4": {("well", "h"), ("depth1950m", "s_gas")},
    "mis-5a": {("production", "s_gas")},
}


def cases(names, quick):
    return [pytest.param(name, marks=() if name in quick else pytest.mark.long) for name in names]


@pytest.mark.parametrize("name", cases(NAMES, QUICK))
def test_a_case_meets_its_tolerances_but_for_the_known_misses(name, tmp_path):
    comparison = compare(name, tmp_path)
    missed = {(check.what, check.quantity) for check in comparison.misses}
    # This pins results that miss their reference. If one of them comes within its tolerance, the
    # test fails: then take it out of MISSES.
    assert missed == MISSES.get(name, set()), comparison.misses
    assert max(comparison.summary["balance"].values()) < 1e-6
    assert comparison.summary["newton_wasted"] <= comparison.summary["newton"] / 5


@pytest.mark.parametrize("name", cases([n for n in NAMES if n.startswith("mis")], ["mis-2c"]))
def test_with_the_references_viscosities_nothing_misses(name, tmp_path):
    assert compare(name, tmp_path, old_viscosities=True).misses == []
