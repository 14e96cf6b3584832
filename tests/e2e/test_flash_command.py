"""How `mofette flash` reads and writes tables."""

import numpy as np
import pytest

from harness import CONFIGS, columns, mofette

FLUID = CONFIGS / "fluids" / "h2o_co2.yaml"
STATES = "p,T,z_H2O,z_CO2\n2e7,450,0.995,0.005\n1e6,400,0.75,0.25\n1e5,700,0.5,0.5\n"


def flash(text, *arguments, spec="pT", fluid=FLUID, status=0):
    return mofette("flash", fluid, "-", "--spec", spec, *arguments, input=text, status=status)


def test_the_columns_agree_with_each_other():
    table = columns(flash(STATES).stdout)
    assert list(table)[:7] == ["p", "T", "h", "rho", "n_phases", "iterations", "status"]
    assert list(table["n_phases"]) == [1, 2, 1]

    def mixed(weight, name):
        phases = ["liquid", "gas"]
        return np.nansum([table[f"{weight}_{j}"] * table[name.format(j)] for j in phases], axis=0)

    np.testing.assert_allclose(mixed("s", "rho_{}"), table["rho"], rtol=1e-14)
    np.testing.assert_allclose(mixed("y", "h_{}"), table["h"], rtol=1e-9)
    np.testing.assert_allclose(mixed("y", "x_{}_CO2"), [0.005, 0.25, 0.5], rtol=1e-9)
    assert table["y_gas"][0] == table["s_gas"][0] == 0
    assert all(np.isnan(table[name][0]) for name in ["rho_gas", "h_gas", "mu_gas", "x_gas_H2O"])


def test_ph_undoes_pt():
    h = columns(flash(STATES).stdout)["h"][1]
    table = columns(flash(f"p,h,T,z_CO2\n1e6,{h:.17g},ignored,0.25\n", spec="ph").stdout)
    assert table["T"][0] == pytest.approx(400, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "z_CO2,note,T,p\n0.005,a,450,2e7\n0.25,b,400,1e6\n0.5,c,700,1e5\n",
        STATES.replace(",", ";").replace(".", ","),
        STATES.upper().replace("2E7", "20 MPa").replace("1E5", "1 bar"),
        "\ufeffMy states\r\n\r\n" + STATES.replace(",", "\t").replace("\n", "\r\n"),
    ],
    ids=["remainder", "decimal commas", "units", "spreadsheet"],
)
def test_other_spellings_give_the_same_table(text):
    assert flash(text).stdout == flash(STATES).stdout


def test_a_bad_row_does_not_spoil_the_others():
    bad = ["-1,400,1,0", "1e6,0,1,0", "1e6,,1,0", "nan,400,1,0", "1e6,400,0.7,0.2", "1e6,400,2,-1"]
    bad += ["1e6,1e6,1,0"]
    done = flash(STATES + "\n".join([*bad, "1e6,400,0.7500005,0.25"]), status=1)
    assert done.stdout.startswith(flash(STATES).stdout)
    table = columns(done.stdout)
    assert list(table["status"] == "ok") == [True] * 3 + [False] * len(bad) + [True]
    assert np.isnan(table["rho"][3:-1]).all() and np.isnan(table["y_gas"][3:-1]).all()
    assert done.stderr == "-:5: p is not a positive number (no answer for 7 of 11 rows)\n"


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (STATES + "1e6,warm,1,0\n", "-:5: T: "),
        ("p,t,h,z_CO2\n", "-:1: no column 'T'"),
        ("p,T\n1e6,400\n", "-:1: no column 'z_H2O' or 'z_CO2'"),
        ("p,T,T,z_CO2\n", "-:1: two columns are called 'T'"),
        ("p;T;z_CO2\n100.000;400,5;0\n", "-:2: T: '400,5': the file mixes"),
    ],
)
def test_a_bad_table_gets_one_line(text, start):
    done = flash(text, status=2)
    assert done.stderr.startswith(start)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


def test_a_table_without_rows_gets_its_header():
    assert flash("p,T,z_CO2\n").stdout == flash(STATES).stdout.splitlines(keepends=True)[0]


def test_overrides_are_inside_the_fluid():
    pure = ["--set", "components=[H2O]", "--set", "interaction=null", "--set", "viscosity=0.002"]
    table = columns(flash("p,T\n1e6,300\n", *pure).stdout)
    assert (table["mu_liquid"][0], table["x_liquid_H2O"][0]) == (0.002, 1)


def test_a_case_lends_its_fluid():
    assert flash(STATES, fluid=CONFIGS / "cold-co2" / "h4.yaml").stdout == flash(STATES).stdout
