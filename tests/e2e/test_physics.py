"""Boundaries, wells and steps, on problems whose answers are known."""

import json

import numpy as np
import pytest

from harness import columns, fields, mofette, overrides, run

COLUMN = """
mesh: {box: {size: [10 m], cells: [10]}, area: 2 m2}
fluid: {components: [H2O, CO2], viscosity: 1 cP}
rock:
  - {porosity: 0.2, permeability: 1e-13, density: 2500, heat_capacity: 900, bulk_conductivity: 3}
initial: {pressure: 10 MPa, temperature: 350 K, composition: {H2O: 1}}
time: {end: 1000 yr}
"""
OPEN_END = "{where: xmax, pressure: 10 MPa, temperature: 350 K, composition: {H2O: 1}}"
WATER = "temperature: 350 K, composition: {H2O: 1}"


@pytest.fixture
def column(tmp_path):
    """Run the column with some settings changed, and return its last fields."""
    (tmp_path / "case.yaml").write_text(COLUMN)

    def run_column(**settings):
        summary = run(tmp_path / "case.yaml", tmp_path / "out", settings)
        assert max(summary["balance"].values()) < 1e-6
        return fields(tmp_path / "out")

    return run_column


def history(tmp_path, name):
    return columns((tmp_path / "out" / f"{name}.csv").read_text())


def test_a_heat_flux_gives_a_linear_temperature(column):
    end = column(boundaries=f"[{{where: xmin, heat_flux: 6 W/m2}}, {OPEN_END}]")
    np.testing.assert_allclose(end["T"], 350 + 6 / 3 * (10 - end["cx"]), atol=1e-3)


def test_conductivity_is_weighted_by_porosity(column):
    end = column(
        boundaries=f"[{{where: xmin, heat_flux: 6 W/m2}}, {OPEN_END}]",
        **{"rock.0.bulk_conductivity": "null", "rock.0.conductivity": 2, "fluid.conductivity": 0.5},
    )
    gradient = 6 / (0.2 * 0.5 + 0.8 * 2)
    np.testing.assert_allclose(end["T"], 350 + gradient * (10 - end["cx"]), atol=1e-3)


@pytest.mark.parametrize(
    ("condition", "flux"),
    [(f"inject: {{flux: 0.01, {WATER}}}", 0.01), ("produce: {flux: 0.01}", -0.01)],
)
def test_a_fixed_flux_follows_darcys_law(column, condition, flux):
    end = column(boundaries=f"[{{where: xmin, {condition}}}, {OPEN_END}]")
    gradient = flux * 1e-3 / (1e-13 * end["rho"].mean())
    np.testing.assert_allclose(end["p"] - 1e7, gradient * (10 - end["cx"]), rtol=1e-4)


def test_a_fixed_state_floods_the_column(column):
    inlet = "{where: xmin, pressure: 10.1 MPa, temperature: 350, composition: {H2O: 0.7, CO2: 0.3}}"
    end = column(boundaries=f"[{inlet}, {OPEN_END}]")
    np.testing.assert_allclose(end["z_CO2"], 0.3, atol=1e-6)
    assert end["s_gas"].min() > 0.5


def test_wells_obey_their_index(column, tmp_path):
    wells = (
        f"[{{name: 'in, left', at: [0.5], skin: 2, inject: {{rate: 0.1, {WATER}}}}},"
        " {name: out, at: [9.5], skin: 2, produce: {pressure: 9 MPa}}]"
    )
    end = column(wells=wells)
    rows = history(tmp_path, "wells")
    assert list(rows["well"][-2:]) == ["in, left", "out"]
    np.testing.assert_allclose(rows["rate"][-2:], [0.1, -0.1], rtol=1e-5)
    height = np.sqrt(2)
    index = 2 * np.pi * 1e-13 * height / (np.log(0.2 * np.sqrt(2 / height) / 0.1) + 2)
    drive = 0.1 * 1e-3 / (index * end["rho"][[0, -1]])
    np.testing.assert_allclose(abs(rows["p"][-2:] - end["p"][[0, -1]]), drive, rtol=1e-4)
    np.testing.assert_allclose(rows["h"][-1], end["h"][-1], rtol=1e-9)


def test_a_producer_never_injects(column, tmp_path):
    end = column(wells="[{name: out, at: [5.5], produce: {pressure: 12 MPa}}]")
    assert not history(tmp_path, "wells")["rate"].any()
    np.testing.assert_allclose(end["p"], 1e7, rtol=1e-9)


def test_steps_double_and_hit_the_outputs(column, tmp_path):
    column(time="{end: 30, first_step: 1, max_step: 8, outputs: [5, 40]}")
    assert list(history(tmp_path, "steps")["t"]) == [1, 3, 5, 9, 17, 25, 30]
    assert len(list((tmp_path / "out").glob("snapshot-*.h5"))) == 3


def test_steam_displaces_cold_water_with_few_wasted_iterations(tmp_path):
    (tmp_path / "case.yaml").write_text(COLUMN)
    steam = "{rate: 1, temperature: 550, composition: {H2O: 0.999, CO2: 0.001}}"
    settings = {
        "mesh": "{box: {size: [50, 20], cells: [20, 8]}}",
        "fluid.viscosity": "lbc",
        "rock.0.permeability": 1e-12,
        "initial": "{pressure: 1 MPa, temperature: 300, composition: {H2O: 1}}",
        "wells": f"[{{name: in, at: [4, 9], inject: {steam}}},"
        " {name: out, at: [46, 9], produce: {pressure: 1 MPa}}]",
        "time.end": "200 d",
    }
    summary = run(tmp_path / "case.yaml", tmp_path / "out", settings)
    assert summary["newton_wasted"] < summary["newton"] / 2
    assert fields(tmp_path / "out")["s_gas"].max() == 1


def test_a_failed_run_names_the_cell_and_keeps_its_steps(tmp_path):
    (tmp_path / "case.yaml").write_text(COLUMN)
    drained = {"boundaries": "[{where: xmin, produce: {flux: 1}}]", "time.end": "10 d"}
    done = mofette(
        "run", tmp_path / "case.yaml", "--out", tmp_path / "out", *overrides(drained), status=1
    )
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["status"] == "failed"
    assert "cell 0 at (0.5) m" in summary["message"]
    assert summary["message"] in done.stderr
    assert history(tmp_path, "steps")["t"][-1] == summary["time"] > 0
    assert fields(tmp_path / "out")["p"][0] < 1e5  # drained, so not the first snapshot


@pytest.mark.parametrize(
    ("fluid", "specification"),
    [("{backend: if97}", "ph"), ("{components: [H2O]}", "ph"), ("{components: [H2O]}", "auto")],
)
def test_water_boils_as_it_is_drawn_down(column, tmp_path, fluid, specification):
    end = column(
        equilibration=f"{{specification: {specification}}}",
        fluid=fluid,
        mesh="{box: {size: [100 m], cells: [50]}}",
        initial="{pressure: 2 MPa, temperature: 460 K}",
        boundaries="[{where: xmin, pressure: 0.5 MPa, temperature: 460 K}]",
        time="{end: 30 d, first_step: 1 min}",
    )
    assert end["s_gas"][0] > 0.5
    assert history(tmp_path, "steps")["newton_wasted"].sum() == 0
