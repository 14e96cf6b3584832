"""Policies and well controls from Python."""

import os
import re
import signal
import subprocess
import sys
import threading
import traceback
from pathlib import Path

import numpy as np
import pytest

import mofette
from harness import CONFIGS, ROOT
from mofette import Control, Decision
from mofette.driver.decisions import write_controls, write_decision
from sessions import eventually

CASE = CONFIGS / "cold-co2" / "h4.yaml"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "orchestrator" / "python")}


def run(settings=(), **options):
    return mofette.run(CASE, {"time.end": "3 d", **dict(settings)}, workers=1, **options)


def python(*arguments, cwd=None):
    command = [sys.executable, "-B", *arguments]
    return subprocess.check_output(command, env=ENVIRONMENT, cwd=cwd, text=True)


def assert_same_bits(one, other):
    np.testing.assert_equal(one.fields(), other.fields())
    np.testing.assert_equal(one.steps, other.steps)


@pytest.fixture(scope="module")
def usual():
    return run({"equilibration.policy": "fixed"})


def test_a_policy_sees_every_iteration_and_none_is_the_default(usual):
    reports = []
    results = run(policy=reports.append)
    assert_same_bits(results, usual)
    log = results.iterations
    assert [report.iteration for report in reports] == log["iteration"].tolist()
    assert [report.residual[-1] for report in reports] == log["residual_energy"].tolist()


def test_a_script_that_mimics_a_stride_gives_its_bits(usual):
    def stride(report):
        return {"equilibrate": report.iteration == 0 or (report.iteration + 1) % 3 == 0}

    scripted = run(policy=stride)
    assert_same_bits(scripted, run({"equilibration.policy": "fixed", "equilibration.stride": 3}))
    assert scripted.summary["flash_iterations"] < usual.summary["flash_iterations"]


def test_only_the_iterates_that_a_script_equilibrates_cost_local_iterations():
    free = {"time.tolerance": "none"}  # or the flash of the first guess would do most of the work
    log = run(free, policy=lambda report: Decision(equilibrate=report.iteration != 1)).iterations
    assert log["flash_iterations"][log["iteration"] == 1].min() > 100
    assert log["flash_iterations"][log["iteration"] == 2].max() < 5  # the injected stream's


@pytest.mark.parametrize(
    "change", [{"tolerance": 1e-2}, {"specification": "pT", "method": "paper"}]
)
def test_options_reach_the_workers(usual, change):
    scripted = run(policy=lambda _: Decision(**change))
    costs = [results.summary["flash_iterations"] for results in (scripted, usual)]
    assert costs[0] < costs[1] if "tolerance" in change else costs[0] > costs[1]


def test_a_script_cuts_and_stops():
    def policy(report):
        if report.step == 0 and report.dt == 43200:
            return Decision(action="cut")
        return Decision(action="stop") if report.step == 2 else report.default

    results = run(policy=policy)
    assert [results.summary[key] for key in ("status", "steps")] == ["stopped", 2]
    assert results.steps["steps_wasted"][0] == 1


def test_controls_hold_from_the_next_step_on():
    steps = []

    def on_step(step):
        steps.append(step)
        if len(steps) == 1:
            return {"injector": Control(rate=np.float32(0.25)), "producer": {"pressure": 18e6}}
        return "stop" if len(steps) == 3 else None

    wells = run({"time.end": "30 d"}, on_step=on_step).wells
    assert wells["injector"]["rate"].tolist() == [0.7619721932, 0.25, 0.25]
    assert wells["producer"]["p"].tolist() == [19e6, 18e6, 18e6]
    assert wells["injector"]["p"].tolist() == [step.wells["injector"].p for step in steps]


def test_controls_outlast_a_resumption(tmp_path):
    run({"time.end": "1.5 d"}, on_step=lambda _: {"injector": {"rate": 0.25}}, out=tmp_path)
    wells = run(on_step=lambda _: None, out=tmp_path, resume=True).wells
    first, *later = wells["injector"]["rate"].tolist()
    assert first == 0.7619721932 and len(later) > 1 and set(later) == {0.25}


def test_an_exception_ends_the_run_and_comes_back_with_its_traceback(tmp_path):
    def faulty(report):
        return {"tolerance": 1e-8 / (1 - report.step)}

    with pytest.raises(ZeroDivisionError) as caught:
        run(policy=faulty, out=tmp_path)
    assert traceback.extract_tb(caught.tb)[-1].name == "faulty"
    results = mofette.load(tmp_path)
    assert (results.summary["status"], results.times[-1]) == ("failed", 43200)
    assert "ZeroDivisionError" in results.summary["message"]


def test_a_silent_policy_times_out():
    release = threading.Event()
    try:
        with pytest.raises(mofette.PolicyTimeout) as caught:
            run(policy=lambda _: release.wait(), timeout=0.3)
    finally:
        release.set()
    assert caught.value.results.summary["status"] == "lost"


def test_a_bad_decision_ends_the_run():
    with pytest.raises(mofette.BadDecision, match="policy returned True") as caught:
        run(policy=lambda _: True)
    assert caught.value.results.summary["status"] == "failed"


@pytest.mark.parametrize(
    "returned",
    [{"tolerence": 1}, {"tolerance": np.nan}, {"equilibrate": "no"}, Decision(method="slow"), 0],
)
def test_bad_decisions(returned):
    with pytest.raises(mofette.BadDecision, match="; expected"):
        write_decision(returned)


@pytest.mark.parametrize("returned", [{"b": {"rate": 1}}, {"a": 1}, {"a": Control()}, "halt"])
def test_bad_controls(returned):
    step = mofette.Step(time=1, dt=1, iterations=1, wells={"a": None}, totals={})
    with pytest.raises(mofette.BadDecision, match="; expected"):
        write_controls(returned, step)


def living_in_session(session):
    def stat(file):
        try:
            return file.read_text().rpartition(")")[2].split()
        except OSError:
            return ["Z"]

    stats = map(stat, Path("/proc").glob("[0-9]*/stat"))
    return sum(words[0] != "Z" and int(words[3]) == session for words in stats)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_a_script(folder, number):
    code = f"""
import mofette, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def wait(step):
    print(flush=True)
    time.sleep(60)
mofette.run({str(CASE)!r}, out="out", on_step=wait, workers=1)
"""
    options = {"env": {**ENVIRONMENT, "TMPDIR": str(folder)}, "start_new_session": True}
    command = [sys.executable, "-B", "-c", code]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, **options) as script:
        script.stdout.readline()
        assert living_in_session(script.pid) >= 5
        script.send_signal(number)
    eventually(lambda: not living_in_session(script.pid))
    assert mofette.load(folder / "out").summary["status"] == "interrupted"


def test_the_example_policy_saves_local_iterations():
    lines = python(CONFIGS / "scripts" / "policy.py").splitlines()[1:]
    (_, usual_cost, usual_T), (_, cost, T) = (map(float, line.split()[-3:]) for line in lines)
    assert cost < usual_cost
    assert pytest.approx(usual_T, abs=0.05) == T


def test_the_scripts_in_the_manual_run(tmp_path):
    scripts = re.findall(r"```python\n(.*?)```", (ROOT / "docs/scripting.md").read_text(), re.S)
    (tmp_path / "configs").symlink_to(CONFIGS)
    assert len(python("-c", "\n".join(scripts), cwd=tmp_path).splitlines()) >= len(scripts) >= 4


def test_the_throttle_holds_the_pressure_just_below_its_limit():
    _, *rows, last = python(CONFIGS / "scripts" / "throttle.py").splitlines()
    t, _, p = np.loadtxt(rows).T
    assert t[-1] == 120
    assert 22.8 < p[t > 10].min() <= p.max() < 23 < float(last.split()[-1])
