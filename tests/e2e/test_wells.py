"""Wells and heat sources, on problems whose answers are known."""

import json
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mofette as package
from harness import DATA, columns, mofette, overrides
from resuming import assert_same_results

CASE = """
mesh: {box: {size: [10 m, 10 m, 10 m], cells: [1, 1, 1]}}
fluid: {backend: if97}
rock:
  - {porosity: 0.2, permeability: 1e-13, density: 2500, heat_capacity: 900, bulk_conductivity: 3}
initial: {pressure: 10 MPa, temperature: 300 K}
time: {end: 1 s, first_step: 1 s}
"""
MOLAR_MASS = 0.018015268
# IAPWS water at 10 MPa and 300 K.
DENSITY, VISCOSITY = 1000.955, 8.5298e-4
# Too large for a second's flow to change the pressure.
VAST = 1e4


class Site:
    """Runs the case with some settings changed, and holds what the last run gave."""

    def __init__(self, folder):
        self.case, self.out = folder / "case.yaml", folder / "out"
        self.case.write_text(CASE)

    def words(self, settings):
        texts = {key: json.dumps(value) for key, value in settings.items()}
        return ["run", self.case, "--out", self.out, "--workers", 1, *overrides(texts)]

    def run(self, *arguments, **settings):
        self.messages = mofette(*self.words(settings), *arguments).stderr
        results = package.load(self.out)
        self.summary, self.wells, self.steps = results.summary, results.wells, results.steps
        self.start, self.end = results.fields(0), results.fields()
        assert max(self.summary["balance"].values()) < 1e-6
        return self.wells

    def gain(self, volume):
        """kg in the pores."""
        return 0.2 * volume * MOLAR_MASS * (self.end["rho"] - self.start["rho"]).sum()


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


def box(size, cells):
    return {"box": {"size": size, "cells": cells}}


def measured_index(well):
    """Of a producer at 9 MPa in rock that stays at 10."""
    return -well["mass_rate"][0] * VISCOSITY / (DENSITY * 1e6)


def producers(**places):
    return [{"name": name, "produce": {"pressure": 9e6}, **it} for name, it in places.items()]


def test_a_path_has_peacemans_index(site):
    K, d = np.array([4e-13, 1e-13, 1e-14]), np.array([1, 2, 0.5]) * VAST

    def along(axis, length, skin=0):
        (k1, k2), (d1, d2) = np.delete(K, axis), np.delete(d, axis)
        r_e = 0.2828427 * np.sqrt((k2 / k1) ** 0.5 * d1**2 + (k1 / k2) ** 0.5 * d2**2)
        r_e /= (k2 / k1) ** 0.25 + (k1 / k2) ** 0.25
        return 2 * np.pi * np.sqrt(k1 * k2) * length / (np.log(r_e / 0.1) + skin)

    wells = producers(
        upright={"path": [[5, 5, 9 * VAST], [5, 5, 0.25 * VAST]], "skin": 2},
        on_an_edge={"path": [[VAST, 0, 0], [VAST, 0, VAST]]},
        bent={"path": [[0, 5, 5], [1.5 * VAST, 5, 5], [1.5 * VAST, 905, 5]]},
        slanting={"path": [[0, 0, 0], [2 * VAST, 2 * VAST, VAST]]},
        given={"where": {"x": [0, VAST]}, "index": "500 mD m"},
    )
    mesh = box([2 * VAST, 2 * VAST, VAST], [2, 1, 2])
    found = site.run(mesh=mesh, wells=wells, **{"rock.0.permeability": K.tolist()})
    expected = {
        "upright": along(2, 0.75 * VAST, skin=2),
        "on_an_edge": along(2, VAST),
        "bent": along(0, 1.5 * VAST) + along(1, 900),
        "slanting": np.linalg.norm([along(0, 2 * VAST), along(1, 2 * VAST), along(2, VAST)]),
        "given": 500 * 9.869233e-16,
    }
    assert {name: measured_index(found[name]) for name in found} == pytest.approx(
        expected, rel=2e-4, abs=0
    )


def test_a_well_on_the_axis_draws_down_as_thiem_says(site):
    edges = np.geomspace(0.5, 100, 61).tolist()
    found = site.run(
        mesh={"radial": {"r": {"edges": edges}}, "thickness": 20},
        boundaries=[{"where": "rmax", "pressure": 1e7, "temperature": 300}],
        wells=[{"name": "w", "at": [0], "radius": 0.2, "produce": {"rate": "0.1 kg/s"}}],
        time={"step_ends": ["100 d"]},
    )
    drawdown = 0.1 * VISCOSITY / (2 * np.pi * DENSITY * 1e-13 * 20) * np.log(100 / 0.2)
    assert_allclose(1e7 - found["w"]["p"], drawdown, rtol=2e-3)


@pytest.mark.long
def test_a_small_cell_gets_a_positive_index_and_a_note(site):
    found = site.run(mesh=box([VAST] * 3, [1] * 3), wells=producers(w={"at": [1] * 3, "skin": -20}))
    assert "note: well 'w' is wide for its cell" in site.messages
    assert_allclose(measured_index(found["w"]), 2 * np.pi * 1e-13 * VAST / 0.1, rtol=2e-4)


def test_the_head_counts_from_the_reference_elevation(site):
    """In a column at rest, each layer has the same drive if the head is right."""
    index, above = 1e-12, DENSITY * 9.81 * 30
    place = {"path": [[1, 1, 0], [1, 1, 40]], "index": index, "reference_elevation": 50}
    water = {"temperature": 300}
    wells = {
        "out": {"produce": {"pressure": 1e7 - above - 2e5}},
        "in": {"inject": {"pressure": 1e7 - above + 2e5, **water}},
        "out_at_rate": {"produce": {"rate": "0.2 kg/s"}},
        "in_at_rate": {"inject": {"rate": "0.2 kg/s", **water}},
    }
    found = site.run(
        mesh=box([VAST, VAST, 40], [1, 1, 4]),
        gravity=9.81,
        wells=[{"name": name, **place, **control} for name, control in wells.items()],
        **{"initial.pressure": {"hydrostatic": 1e7, "datum": 20}},
    )
    conductance = index * DENSITY / VISCOSITY
    for name, sign in (("out", -1), ("in", 1)):
        assert_allclose(found[name]["mass_rate"], sign * 2e5 * conductance, rtol=1e-3)
        drive = found[f"{name}_at_rate"]["p"] - (1e7 - above)
        assert_allclose(drive, sign * 0.2 / conductance, rtol=1e-3)


def test_no_cell_of_a_well_flows_backwards(site):
    """Of two cells at 9 and 11 MPa, a well at 10 MPa uses only one."""
    place = {"path": [[0], [2 * VAST]], "index": 2e-12}
    found = site.run(
        mesh={**box([2 * VAST], [2]), "area": VAST**2},
        wells=[
            {"name": "out", **place, "produce": {"pressure": 1e7}},
            {"name": "in", **place, "inject": {"pressure": 1e7, "temperature": 300}},
            {"name": "slow", **place, "produce": {"rate": "0.5 kg/s"}},
        ],
        **{"initial.pressure": {"along": "x", "points": [[0, 8e6], [2 * VAST, 12e6]]}},
    )
    rate = 1e-12 * DENSITY / VISCOSITY * 1e6
    assert_allclose([-found["out"]["mass_rate"], found["in"]["mass_rate"]], rate, rtol=1e-3)
    assert_allclose(11e6 - found["slow"]["p"], 0.5 / rate * 1e6, rtol=1e-3)


def test_a_plain_source_takes_its_mass_by_mobility_at_any_pressure(site):
    found = site.run(
        initial={"pressure": "5 MPa", "saturation": {"liquid": 0.6}},
        relative_permeability={"exponent": 1},
        wells=[{"name": "w", "at": [5, 5, 5], "index": 1e-15, "produce": {"rate": "3.6 t/h"}}],
    )["w"]
    assert found["mass_rate"] == -1
    assert_allclose(site.gain(1000), -1, rtol=1e-4)
    # Saturated water and steam at 5 MPa.
    liquid, steam = 0.6 * 777.37 / 1.0012e-4, 0.4 * 25.351 / 1.7964e-5
    fraction = steam / (liquid + steam)
    assert_allclose(found["steam_fraction"], fraction, rtol=5e-3)
    assert_allclose(-found["heat_rate"], 1154.5e3 + fraction * 1639.7e3, rtol=1e-3)
    assert "needs a pressure below 0" in site.messages
    assert 'rate: "1 kg/s"' in (site.out / "settings.yaml").read_text()


@pytest.mark.long
def test_a_mixtures_rates_of_mass_balance(site):
    fizzy = {"temperature": 350, "composition": {"H2O": 0.7, "CO2": 0.3}}
    start = {"time": 0, "inject": {"rate": "3 kg/s", "temperature": 300, "composition": {"CO2": 1}}}
    found = site.run(
        fluid={"components": ["H2O", "CO2"], "viscosity": "lbc"},
        initial={"pressure": 1e7, **fizzy},
        wells=[
            {"name": "in", "at": [5, 5, 5], "index": 1e-9, "schedule": [start]},
            {"name": "out", "at": [5, 5, 5], "produce": {"rate": "1 kg/s"}},
        ],
    )

    def molar_mass(at):
        return MOLAR_MASS + at["z_CO2"] * (0.04401 - MOLAR_MASS)

    for well, rate in ((found["in"], 3), (found["out"], -1)):
        assert_allclose(well["rate"] * molar_mass(well), rate, rtol=1e-4)
    before, after = (200 * at["rho"] * molar_mass(at) for at in (site.start, site.end))
    assert_allclose(after - before, 2, rtol=1e-3)


@pytest.mark.long
def test_wet_steam_is_injected_by_its_enthalpy(site):
    control = {"rate": "1 kg/s", "enthalpy": "2000 kJ/kg"}
    found = site.run(
        mesh=box([VAST] * 3, [1] * 3),
        wells=[{"name": "w", "at": [5, 5, 5], "index": 1e-6, "inject": control}],
    )["w"]
    assert_allclose(found["heat_rate"], 2e6, rtol=1e-12)
    assert_allclose(found["T"], 584.149, atol=0.01)
    assert_allclose(found["steam_fraction"], (2000 - 1407.87) / (2725.47 - 1407.87), rtol=1e-4)


@pytest.mark.parametrize(
    ("control", "sign"),
    [
        ({"produce": {"rate": "0.1 kg/s", "min_pressure": "8 MPa"}}, -1),
        ({"inject": {"pressure": "12 MPa", "max_rate": "0.1 kg/s", "temperature": 300}}, 1),
    ],
)
@pytest.mark.parametrize("tolerance", [3e-3, "none"])
def test_a_closed_tank_goes_from_the_rate_to_the_pressure(site, control, sign, tolerance):
    well = {"name": "w", "at": [5, 5, 5], **control}
    time = {"end": "1 d", "first_step": 200, "tolerance": tolerance}
    found = site.run(wells=[well], time=time)["w"]
    at_rate = found["control"] == 1
    assert at_rate[0]
    assert (np.diff(at_rate.astype(int)) <= 0).all()
    assert (found["mass_rate"][at_rate] == sign * 0.1).all()
    assert (sign * (found["p"][at_rate] - 1e7) < 2e6).all()
    assert (found["p"][~at_rate] == 1e7 + sign * 2e6).all()
    assert (abs(found["mass_rate"][~at_rate]) < 0.1).all()
    assert_allclose(site.end["p"], 1e7 + sign * 2e6, rtol=1e-6)
    if tolerance == "none":  # or else steps are repeated to find the corner
        assert site.summary["newton_wasted"] == 0


def test_a_well_shuts_says_so_and_reopens(site):
    """Heat raises the tank's pressure past the well's, and cold lowers it again."""
    powers = [{"time": 1000, "power": "-2 MW"}, {"time": 1500, "power": "8 MW"}]
    found = site.run(
        wells=[{"name": "w", "at": [5, 5, 5], "produce": {"pressure": "9.9 MPa"}}],
        heat_sources=[{"at": [5, 5, 5], "power": "2 MW", "schedule": powers}],
        time={"step_ends": [1000, 1500, 2000]},
    )["w"]
    assert found["control"].tolist() == [2, 0, 2]
    assert np.sign(found["rate"]).tolist() == [-1, 0, -1]
    assert "note: at t = 1500 s, well 'w' is shut" in site.messages
    assert "note: at t = 2000 s, well 'w' has reopened" in site.messages


def test_heat_is_shared_by_volume(site):
    source = {"where": {"x": [0, 10]}, "schedule": [{"time": 0.3, "power": "10 MW"}]}
    site.run(mesh={"box": {"x": {"edges": [0, 2, 10]}}, "area": 100}, heat_sources=[source])

    def energy(at):
        return 0.2 * (at["rho"] * at["h"] - at["p"]) + 0.8 * 2500 * 900 * at["T"]

    assert_allclose(energy(site.end) - energy(site.start), 0.7 * 1e7 / 1000, rtol=1e-4)


@pytest.mark.long
def test_boundaries_take_fluxes_of_mass(site):
    site.run(
        boundaries=[
            {"where": "xmin", "inject": {"flux": "0.03 kg/m2/s", "enthalpy": "500 kJ/kg"}},
            {"where": "xmax", "produce": {"flux": "0.01 kg/m2/s"}},
        ]
    )
    assert_allclose(site.gain(1000), 2, rtol=1e-4)


SCHEDULED = {
    "mesh": box([30, 30], [2, 3]) | {"thickness": 100},
    "gravity": 9.81,
    "wells": [
        {
            "name": "w",
            "path": [[1, 29], [29, 1]],
            "schedule": [
                {"time": 10, "produce": {"rate": "2 kg/s", "min_pressure": "1 MPa"}},
                {"time": 25, "shut": True},
                {"time": 40, "inject": {"rate": "3 kg/s", "temperature": 350}},
                {"time": 55, "inject": {"enthalpy": "100 kJ/kg"}},
                {"time": 70, "produce": {"min_pressure": "none"}},
                {"time": 85, "shut": True},
                {"time": 90, "shut": False},
            ],
        }
    ],
    "time": {"end": 100, "first_step": 8, "outputs": [30, 40, 60]},
}


def test_a_schedule_is_hit_exactly_and_resumes_to_the_same_bits(site, tmp_path):
    found = site.run(**SCHEDULED)["w"]
    starts, rates = [0, 10, 25, 40, 55, 70, 85, 90], np.array([0, -2, 0, 3, 3, -2, 0, -2])
    assert set(starts[1:]) <= set(found["t"])
    period = np.searchsorted(starts, found["t"]) - 1
    assert found["mass_rate"].tolist() == rates[period].tolist()
    assert (found["T"][period == 3] == 350).all()
    assert_allclose(found["heat_rate"][period == 4], 3e5)
    assert_allclose(site.gain(15 * 10 * 100), rates @ np.diff([*starts, 100]), rtol=1e-3)
    assert "note" not in site.messages

    whole = site.out.rename(tmp_path / "whole")
    for end in (30, 40, 60, 100):
        site.run("--resume", **SCHEDULED, **{"time.end": end})
    assert_same_results(site.out, whole)

    mofette("run", whole / "settings.yaml", "--out", tmp_path / "again", "--workers", 1)
    assert (tmp_path / "again" / "wells.csv").read_bytes() == (whole / "wells.csv").read_bytes()


@pytest.mark.long
def test_a_script_holds_until_the_schedules_next_entry(site):
    well = {"name": "w", "at": [5, 5, 5], "produce": {"rate": "1 kg/s", "min_pressure": 1e6}}
    well["schedule"] = [{"time": 5, "produce": {"rate": "0.5 kg/s"}}]
    orders = {1: {"mass_rate": 2, "pressure": 2e6}, 2: {"shut": True}, 3: {"shut": False}}
    seen = []

    def on_step(step):
        seen.append(step.wells["w"].mass_rate)
        return {"w": package.Control(**orders[step.time])} if step.time in orders else None

    def go(end, **options):
        time = {"step_ends": list(range(1, end + 1))}
        settings = {"wells": [well], "time": time}
        package.run(site.case, settings, out=site.out, on_step=on_step, workers=1, **options)

    go(2)
    go(6, resume=True)
    assert seen == [-1, -2, 0, -2, -2, -0.5]
    logged = columns((site.out / "iterations.csv").read_text())["wells"]
    assert {"w": {"mass_rate": 2, "pressure": 2e6, "shut": True}} in map(
        json.loads, logged[logged != ""]
    )


@pytest.mark.long
def test_a_file_of_the_first_release_keeps_its_columns(tmp_path):
    out = shutil.copytree(DATA / "formats" / "1", tmp_path / "out")
    before = (out / "wells.csv").read_text()
    done = mofette("run", DATA / "formats" / "case.yaml", "--out", out, "--resume")
    after = (out / "wells.csv").read_text()
    assert "note" not in done.stderr
    assert after.startswith(before)
    assert len(after) > len(before)
    assert len({line.count(",") for line in after.splitlines()}) == 1


def test_mistakes_are_named(site):
    at, draw = {"at": [5, 5, 5]}, {"produce": {"rate": 1}}
    mistakes = [
        ({**at, "path": [[0, 0, 0], [1, 1, 1]], **draw}, ": give only one of at, path and where"),
        ({"path": [[20, 0, 0], [30, 0, 0]], **draw}, ".path: passes through no cell"),
        ({"path": [1, 2, 3], **draw}, ".path: expected two or more points"),
        ({"path": [[1, 2, 3], [1, 2]], **draw}, ".path.1: expected 3 coordinates"),
        ({**at, **draw, "index": -1}, ".index: must be above 0"),
        ({**at, "produce": {}}, ".produce: expected a rate or a pressure"),
        ({**at, "produce": {"rate": 1, "pressure": 1e6}}, ".produce: give rate or pressure"),
        ({**at, "produce": {"rate": "-1 kg/s"}}, ".produce.rate: must"),
        ({**at, "produce": {"rate": 1, "max_rate": 2}}, ".produce.max_rate: limits a well"),
        ({**at, "produce": {"rate": 1, "max_pressure": 1e6}}, ".produce.max_pressure: unknown"),
        ({**at, "inject": {"rate": 1}}, ".inject.temperature: is missing"),
        ({**at, "schedule": [{"time": 1}]}, ".schedule.0: expected inject, produce or shut"),
        ({**at, "schedule": [{"time": 1, "shut": False}]}, ".schedule.0.shut: the well has"),
        ({**at, "schedule": [{"time": 2, **draw}] * 2}, ".schedule.1.time: must be later"),
    ]
    wells = [{"name": f"w{k}", **well} for k, (well, _) in enumerate(mistakes)]
    settings = {"wells": wells, "heat_sources": [{"power": 1}], "time": {"step_ends": [3]}}
    messages = mofette(*site.words(settings), status=2).stderr
    for k, (_, cause) in enumerate(mistakes):
        assert f"wells.{k}{cause}" in messages
    assert "heat_sources.0: expected either at or where" in messages
    assert "time.step_ends: must include each time" in messages
