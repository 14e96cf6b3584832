"""`eos: soreide-whitson` against published data. docs/brine.md reports these errors.

The tolerances against data are regression bounds: they lie just above the model's measured errors.
They detect a change for the worse, and are not independent targets of accuracy.
"""

import numpy as np
import pytest
from iapws import IAPWS97

from harness import CONFIGS, DATA, columns, fields, mofette, overrides, run

BRINE = CONFIGS / "fluids" / "co2_brine.yaml"
M_WATER, M_CO2 = 0.01801528, 0.0440095

INJECTION = """
mesh: {box: {size: [100 m, 10 m], cells: [20, 1]}}
fluid: {eos: soreide-whitson, components: [H2O, CO2], salinity: 2 mol/kg}
rock:
  - {porosity: 0.2, permeability: 100 mD, density: 2650, heat_capacity: 900, conductivity: 2}
relative_permeability: {model: power, exponent: 2}
initial: {pressure: 15 MPa, temperature: 340 K, composition: {H2O: 1}}
wells:
  - {name: in, at: [2 m, 5 m], inject: {rate: 0.2 mol/s, temperature: 310 K, composition: {CO2: 1}}}
  - {name: out, at: [98 m, 5 m], produce: {pressure: 15 MPa}}
time: {end: 30 d, first_step: 0.1 d}
"""


def table(name):
    return columns((DATA / "brine" / f"{name}.csv").read_text())


def flash(p, second, z, salinity=0, gas="CO2", spec="pT", fluid=BRINE, **settings):
    rows = np.column_stack(np.broadcast_arrays(p, second, z))
    text = f"p,{spec[1]},z_{gas}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    if fluid == BRINE:
        settings |= {"salinity": salinity, "components": f"[H2O, {gas}]"}
    done = mofette("flash", fluid, "-", "--spec", spec, *overrides(settings), input=text)
    return columns(done.stdout)


def test_co2_solubility():
    data = table("co2_solubility")
    error = np.empty_like(data["p"])
    for salinity in set(data["salinity"]):
        rows = data["salinity"] == salinity
        got = flash(data["p"][rows], data["T"][rows], 0.2, salinity)
        error[rows] = abs(got["x_liquid_CO2"] / data["x_CO2"][rows] - 1)
    assert error[data["salinity"] == 0].max() < 0.1
    assert error[(data["salinity"] > 0) & (data["fitted"] == 0)].mean() < 0.06
    assert np.count_nonzero(error > 0.1) <= 5
    assert error.max() < 0.17


def test_methane_and_nitrogen_solubility():
    data = table("other_gases")
    for gas, salinity in set(zip(data["gas"], data["salinity"], strict=True)):
        rows = (data["gas"] == gas) & (data["salinity"] == salinity)
        got = flash(data["p"][rows], data["T"][rows], 0.2, salinity, gas)
        assert got[f"x_liquid_{gas}"] == pytest.approx(data["x"][rows], rel=0.2)


def test_water_follows_iapws():
    T, p = (a.ravel() for a in np.meshgrid(np.linspace(300, 430, 12), np.linspace(5e6, 4e7, 6)))
    water = [IAPWS97(T=t, P=pressure / 1e6) for t, pressure in zip(T, p, strict=True)]
    got = flash(p, T, 0)
    heat_capacity = (flash(p, T + 0.01, 0)["h"] - got["h"]) / 0.01 / M_WATER
    assert got["rho"] * M_WATER == pytest.approx([w.rho for w in water], rel=0.006)
    assert got["mu_liquid"] == pytest.approx([w.mu for w in water], rel=0.035)
    assert heat_capacity == pytest.approx([1e3 * w.cp for w in water], rel=0.035)


def test_water_boils_where_it_should():
    T = np.linspace(280, 620, 18)
    p = np.array([1e6 * IAPWS97(T=t, x=0).P for t in T])
    assert np.all(flash(1.01 * p, T, 0)["y_gas"] == 0)
    assert np.all(flash(0.99 * p, T, 0)["y_gas"] == 1)


def test_brine_density_and_viscosity():
    for p, T, percent, density, viscosity in zip(*table("brine").values(), strict=True):
        got = flash([p], T, 0, f"{percent} wt%")
        assert got["rho"] * M_WATER / (1 - percent / 100) == pytest.approx(density, rel=0.006)
        assert got["mu_liquid"] == pytest.approx(viscosity, rel=0.05)


def test_dissolved_co2_makes_water_heavier():
    p, T, x, density = table("carbonated_water").values()
    water = [IAPWS97(T=t, P=pressure / 1e6).rho for t, pressure in zip(T, p, strict=True)]
    mass = M_WATER * (1 - x) + M_CO2 * x
    gain = flash(p, T, x)["rho"] * mass - flash(p, T, 0)["rho"] * M_WATER
    assert gain == pytest.approx(density - water, rel=0.1)


def test_co2_density():
    T, p, density = table("co2_density").values()
    # This pins a known error: Peng-Robinson without a volume shift misses CO2's density by several
    # per cent. Tighten the bound when the model improves.
    assert flash(p, T, 1)["rho"] * M_CO2 == pytest.approx(density, rel=0.07)


def test_a_plain_fluids_interaction_leaves_the_solubility():
    T = np.linspace(300, 430, 6)
    plain = flash(2e7, T, 0.2, fluid=CONFIGS / "fluids" / "h2o_co2.yaml", eos="soreide-whitson")
    usual = flash(2e7, T, 0.2)
    assert plain["x_liquid_CO2"] == pytest.approx(usual["x_liquid_CO2"], rel=0.03)
    assert np.all(plain["x_gas_H2O"] > 1.1 * usual["x_gas_H2O"])


@pytest.mark.parametrize("salinity", [0, 6.5])
def test_ph_returns_to_pt(salinity):
    random = np.random.default_rng(1)
    p, T = 10 ** random.uniform(4, 8.3, 500), random.uniform(275, 900, 500)
    z = np.concatenate([np.zeros(50), np.ones(50), random.random(400) ** 4])
    back = flash(p, flash(p, T, z, salinity)["h"], z, salinity, spec="ph")
    assert back["T"] == pytest.approx(T, abs=1e-3)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("salinity=7", "salinity"),
        ("salinity=35 g/L", "not a unit of a molality"),
        ("salinity=40 wt%", "from 0 to 27.5 wt%"),
        ("eos=peng-robinson", "needs eos: soreide-whitson"),
        ("components=[CO2]", "needs H2O"),
    ],
)
def test_mistakes_are_named(setting, message):
    arguments = ["-", "--spec", "pT", "--set", setting]
    done = mofette("flash", BRINE, *arguments, input="p,T,z_CO2\n1e7,350,1\n", status=2)
    assert message in done.stderr


def test_injected_co2_stays_in_a_cool_plume(tmp_path):
    # This runs a simplified model: salinity is constant, so salt neither concentrates nor
    # precipitates where CO2 dries the rock. Revisit the test when salt is transported.
    (tmp_path / "case.yaml").write_text(INJECTION)
    run(tmp_path / "case.yaml", tmp_path / "out")
    end = fields(tmp_path / "out")
    plume = end["s_gas"] > 0.01
    assert plume[0]
    assert not plume[-1]
    assert end["T"][0] < 335
    held = np.sum(0.2 * end["volume"] * end["rho"] * end["z_CO2"])
    assert held == pytest.approx(0.2 * 30 * 86400, rel=1e-3)
