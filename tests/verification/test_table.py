"""The `table` backend against the backends that it interpolates."""

import numpy as np
import pytest

from harness import CONFIGS, DATA, fields, mofette, overrides, run

COLD_CO2 = DATA / "cold-co2" / "h4-fixed-steps.yaml"
BOUNDS = {"T": 0.05, "p": 2e3, "z_CO2": 1e-4, "s_gas": 2e-3}
TABLE = {"fluid.backend": "table"}


def grid(scale):
    """The default grid, with every spacing times `scale`."""
    return TABLE | {
        "fluid.table.p.ratio": 1 + 0.01 * scale,
        "fluid.table.h.spacing": 50 * scale,
        "fluid.table.z.spacing": 5e-4 * scale,
    }


def last_fields(case, out, settings, *arguments):
    assert max(run(case, out, settings, *arguments)["balance"].values()) < 1e-6
    return fields(out)


def test_cold_co2_converges_as_the_grid_is_refined(tmp_path):
    exact = last_fields(COLD_CO2, tmp_path / "exact", {})
    errors = []
    for number, settings in enumerate([grid(16), TABLE, grid(1 / 16)]):
        got = last_fields(COLD_CO2, tmp_path / str(number), settings)
        errors.append([abs(got[name] - exact[name]).max() / BOUNDS[name] for name in BOUNDS])
    coarse, default, fine = np.array(errors)
    assert (default < coarse / 8).all() and (fine < default / 8).all()
    assert default.max() < 0.1


def test_memory_and_workers_change_no_bit(tmp_path):
    alone = last_fields(COLD_CO2, tmp_path / "alone", TABLE, "--workers", 1, "--threads", 1)
    cramped = TABLE | {"fluid.table.memory": "5 kB"}
    shared = last_fields(COLD_CO2, tmp_path / "shared", cramped, "--workers", 3, "--threads", 2)
    for name in alone:
        np.testing.assert_array_equal(shared[name], alone[name])


def test_a_boiling_front_converges_too(tmp_path):
    case, steps = CONFIGS / "boiling" / "column.yaml", {"time": "{step_ends: [1 d, 3 d, 10 d]}"}
    exact = last_fields(case, tmp_path / "exact", steps)
    water = steps | {"fluid.table.backend": "if97"}
    default = last_fields(case, tmp_path / "default", water | TABLE)
    fine = last_fields(case, tmp_path / "fine", water | grid(1 / 16))
    for name in ["T", "p", "s_gas"]:
        error = abs(fine[name] - exact[name]).max()
        assert error < min(abs(default[name] - exact[name]).max() / 8, BOUNDS[name]), name


def flash(table, status):
    settings = overrides({"backend": "table", "table": table})
    fluid, states = CONFIGS / "fluids" / "h2o_co2_n2.yaml", "p,T,z_CO2,z_N2\n3e6,400,0.1,0.1\n"
    return mofette("flash", fluid, "-", "--spec", "pT", *settings, input=states, status=status)


def test_points_and_range_are_another_way_to_give_the_spacing():
    by_points = flash("{p: {range: [1 MPa, 5 MPa], points: 4}, z: {points: 9}}", 0)
    by_spacing = flash(
        f"{{p: {{range: [1e6, 5e6], spacing: {4e6 / 3}}}, z: {{spacing: 0.125}}}}", 0
    )
    assert by_points.stdout == by_spacing.stdout != flash("{}", 0).stdout


def test_a_state_off_the_grid_is_out_of_range():
    assert "100000 to 2e+06 Pa" in flash("{p: {range: [1 bar, 2 MPa]}}", 1).stderr
    assert "out_of_range" in flash("{z: {range: [0, 0.15]}}", 1).stderr


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("{backend: table}", "table.backend: a table cannot hold another table"),
        ("{backend: steam, h: {spacing: 5}}", "if97"),
        ("{h: {spacing: 5, points: 9}}", "table.h: give only one of"),
        ("{h: {points: 9}}", "table.h.points: needs a 'range'"),
        ("{h: {spacing: 1e-9}}", "table.h: too fine"),
        ("{p: {range: [2 MPa, 1 MPa]}}", "table.p.range: expected two numbers"),
        ("{z: {range: [0.1, 1]}}", "table.z.range: must start at 0"),
        ("{z: {spcing: 0.1}}", "did you mean 'spacing'"),
        ("{memory: 1 kg}", "table.memory: "),
        ("7", "table: "),
    ],
)
def test_bad_settings_get_one_line(table, cause):
    message = flash(table, 2).stderr
    assert cause in message
    assert message.count("\n") == 1


@pytest.mark.parametrize(
    ("fluid", "inner"), [("h2o_co2_n2", "persistent"), ("h2o_co2", "michelsen"), ("water", "if97")]
)
def test_a_table_conforms(fluid, inner):
    settings = overrides({"backend": "table", "table.backend": inner})
    mofette("conform", CONFIGS / "fluids" / f"{fluid}.yaml", *settings, "--workers=1")
