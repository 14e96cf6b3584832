"""The orchestrator's choices reach the workers, and the pool's shape changes no bit."""

import re

import pytest

from harness import CONFIGS, mofette, overrides, run

CASE = CONFIGS / "cold-co2" / "h4.yaml"
SHORT = {"time.end": "4 d"}


def outcome(case, out, settings, *arguments):
    """All of a run that must not depend on how it was computed."""
    summary = run(case, out, settings, *arguments)
    del summary["seconds"]
    return summary, mofette("export", out).stdout, (out / "wells.csv").read_text()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return outcome(CASE, tmp_path_factory.mktemp("plain"), SHORT, "--workers", 1)


@pytest.mark.parametrize(
    ("workers", "threads", "batch_size"), [(3, 1, 0), (1, 2, 0), (2, 2, 37), (2, 1, 5), (1, 1, 999)]
)
def test_identical_bits_from_any_pool(plain, tmp_path, workers, threads, batch_size):
    settings = {**SHORT, "pool.batch_size": batch_size}
    assert outcome(CASE, tmp_path, settings, "--workers", workers, "--threads", threads) == plain


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_the_settings_in_force_rerun_to_the_same_bits(tmp_path, preset):
    first, second = tmp_path / "first", tmp_path / "second"
    expected = outcome(CASE, first, {**SHORT, "solver.preset": preset})
    assert outcome(first / "settings.yaml", second, {}) == expected
    assert (second / "settings.yaml").read_text() == (first / "settings.yaml").read_text()


@pytest.mark.parametrize(("key", "value"), [("stride", 4), ("tolerance", 1e-3)])
def test_equilibrating_less_takes_fewer_local_iterations(plain, tmp_path, key, value):
    summary = run(CASE, tmp_path, {**SHORT, f"equilibration.{key}": value})
    assert 0 < summary["flash_iterations"] < plain[0]["flash_iterations"]


@pytest.mark.parametrize(("key", "value"), [("specification", "pT"), ("method", "paper")])
def test_another_local_problem_or_solver_changes_the_count(plain, tmp_path, key, value):
    summary = run(CASE, tmp_path, {**SHORT, f"equilibration.{key}": value})
    # This pins an accident: nothing requires the counts to differ. It shows only that the setting
    # reaches the workers, so replace it if a change makes them equal.
    assert summary["flash_iterations"] != plain[0]["flash_iterations"]


def test_verbose_shows_each_decision(tmp_path):
    settings = overrides({**SHORT, "equilibration.stride": 3})
    log = mofette("run", CASE, "--out", tmp_path, "--verbose", *settings).stderr
    decisions = set(re.findall(r"iteration +([0-2]):.* next: (\w+)", log))
    assert decisions == {("0", "ph"), ("1", "linearise"), ("2", "ph")}
