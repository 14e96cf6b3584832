"""Molecular diffusion in rock so tight that nothing flows, against closed forms."""

import math

import numpy as np
import pytest

from harness import fields, mofette, overrides, run_keys

D, TORTUOSITY, LENGTH, END = 2e-9, 0.5, 0.1, 2e5
WATER = {"pressure": "10 MPa", "temperature": 350, "composition": {"H2O": 1}}
SODA = {**WATER, "composition": {"H2O": "rest", "CO2": 2e-4}}


def column(**changes):
    rock = {"porosity": 0.3, "permeability": 1e-15, "density": 2600, "heat_capacity": 900}
    return {
        "mesh": {"box": {"size": [LENGTH], "cells": [100]}},
        "fluid": {"components": ["H2O", "CO2"], "viscosity": "1 cP"},
        "rock": [{**rock, "bulk_conductivity": 2, "tortuosity": TORTUOSITY}],
        "diffusivity": {"liquid": "2e-5 cm2/s"},
        "initial": WATER,
        "boundaries": [{"where": "xmin", **SODA}],
        "time": {"end": END, "max_step": END / 100},
        **changes,
    }


def solve(tmp_path, case, *arguments, name="out"):
    summary = run_keys(case, tmp_path / name, *arguments)
    assert max(summary["balance"].values()) < 1e-6
    return fields(tmp_path / name)


def erfc_profile(x, diffusivity):
    return np.array([math.erfc(at / (2 * math.sqrt(TORTUOSITY * diffusivity * END))) for at in x])


def test_dissolved_gas_follows_the_error_function(tmp_path):
    end = solve(tmp_path, column())
    assert end["z_CO2"] / 2e-4 == pytest.approx(erfc_profile(end["cx"], D), abs=3e-3)


def test_each_component_has_its_own_diffusivity(tmp_path):
    boundary = {**WATER, "where": "xmin", "composition": {"H2O": "rest", "CO2": 1e-4, "N2": 1e-6}}
    case = column(
        fluid={"components": ["H2O", "CO2", "N2"], "viscosity": "1 cP"},
        diffusivity={"liquid": {"CO2": D, "N2": D / 4}},
        boundaries=[boundary],
    )
    end = solve(tmp_path, case)
    assert end["z_CO2"] / 1e-4 == pytest.approx(erfc_profile(end["cx"], D), abs=3e-3)
    assert end["z_N2"] / 1e-6 == pytest.approx(erfc_profile(end["cx"], D / 4), abs=5e-3)


def test_multipoint_fluxes_on_two_ranks_give_the_same_profile(tmp_path):
    case = column(mesh={"box": {"size": [LENGTH, 0.01], "cells": [100, 3]}})
    case["rock"][0]["permeability"] = [[1e-15, 4e-16], [4e-16, 1e-15]]
    end = solve(tmp_path, case, "--ranks", 2)
    assert end["z_CO2"] / 2e-4 == pytest.approx(erfc_profile(end["cx"], D), abs=3e-3)


def test_nothing_diffuses_in_a_phase_that_is_absent(tmp_path):
    end = solve(tmp_path, column(diffusivity={"gas": 1e-5}))
    assert end["z_CO2"].max() < 1e-12


def test_the_flux_goes_with_the_saturation(tmp_path):
    """Water vapour leaves two cells for a dry boundary, ever more slowly as the gas goes."""
    dry = {**WATER, "where": "xmin", "composition": {"CO2": 1}}
    rates = []
    for z in (0.1, 0.01):
        case = column(
            mesh={"box": {"size": [LENGTH], "cells": [2]}},
            diffusivity={"gas": 1e-7},
            initial={**WATER, "composition": {"H2O": "rest", "CO2": z}},
            boundaries=[dry],
            time={"end": 10},
        )
        case["rock"][0]["permeability"] = 1e-26
        end = solve(tmp_path, case, name=str(z))
        start = fields(tmp_path / str(z), 0)
        lost = start["rho"] * start["z_H2O"] - end["rho"] * end["z_H2O"]
        rates.append(lost[0] / start["s_gas"][0])
    assert rates[0] > 0
    assert rates[1] == pytest.approx(rates[0], rel=0.01)


def test_gases_mix_at_a_uniform_temperature_and_conserve(tmp_path):
    """Their molar enthalpies differ by 1 kJ/mol or more, so fluxes without them would show."""
    gas = {"pressure": "1 bar", "temperature": 600}
    case = column(
        mesh={"box": {"size": [LENGTH], "cells": [20]}},
        fluid={"components": ["N2", "CO2"], "viscosity": "0.03 cP"},
        diffusivity={"gas": {"N2": 2e-5, "CO2": 1e-5}},
        initial=[
            {**gas, "composition": {"N2": 1}},
            {"where": {"x": [0, LENGTH / 2]}, "composition": {"CO2": 1}},
        ],
        boundaries=[],
        time={"end": 5000},
    )
    case["rock"][0].update(heat_capacity=0, bulk_conductivity=0)
    end, start = solve(tmp_path, case), fields(tmp_path / "out", 0)
    assert np.ptp(start["h"]) > 1000
    assert end["z_CO2"] == pytest.approx(0.5, abs=1e-3)
    assert end["T"] == pytest.approx(600, abs=0.1)
    moles = [(state["rho"] * state["z_CO2"]).sum() for state in (start, end)]
    assert moles[1] == pytest.approx(moles[0], rel=1e-6)


def test_a_resumed_run_has_the_same_bits(tmp_path):
    case = column(time={"end": END, "first_step": 100, "outputs": [END / 2]})
    whole = solve(tmp_path, case)
    solve(tmp_path, case, "--set", f"time.end={END / 2}", name="parts")
    resumed = solve(tmp_path, case, "--resume", name="parts")
    assert all(np.array_equal(whole[name], resumed[name]) for name in whole)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"diffusivity.water": 1e-9}, "diffusivity.water: unknown key"),
        ({"diffusivity.gas": "{CH4: 1e-9}"}, "diffusivity.gas.CH4: unknown key"),
        ({"diffusivity.liquid": -1e-9}, "diffusivity.liquid"),
        ({"diffusivity.liquid": "1 m/s"}, "a diffusivity"),
        ({"diffusivity": 1e-9}, "diffusivity"),
        ({"rock.0.tortuosity": 2}, "rock.0.tortuosity"),
    ],
)
def test_mistakes_are_named(tmp_path, setting, message):
    (tmp_path / "case.yaml").write_text(str(column()))
    assert message in mofette("check", tmp_path / "case.yaml", *overrides(setting), status=2).stderr
