"""The keys of a fluid file, through `mofette flash`."""

import numpy as np
import pytest

from harness import DATA, columns, mofette

STATES = "p,T,z_H2O,z_CO2\n2e7,350,0.9,0.1\n"


@pytest.fixture
def flash(tmp_path):
    def run(fluid, states=STATES, status=0):
        (tmp_path / "fluid.yaml").write_text(fluid)
        (tmp_path / "states.csv").write_text(states)
        arguments = [tmp_path / "fluid.yaml", tmp_path / "states.csv", "--spec", "pT"]
        done = mofette("flash", *arguments, status=status)
        return done.stderr if status else columns(done.stdout)

    return run


@pytest.mark.parametrize(("viscosity", "scale"), [("lbc", 1), ("{model: lbc, scale: 0.5}", 0.5)])
def test_lbc_viscosity_matches_its_table(flash, viscosity, scale):
    text = (DATA / "flash" / "lbc_viscosity.csv").read_text()
    expected = columns(text)
    got = flash(f"components: [H2O, CO2]\nviscosity: {viscosity}\n", text.replace("x_", "z_"))
    liquid = got["y_gas"] < 0.5
    assert got["rho"] == pytest.approx(expected["rho"], rel=1e-6)
    mu = np.where(liquid, got["mu_liquid"], got["mu_gas"])
    assert mu == pytest.approx(scale * expected["mu_0093324"], rel=1e-7)


def test_phases_have_their_own_names_and_viscosities(flash):
    got = flash(
        "components: [H2O, CO2]\nphases: [brine, plume]\nviscosity: {brine: 2 mPa s, plume: 3e-5}\n"
    )
    assert [got["mu_brine"][0], got["mu_plume"][0]] == pytest.approx([2e-3, 3e-5])


def test_names_and_maps_draw_on_the_table(flash):
    plain = flash("components: [H2O, CO2]\n")
    named = flash(
        "components: [Water, {name: co2, critical_pressure: 73.773 bar}]\n"
        "interaction: [[CO2, H2O, 0.0952]]\n",
        STATES.replace("H2O", "Water").replace("CO2", "co2"),
    )
    changed = flash("components: [H2O, {name: CO2, acentric_factor: 0.3}]\n")
    unmixed = flash("components: [H2O, CO2]\ninteraction: []\n")
    assert named["rho"] == pytest.approx(plain["rho"], rel=1e-12)
    assert abs(changed["rho"] / plain["rho"] - 1) > 1e-3
    assert unmixed["x_liquid_CO2"] > 2 * plain["x_liquid_CO2"]


# Normal boiling points, in K, from the source of the critical constants.
BOILING = {"C1": 111.67, "C2": 184.57, "H2S": 212.85, "C3": 231.04, "NH3": 239.83, "iC4": 261.40}
BOILING |= {"SO2": 263.14, "nC4": 272.66, "iC5": 300.98, "nC5": 309.21, "nC6": 341.87}
BOILING |= {"nC7": 371.55, "H2O": 373.12, "nC8": 398.79, "nC9": 423.91, "nC10": 447.27}


def test_built_in_components_boil_where_they_should(flash):
    lines = ["p,T," + ",".join(f"z_{name}" for name in BOILING)]
    for name, T in BOILING.items():
        z = ",".join(str(int(other == name)) for other in BOILING)
        lines += [f"101325,{T - 2},{z}", f"101325,{T + 2},{z}"]
    got = flash(f"components: [{', '.join(BOILING)}]\n", "\n".join(lines))
    assert got["y_gas"].tolist() == [0, 1] * len(BOILING)


BINARY = "components: [H2O, CO2]\n"


@pytest.mark.parametrize(
    ("fluid", "line", "words"),
    [
        ("components: []", 1, "expected 1 to 64 components"),
        ("components: H2O", 1, "expected a list"),
        ("components: [H2O, C02]", 1, "'C02' is not built in"),
        ("components: [H2O, water]", 1, "listed twice"),
        ("components: [H2O, {name: CO2, molar_mass: 44}]", 1, "molar_mass: must be at most"),
        ("components: [H2O, {name: CO2, heat_capacity: [-1]}]", 1, "must be positive"),
        ("components: [H2O, {name: CO2, omega: 0.2}]", 1, "omega"),
        (BINARY + "interaction: [[H2O, N2, 0.1]]", 2, "'N2' is not one of"),
        (BINARY + "interaction: [[H2O, CO2]]", 2, "two components and a number"),
        (BINARY + "interaction: [[H2O, H2O, 0.1]]", 2, "must differ"),
        (BINARY + "interaction: [[H2O, CO2, 0.1], [CO2, H2O, 0.2]]", 2, "listed twice"),
        (BINARY + "eos: srk", 2, "expected peng-robinson"),
        (BINARY + "phases: [gas, liquid]", 2, "gas must come last"),
        (BINARY + "phases: [aqueous, gas, liquid]", 2, "gas must come last"),
        (BINARY + "phases: [liquid, aqueous, gas]", 2, "aqueous phase must come first"),
        (BINARY + "phases: [a, b, c, gas]", 2, "expected two names or three"),
        (BINARY + "phases: [liquid]\nviscosity: {liquid: 1}", 2, "expected two names"),
        (BINARY + "viscosity: thick", 2, "expected a viscosity or lbc"),
        (BINARY + "viscosity: 0", 2, "must be above 0"),
        (BINARY + "conductivity: {liquid: 0.6}", 2, "gas: is missing"),
        (BINARY + "local_solver: secant", 2, "newton or npipm"),
    ],
)
def test_a_mistake_gets_one_line(flash, fluid, line, words):
    (message,) = flash(fluid + "\n", status=2).splitlines()
    assert f"fluid.yaml:{line}:" in message
    assert words in message
