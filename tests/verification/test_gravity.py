"""Columns at rest, and the equilibrium of capillarity and gravity."""

import numpy as np
import pytest

from harness import CONFIGS, columns, fields, mofette, run_keys

G = 9.81
ROCK = {"porosity": 0.2, "density": 2600, "heat_capacity": 900, "bulk_conductivity": 2.5}
TENSOR = (np.array([[4, 1, 1], [1, 3, -1], [1, -1, 2]]) * 1e-15).tolist()
HEAD = 1000 * G * 600
MOLAR_MASSES = 0.018015 * (1 + 0.058443), 0.04401  # with the salt of 1 mol/kg

COLUMN = """
DefineConstant[h = 100, layered = 0];
Point(1) = {0, 0, 0, h}; Point(2) = {200, 0, 0, h}; Point(3) = {200, 200, 0, h};
Point(4) = {0, 200, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
If (layered)
  Extrude {0, 0, 600} {Surface{1}; Layers{{2, 5}, {0.6, 1}}; Recombine;}
Else
  Extrude {0, 0, 600} {Surface{1};}
EndIf
"""


def rest_for_a_century(out, mesh, axis, permeability):
    """How far p and T have moved in a 600 m column with a steady geotherm and an open top."""
    summary = run_keys(
        {
            "mesh": mesh,
            "gravity": G,
            "fluid": {"backend": "if97"},
            "rock": [ROCK | {"permeability": permeability}],
            "initial": {
                "pressure": {"hydrostatic": "1 MPa"},
                "temperature": {"value": 300, "gradient": "0.2 K/m"},
            },
            "boundaries": [
                {"where": {axis: [600, 600]}, "state": "initial"},
                {"where": {axis: [0, 0]}, "temperature": "initial"},
            ],
            "time": {"end": "100 yr", "first_step": "10 d"},
        },
        out,
    )
    assert summary["steps"] <= 13 and summary["newton_wasted"] == 0
    start, end = fields(out, 0), fields(out)
    assert np.ptp(start["p"]) > 0.7 * HEAD
    return abs(end["p"] - start["p"]).max(), abs(end["T"] - start["T"]).max(), summary["cells"]


def column_of(folder, **parameters):
    (folder / "column.geo").write_text(COLUMN)
    return {"file": str(folder / "column.geo"), "parameters": parameters}


def test_a_graded_column_stays_at_rest(tmp_path):
    mesh = {"box": {"size": [600], "cells": [20], "growth": [0.9]}}
    dp, dT, _ = rest_for_a_century(tmp_path / "out", mesh, "x", 1e-12)
    assert dp < 1e-4 and dT < 1e-8


def test_layers_of_prisms_stay_at_rest_under_a_full_tensor(tmp_path):
    dp, dT, _ = rest_for_a_century(tmp_path / "out", column_of(tmp_path, layered=1), "z", TENSOR)
    assert dp < 1e-4 and dT < 1e-8


@pytest.mark.long
def test_tetrahedra_come_to_rest_as_they_shrink(tmp_path):
    moved = np.array(
        [
            rest_for_a_century(tmp_path / str(h), column_of(tmp_path, h=h), "z", TENSOR)
            for h in (100, 50, 25)
        ]
    )
    dp, dT, cells = moved.T
    for error in (dp, dT):
        assert (-3 * np.diff(np.log(error)) / np.diff(np.log(cells)) > 1.5).all()  # the order
    assert dp[-1] < 1e-5 * HEAD and dT[-1] < 1e-4
    assert dT[0] < 1e-2
    assert dp[0] < 3e-5 * HEAD  # a regression bound, just above the measured error


@pytest.mark.long
@pytest.mark.xfail(strict=True, reason="p moves by 164 Pa on this mesh, and the bound is 59 Pa")
def test_coarse_tetrahedra_stay_at_rest(tmp_path):
    dp, _, _ = rest_for_a_century(tmp_path / "out", column_of(tmp_path, h=100), "z", TENSOR)
    assert dp < 1e-5 * HEAD


def brooks_corey(p_c):
    return np.maximum(p_c / 1e4, 1) ** -2.0


def van_genuchten(p_c):
    return (1 + (np.maximum(p_c, 0) / 1e4) ** 2) ** -0.5


@pytest.mark.parametrize(
    ("curve", "saturation_at"),
    [
        ({"model": "brooks_corey", "lambda": 2}, brooks_corey),
        ({"model": "van_genuchten", "m": 0.5}, van_genuchten),
    ],
)
def test_water_and_gas_settle_on_the_capillary_curve(tmp_path, curve, saturation_at):
    """p_c grows with height by the difference in weight, from a level that the amounts fix."""
    fluid, out = CONFIGS / "fluids" / "co2_brine.yaml", tmp_path / "out"
    rock = ROCK | {"permeability": 1e-12, "capillary_pressure": curve | {"pressure": 1e4}}
    keys = {
        "mesh": {"box": {"size": [10], "cells": [40]}},
        "gravity": G,
        "fluid": str(fluid),
        "rock": [rock],
        "initial": {"pressure": "5 MPa", "temperature": 330, "saturation": {"gas": 0.5}},
        "boundaries": [{"where": {"x": [0, 10]}, "temperature": 330}],
        "time": {"end": "30 yr", "first_step": "1 h"},
    }
    summary = run_keys(keys, out)
    assert summary["newton_wasted"] < summary["newton"] / 5
    end = fields(out)
    (tmp_path / "states.csv").write_text(mofette("export", out).stdout)
    phases = columns(mofette("flash", fluid, tmp_path / "states.csv", "--spec", "ph").stdout)
    middle = 25
    density = {
        name: phases[f"rho_{name}"][middle] * np.interp(x[middle], [0, 1], MOLAR_MASSES)
        for name in ("liquid", "gas")
        for x in [phases[f"x_{name}_CO2"]]
    }
    p_c = np.geomspace(1e2, 1e6, 100000)
    anchor = np.interp(-end["s_liquid"][middle], -saturation_at(p_c), p_c)
    rise = (density["liquid"] - density["gas"]) * G * (end["cx"] - end["cx"][middle])
    assert end["s_liquid"][0] == 1 and end["s_liquid"][-1] < 0.2
    assert abs(end["s_liquid"] - saturation_at(anchor + rise)).max() < 1e-3
