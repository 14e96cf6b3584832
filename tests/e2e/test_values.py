"""Values and text files as people write them."""

import numpy as np
import pytest

from harness import CONFIGS, columns, fields, mofette, overrides, run

FLUID = CONFIGS / "fluids" / "h2o_co2.yaml"
CASE = """\
mesh: {box: {size: [30 m, 10 m], cells: [3, 1]}}
fluid: {components: [H2O, CO2], viscosity: 1 cP}
rock:
  - {porosity: 0.2, permeability: 100 mD, density: 2650, heat_capacity: 800, conductivity: 2}
initial: {pressure: 20 MPa, temperature: 80 °C, composition: {H2O: 1}}
boundaries:
  - {where: xmax, pressure: 20 MPa, temperature: 350 K, composition: {H2O: 1}}
wells:
  - name: Süd
    at: [5 m, 5 m]
    inject: {rate: 1e-3 kg/s, temperature: 300 K, composition: {CO2: 1}}
time: {end: 10 s}
"""


def moles_of_co2(mass_fraction):
    co2, water = mass_fraction / 0.0440095, (1 - mass_fraction) / 0.01801528
    return co2 / (co2 + water)


@pytest.fixture
def case(tmp_path):
    path = tmp_path / "case.yaml"
    path.write_text(CASE, encoding="utf-8")
    return path


def mistakes(case, settings=None):
    return mofette("check", case, *overrides(settings), status=2).stderr.splitlines()


def flash(text, spec="pT", status=0):
    return mofette("flash", FLUID, "-", "--spec", spec, input=text, status=status)


def test_slips_are_all_named_with_the_unit_that_was_meant(case):
    slips = {
        "porosity: 0.2": ("porosity: 20", 4, "'20 %'"),
        "100 mD": ("100", 4, "'100 mD'"),
        "2650": ("2.65", 4, "'2.65 g/cm3'"),
        "800": ("0.8", 4, "'0.8 kJ/kg/K'"),
        "20 MPa": ("20", 5, "'20 MPa' or '20 bar'"),
        "80 °C": ("80", 5, "'80 degC'"),
        "300 K": ("25", 11, "'25 degC'"),
    }
    text = CASE
    for old, (new, _, _) in slips.items():
        text = text.replace(old, new, 1)
    case.write_text(text, encoding="utf-8")
    lines = mistakes(case)
    assert len(lines) == len(slips)
    for message, (_, line, meant) in zip(lines, slips.values()):
        assert message.startswith(f"{case}:{line}: ")
        assert message.endswith(f"did you mean {meant}?")


@pytest.mark.long
def test_with_its_unit_an_odd_value_passes_and_reads_back(case):
    odd = {"fluid.viscosity": "1 Pa s", "rock.0.density": "2 kg/m3", "rock.0.permeability": "1 m2"}
    in_force = mofette("check", case, *overrides(odd)).stdout
    case.write_text(in_force, encoding="utf-8")
    assert mofette("check", case).stdout == in_force


def test_check_reports_the_mistakes_of_all_three_programs(case):
    wrong = {
        "pool.patiense": (1, "did you mean 'patience'?"),
        "fluid.viscosity": (1, "did you mean '1 cP'?"),
        "rock.0.porosity": (2.5, "at most 1"),
        "initial.composition.CO2": (0.2, "sum to 1.2"),
        "wells.0.inject.temperature": (25, "'25 degC'"),
        "time.end": ("1 kg", "unit of a time"),
    }
    lines = mistakes(case, {key: value for key, (value, _) in wrong.items()})
    assert len(lines) == len(wrong)
    for message, (_, cause) in zip(lines, wrong.values()):
        assert cause in message


def test_the_case_is_checked_against_the_fluid_s_names_unless_they_are_wrong(case):
    (line,) = mistakes(case, {"fluid.components.1": "C02"})
    assert "components.1" in line
    # Text that looks like a path does not count as one.
    lines = mistakes(case, {"fluid.eos": "'x: components: y'", "initial.composition.N2": 0})
    assert len(lines) == 2
    assert "initial.composition.N2" in lines[1]


def test_a_state_out_of_range_is_reported_beside_other_mistakes(case):
    lines = mistakes(case, {"rock.0.porosity": 0, "initial.temperature": "2500 K"})
    assert len(lines) == 2
    assert "2500 K is outside the fluid's range" in lines[1]


def test_mass_fractions_become_mole_fractions(case, tmp_path):
    (tmp_path / "w.csv").write_text("W_co2 [%]\n1\n1.5\n2\n")
    by_mass = {
        "initial.composition": "null",
        "initial.mass_fractions": f"{{h2o: rest, co2: {{file: {tmp_path}/w.csv}}}}",
        "boundaries.0.composition": "null",
        "boundaries.0.mass_fractions": "{H2O: 98 %, CO2: 2 %}",
        "wells.0.schedule": "[{time: 2, inject: {mass_fractions: {h2o: 0.25, Co2: 0.75}}},"
        " {time: 5, inject: {rate: 1 g/s}}]",
    }
    run(case, tmp_path / "out", by_mass)
    expected = moles_of_co2(np.array([0.01, 0.015, 0.02]))
    np.testing.assert_allclose(fields(tmp_path / "out", 0)["z_CO2"], expected, rtol=1e-4)
    wells = columns((tmp_path / "out" / "wells.csv").read_text(encoding="utf-8"))
    assert wells["z_CO2"][-1] == pytest.approx(moles_of_co2(0.75), rel=1e-4)


def test_a_case_in_a_code_page_with_no_break_spaces(case):
    expected = mofette("check", case).stdout
    pasted = CASE.replace("  ", "\xa0\xa0").replace(": ", ":\xa0").replace(" MPa", "\xa0MPa")
    case.write_bytes(pasted.encode("cp1252") + "# Скважина\r\n".encode("cp1251"))
    assert mofette("check", case).stdout == expected


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (b"0.2", b"0,2", 4, "write a decimal point"),
        (b"2650", b"2,650", 4, "no thousands separators"),
        (b"10 s", b"9 d, outputs: [1,5 d]", 12, "write a decimal point"),
        (b"10 m]", b"2,5 m]", 1, "write a decimal point"),
        (b"30 m", b"1,000 m", 1, "no thousands separators"),
        (b"    at", b"\tat", 10, "indent with spaces, not tabs"),
        ("Süd".encode(), "Южная".encode("cp1251"), 9, "save the file in UTF-8"),
    ],
)
def test_what_is_ambiguous_is_refused(case, old, new, line, cause):
    case.write_bytes(CASE.encode().replace(old, new, 1))
    (message,) = mistakes(case)
    assert message.startswith(f"{case}:{line}: ")
    assert cause in message


@pytest.mark.parametrize(
    "text",
    [
        "Run 7\n\n P [bar] ; T (°C) ; Z_co2 [%]\n;;\n10,5;76,85;25\n",
        "Pressure [MPa]\tTemperature\tz_CO2\n1,05\t350\t0,25\n",
        'p,t [degC],z_CO2\n"1,05 MPa","76,85",25%\n',
        "p,t,z_co2\n1.05e6,350,0.25\n",
    ],
)
def test_states_with_units_in_their_header(text):
    table = columns(flash(text).stdout)
    co2 = sum(table[f"y_{phase}"] * table[f"x_{phase}_CO2"] for phase in ["liquid", "gas"])
    np.testing.assert_allclose([table["p"], table["T"], co2], [[1.05e6], [350], [0.25]], rtol=1e-8)


@pytest.mark.long
def test_states_by_mass():
    table = columns(flash("p,h [kJ/kg],w_CO2\n2e7,-2000,0.01\n", spec="ph").stdout)
    z = moles_of_co2(0.01)
    assert table["x_liquid_CO2"][0] == pytest.approx(z, rel=1e-9)
    assert table["h"][0] == pytest.approx(-2e6 * (z * 0.0440095 + (1 - z) * 0.01801528), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ('p,T,z_CO2\n"100,000",350,0\n', "-:2: p: expected a pressure, not '100,000': write a"),
        ("p [barg],T,z_CO2\n1,350,0\n", "-:1: p: 'barg' is a gauge pressure"),
    ],
)
def test_ambiguous_states_are_refused(text, start):
    assert flash(text, status=2).stderr.startswith(start)
