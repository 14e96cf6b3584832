"""The `if97` backend against tables, against the iapws package, and in flow."""

import numpy as np
import pytest
from iapws import IAPWS97

from harness import CONFIGS, DATA, columns, fields, mofette, overrides, run

WATER = CONFIGS / "fluids" / "water.yaml"
COLUMN = CONFIGS / "boiling" / "column.yaml"
M = 0.018015268


def flash(p, other, spec="ph", status=0):
    rows = "".join(f"{a:.17g},{b:.17g}\n" for a, b in zip(p, other))
    return mofette("flash", WATER, "-", "--spec", spec, input=f"p,{spec[1]}\n{rows}", status=status)


def answers(p, other, spec="ph"):
    return columns(flash(p, other, spec).stdout)


def present(table, liquid, gas):
    return np.where(np.isnan(table[liquid]), table[gas], table[liquid])


def test_the_table_comes_back():
    expected = columns((DATA / "if97" / "states.csv").read_text())
    got = answers(expected["p_Pa"], expected["h_J_kg"] * M)
    np.testing.assert_allclose(got["T"], expected["T_K"], rtol=0, atol=1e-6)
    np.testing.assert_allclose(got["rho"] * M, expected["rho_kg_m3"], rtol=1e-7)
    np.testing.assert_allclose(got["s_gas"], expected["vapour_saturation"], rtol=0, atol=1e-7)
    np.testing.assert_allclose(got["mu_liquid"], expected["mu_liq_Pa_s"], rtol=1e-7)
    np.testing.assert_allclose(got["mu_gas"], expected["mu_vap_Pa_s"], rtol=1e-7)


@pytest.mark.parametrize("count", [300, pytest.param(5000, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("p_range", "T_range"),
    [((700, 1e8), (273.2, 1073)), ((16e6, 1e8), (615, 870)), ((21e6, 24e6), (640, 655))],
    ids=["bulk", "region 3", "critical"],
)
def test_random_states_agree_with_iapws(p_range, T_range, count):
    random = np.random.default_rng(97)
    p, T = np.exp(random.uniform(*np.log(p_range), count)), random.uniform(*T_range, count)
    boundary = 572.5446 + np.sqrt(np.maximum(p / 1e6 - 13.91884, 0) / 1.019297e-3)
    clear = (abs(T - 623.15) > 0.101) & (abs(T - boundary) > 0.101)
    p, T = p[clear], T[clear]
    states = [IAPWS97(P=a / 1e6, T=b) for a, b in zip(p, T)]
    h = np.array([state.h * 1e3 * M for state in states])
    for got in (answers(p, h), answers(p, T, "pT")):
        np.testing.assert_allclose(got["T"], T, rtol=0, atol=1e-6)
        np.testing.assert_allclose(got["h"], h, rtol=0, atol=1e-3)
        np.testing.assert_allclose(got["rho"] * M, [state.rho for state in states], rtol=1e-7)
        viscosity = present(got, "mu_liquid", "mu_gas")
        np.testing.assert_allclose(viscosity, [state.mu for state in states], rtol=1e-7)


@pytest.mark.parametrize("count", [100, pytest.param(1000, marks=pytest.mark.long)])
def test_random_boiling_states_agree_with_iapws(count):
    random = np.random.default_rng(4)
    p = np.append(700 * 3e4 ** random.random(count), random.uniform(16e6, 22.06e6, count))
    p = p[abs(p - 16.529e6) > 2.1e4]
    x = random.random(len(p))
    liquid, gas = ([IAPWS97(P=a / 1e6, x=end) for a in p] for end in (0, 1))

    def mixed(name):
        return (1 - x) * [getattr(s, name) for s in liquid] + x * [getattr(s, name) for s in gas]

    got = answers(p, mixed("h") * 1e3 * M)
    np.testing.assert_allclose(got["T"], mixed("T"), rtol=0, atol=1e-6)
    np.testing.assert_allclose(got["rho"] * M * mixed("v"), 1, rtol=1e-6)
    np.testing.assert_allclose(got["mu_gas"], [state.mu for state in gas], rtol=1e-6)


@pytest.mark.parametrize(
    ("spec", "p", "other", "state"),
    [
        ("pT", 1e6, 1200, "p = 1e+06 Pa, T = 1200 K"),
        ("ph", 2e8, 9000, "p = 2e+08 Pa, h = 9000 J/mol"),
        ("ph", 1e6, -500, "p = 1e+06 Pa, h = -500 J/mol"),
        ("ph", 100, 20000, "p = 100 Pa, h = 20000 J/mol"),
    ],
)
def test_a_state_out_of_range_is_named_with_the_range(spec, p, other, state):
    done = flash([p], [other], spec, status=1)
    assert list(columns(done.stdout)["status"]) == ["out_of_range"]
    assert state in done.stderr
    assert "1 to 1e+08 Pa and 273.15 to 1073.15 K" in done.stderr


def test_a_run_that_leaves_the_range_says_so(tmp_path):
    heater = {"boundaries.0": "{where: xmin, heat_flux: 1e5}", "time.min_step": "100 s"}
    done = mofette("run", COLUMN, "--out", tmp_path, *overrides(heater), status=1)
    assert "273.15 to 1073.15 K" in done.stderr
    assert "cell 0" in done.stderr


def test_the_column_holds_steam_boiling_water_and_liquid(tmp_path):
    summary = run(COLUMN, tmp_path)
    assert max(summary["balance"].values()) < 1e-6
    end = fields(tmp_path)
    assert (end["s_gas"][0], end["s_gas"][-1]) == (1, 0)
    boiling = (end["s_gas"] > 0) & (end["s_gas"] < 1)
    assert boiling.sum() > 10
    saturated = [IAPWS97(P=p / 1e6, x=0).T for p in end["p"][boiling]]
    np.testing.assert_allclose(end["T"][boiling], saturated, rtol=0, atol=1e-6)


@pytest.mark.parametrize("outlet", ["21.5 MPa", "15 MPa"])
def test_flow_passes_the_critical_point(outlet, tmp_path):
    settings = {
        "initial": "{pressure: 22.5 MPa, temperature: 640 K}",
        "boundaries.0.temperature": "800 K",
        "boundaries.1": "{where: xmax, pressure: 23 MPa, temperature: 655 K}",
        "wells.0.produce.pressure": outlet,
        "time.end": "1000 d",
        "time.max_step": "50 d",
    }
    summary = run(COLUMN, tmp_path, settings)
    assert max(summary["balance"].values()) < 1e-6
    assert summary["newton_wasted"] < summary["newton"]


def test_a_file_for_another_backend_needs_only_its_backend_changed():
    case = CONFIGS / "boiling" / "column.yaml"
    cubic = "fluid={backend: if97, eos: peng-robinson, components: [%s], viscosity: lbc}"
    plain = mofette("check", case).stdout
    assert mofette("check", case, "--set", cubic % "water").stdout == plain
    refusal = mofette("check", case, "--set", cubic % "H2O, CO2", status=2).stderr
    assert refusal == "--set: components: if97 is for pure water, so this may list H2O alone\n"
