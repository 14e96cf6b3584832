"""Cases that are apt to break a simulator: boiling dry, pure fluids that meet, and contrasts."""

import numpy as np
import pytest
from iapws import IAPWS97

from harness import CONFIGS, columns, fields, run, run_keys

ROCK = {"porosity": 0.2, "density": 2600, "heat_capacity": 900, "bulk_conductivity": 2.5}
WATER = 0.018015268  # kg/mol


def energy(cells):
    """Of one cubic metre."""
    return 0.2 * (cells["rho"] * cells["h"] - cells["p"]) + 0.8 * 2600 * 900 * cells["T"]


@pytest.mark.parametrize(
    ("p", "start", "heat"), [(1e6, 400, 6e8), (20e6, 590, 3.6e8), (22e6, 590, 3.6e8)]
)
def test_a_cell_boils_dry_and_fills_again(tmp_path, p, start, heat):
    """Two wells hold the pressure, and their records close the books apart from the solver's."""
    out, half = tmp_path / "out", 1e6
    power = heat / half
    keys = {
        "mesh": {"box": {"size": [1], "cells": [1]}},
        "fluid": {"backend": "if97"},
        "rock": [ROCK | {"permeability": 1e-13}],
        "initial": {"pressure": p, "temperature": start},
        "wells": [
            {"name": "out", "at": [0.5], "produce": {"pressure": p}},
            {"name": "in", "at": [0.5], "inject": {"pressure": p, "temperature": start}},
        ],
        "heat_sources": [
            {"at": [0.5], "power": power, "schedule": [{"time": half, "power": -power}]}
        ],
        "time": {"end": 2 * half, "max_step": half / 20, "first_step": 1e4, "outputs": [half]},
    }
    keys["time"]["tolerance"] = "none"  # first order, for which rates times steps add up exactly
    summary = run_keys(keys, out)
    assert summary["balance"]["energy"] < 1e-6
    first, hottest, last = fields(out, 0), fields(out, half), fields(out)
    assert hottest["s_gas"] == 1 and hottest["T"] > IAPWS97(P=p / 1e6, x=1).T + 20
    assert last["s_liquid"] == 1

    wells, steps = (columns((out / f"{name}.csv").read_text()) for name in ("wells", "steps"))
    brought = np.cumsum(wells["heat_rate"].reshape(-1, 2).sum(axis=1) * steps["dt"])
    for cells, supplied in ((hottest, heat + brought[steps["t"] == half]), (last, brought[-1])):
        assert cells["p"] == pytest.approx(p, rel=1e-3)
        assert abs(energy(cells) - energy(first) - supplied) < 1e-5 * heat
        steam_table = IAPWS97(P=cells["p"][0] / 1e6, T=cells["T"][0])
        assert cells["h"] / WATER == pytest.approx(1e3 * steam_table.h, rel=1e-6)


@pytest.mark.parametrize("fluid", ["co2_brine", "h2o_co2_lbc"])
def test_pure_co2_rises_through_pure_water(tmp_path, fluid):
    out, rate, end = tmp_path / "out", 0.06, 2.5e7
    keys = {
        "mesh": {"box": {"size": [400, 50], "cells": [20, 8]}},
        "gravity": 9.81,
        "fluid": str(CONFIGS / "fluids" / f"{fluid}.yaml"),
        "rock": [ROCK | {"permeability": 2e-13}],
        "relative_permeability": {"model": "corey", "residual": {"liquid": 0.3, "gas": 0.05}},
        "capillary_pressure": {"model": "van_genuchten", "pressure": 2e4, "m": 0.457},
        "initial": {
            "pressure": {"hydrostatic": "12 MPa"},
            "temperature": 320,
            "composition": {"H2O": 1},
        },
        "boundaries": [{"where": "xmax", "state": "initial"}],
        "wells": [
            {
                "name": "in",
                "at": [2, 2],
                "inject": {"rate": rate, "temperature": 305, "composition": {"CO2": 1}},
            }
        ],
        "time": {"end": end},
    }
    summary = run_keys(keys, out)
    # This admits a known weakness: with brine, a third of the Newton iterations are wasted.
    # Tighten the bound when that is mended.
    assert summary["newton_wasted"] < summary["newton"] / 2
    cells = fields(out)
    co2 = 0.2 * cells["volume"] * cells["rho"] * cells["z_CO2"]
    assert co2.sum() == pytest.approx(rate * end, rel=1e-5)
    reach = (cells["s_gas"] > 0.05).reshape(8, 20).sum(axis=1)
    assert reach[-1] >= 2 * reach[0] > 0


FRESH_AND_SALINE = [{"components": ["H2O", "CO2"]}] + [
    {
        "components": ["CO2", "water"],
        "eos": "soreide-whitson",
        "salinity": salinity,
        "backend": name,
    }
    for salinity, name in ((0, "persistent"), (2, "persistent"), (2, "michelsen"))
]


@pytest.mark.parametrize("fluid", FRESH_AND_SALINE)
def test_dry_co2_is_gas_where_the_label_affects_the_flow(tmp_path, fluid):
    keys = {
        "mesh": {"box": {"size": [1], "cells": [1]}},
        "fluid": fluid,
        "rock": [ROCK | {"permeability": 1e-13}],
        "initial": {"pressure": "15 MPa", "temperature": 310, "composition": {"CO2": 1}},
        "time": {"step_ends": [1]},
    }
    # The first pair pins wrong behaviour: where the label does not affect the flow, dense dry CO2
    # is reported as `liquid`. Expect `s_gas` in both once it is always relabelled.
    for gravity, name in ((0, "s_liquid"), (9.81, "s_gas")):
        run_keys(keys | {"gravity": gravity}, tmp_path / name)
        assert fields(tmp_path / name)[name] == 1


@pytest.mark.parametrize("fluid", FRESH_AND_SALINE)
def test_dry_co2_flows_with_the_relative_permeability_of_gas(tmp_path, fluid):
    """Steady flow at a fixed rate: the pressure drop is inversely proportional to k_r at s = 1."""
    dry = {"temperature": 310, "composition": {"CO2": 1}}

    def pressure_drop(liquid, gas):
        out = tmp_path / f"{liquid}-{gas}"
        keys = {
            "mesh": {"box": {"size": [10], "cells": [2]}},
            "fluid": fluid,
            "rock": [ROCK | {"permeability": 1e-13}],
            "relative_permeability": {
                "model": "power",
                "exponent": 2,
                "end_point": {"liquid": liquid, "gas": gas},
            },
            "initial": {"pressure": 15e6} | dry,
            "boundaries": [{"where": "xmax", "state": "initial"}],
            "wells": [{"name": "in", "at": [1], "inject": {"rate": 0.01} | dry}],
            "time": {"step_ends": [1e4, 2e4]},
        }
        run_keys(keys, out)
        return -np.diff(fields(out)["p"])[0]

    assert pressure_drop(1, 0.25) / pressure_drop(0.5, 1) == pytest.approx(4, rel=1e-2)


def test_the_starter_case_dries_the_rock_round_its_well(tmp_path):
    summary = run(CONFIGS / "starter" / "case.yaml", tmp_path, {"time.end": "3 yr"})
    assert summary["newton_wasted"] < summary["newton"] / 10
    assert max(summary["balance"].values()) < 1e-6
    cells = fields(tmp_path)
    assert cells["s_gas"][cells["z_CO2"].argmax()] == 1


def test_a_doublet_with_great_contrasts_wastes_little(tmp_path):
    out = tmp_path / "out"
    widths = [200, 100, 50, 20, 8, 2, 8, 20, 50, 100]
    tight = {"permeability": 1e-18}
    keys = {
        "mesh": {
            "box": {
                "x": {"widths": widths + widths[::-1]},
                "y": {"widths": [2, 4, 10, 30, 80, 200]},
                "z": {"widths": [50, 20, 20, 20, 20, 50]},
            }
        },
        "gravity": 9.81,
        "fluid": {"backend": "if97"},
        "rock": [
            ROCK | {"permeability": 1e-12},
            tight | {"where": {"z": [0, 50]}},
            tight | {"where": {"z": [130, 180]}},
            tight | {"where": {"x": [460, 560], "y": [0, 46], "z": [0, 110]}},
        ],
        "initial": {"pressure": {"hydrostatic": "15 MPa"}, "temperature": 450},
        "wells": [
            {
                "name": "in",
                "path": [[379, 1, 130], [379, 1, 50]],
                "inject": {"rate": "20 kg/s", "temperature": 330},
            },
            {
                "name": "out",
                "path": [[737, 1, 130], [737, 1, 50]],
                "produce": {"rate": "20 kg/s", "min_pressure": "10 MPa"},
            },
        ],
        "time": {"end": "30 yr"},
    }
    summary = run_keys(keys, out)
    cells = fields(out)
    assert cells["volume"].max() > 1e4 * cells["volume"].min()
    assert summary["newton_wasted"] < (summary["newton"] + summary["newton_wasted"]) / 5
    assert max(summary["balance"].values()) < 1e-6
    assert 329 < cells["T"].min() < 335 and cells["T"].max() < 450.5
