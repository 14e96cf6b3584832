"""The choice of steps: targets, growth and regular outputs."""

import numpy as np
import pytest

from harness import columns
from resuming import assert_same_results, simulate, summary

DAY = 86400
WATCHED = {
    "pressure": ["p"],
    "temperature": ["T"],
    "saturation": ["s_liquid", "s_gas"],
    "composition": ["z_H2O", "z_CO2"],
}
CELLS = 6
# A row of cells with a point in each, which the injector floods with cold water and gas.
ROW = {
    "mesh": f"{{box: {{size: [100 m, 20 m], cells: [{CELLS}, 1]}}}}",
    "boundaries": "[]",
    "observations": [{"name": f"c{k}", "at": [100 * (k + 0.5) / CELLS, 10]} for k in range(CELLS)],
    "time": "{end: 100 d, first_step: 20 d}",
}


def table(out, name):
    return columns((out / f"{name}.csv").read_text())


def changes(out, kind):
    """The largest of any cell, in each step."""
    observed = table(out, "observations")
    histories = np.hstack([observed[name].reshape(-1, CELLS) for name in WATCHED[kind]])
    return abs(np.diff(histories, axis=0)).max(axis=1)


@pytest.mark.parametrize(
    ("kind", "target"), [("temperature", 2), ("saturation", 0.01), ("composition", 0.004)]
)
def test_steps_meet_a_target_and_one_that_overshoots_is_repeated(tmp_path, kind, target):
    simulate(tmp_path, ROW | {f"time.targets.{kind}": target, "time.tolerance": "none"})
    ratio, steps = changes(tmp_path, kind) / target, table(tmp_path, "steps")
    assert ratio.max() <= 2
    assert 0.7 < np.median(ratio) <= 1
    assert steps["dt"][0] < 10 * DAY
    assert steps["steps_wasted"][0] > 0 and steps["newton_wasted"][0] > 0
    assert max(summary(tmp_path)["balance"].values()) < 1e-6


def test_a_jump_is_crossed_after_three_repeats(tmp_path):
    simulate(tmp_path, ROW | {"time.targets.pressure": "20 kPa", "time.end": "20 d"})
    ratio, steps = changes(tmp_path, "pressure") / 2e4, table(tmp_path, "steps")
    assert ratio[0] > 10
    assert (steps["steps_wasted"][0], steps["dt"][0]) == (3, pytest.approx(0.02 * DAY))
    assert ratio[1:].max() <= 2


@pytest.mark.long
def test_targets_respect_the_shortest_step(tmp_path):
    simulate(tmp_path, ROW | {"time.targets.temperature": "1e-9 K", "time.min_step": "10 d"})
    assert list(table(tmp_path, "steps")["dt"]) == [10 * DAY] * 10


def test_the_error_falls_with_the_target(tmp_path):
    def last_temperatures(name, settings):
        simulate(tmp_path / name, ROW | settings)
        return table(tmp_path / name, "observations")["T"][-CELLS:]

    exact = last_temperatures("fine", {"time.max_step": "0.25 d"})
    errors = [
        abs(last_temperatures(str(target), {"time.targets.temperature": target}) - exact).max()
        for target in (8, 4, 2)
    ]
    assert errors[0] > 1.7 * errors[1] > 1.7**2 * errors[2] > 0


@pytest.mark.long
def test_targets_leave_no_sliver_and_resume_to_the_same_bits(tmp_path):
    settings = ROW | {"time.targets.temperature": "2 K", "time.output_interval": "25 d"}
    settings["time.tolerance"] = "none"
    simulate(tmp_path / "whole", settings)
    dt = table(tmp_path / "whole", "steps")["dt"]
    assert (dt[1:] / dt[:-1]).min() >= 0.5
    simulate(tmp_path / "parts", settings | {"time.end": "50 d"})
    simulate(tmp_path / "parts", settings, "--resume")
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


def test_steps_grow_by_the_given_factor(tmp_path):
    simulate(
        tmp_path, ROW | {"time": "{end: 13.1875 d, first_step: 1 d, growth: 1.5, tolerance: none}"}
    )
    assert list(table(tmp_path, "steps")["dt"] / DAY) == [1, 1.5, 2.25, 3.375, 5.0625]


def test_regular_outputs_merge_with_listed_ones(tmp_path):
    time = "{end: 0.5 d, first_step: 1 d, output_interval: 0.1 d, outputs: [0, 1 h, 7.2 h, 9 d]}"
    simulate(tmp_path, ROW | {"time": time, "time.tolerance": "none"})
    assert table(tmp_path, "steps")["t"] / 3600 == pytest.approx([1, 2.4, 4.8, 7.2, 9.6, 12])
    assert len(list(tmp_path.glob("snapshot-*.h5"))) == 7


@pytest.mark.parametrize(
    ("time", "complaints"),
    [
        (
            "{end: 1 yr, growth: 0.5, output_interval: 1, targets: {saturation: 5, presure: 1}}",
            ["growth: ", "gives 3.16e+07 snapshots", "saturation: ", "did you mean 'pressure'"],
        ),
        (
            "{step_ends: [1, 3], output_interval: 1, targets: {temperature: 1}}",
            ["2 s is not one of step_ends", "cannot go with step_ends"],
        ),
    ],
)
def test_bad_settings_are_refused(tmp_path, time, complaints):
    said = simulate(tmp_path, {"time": time}, status=2).stderr
    assert [complaint for complaint in complaints if complaint not in said] == []
