"""The log of decisions, its replay, and a script on the other end of a plain socket."""

import json
import shutil
import subprocess
import tempfile

import msgpack
import numpy as np
import pytest
import zmq

from harness import BIN, columns
from mofette import load
from resuming import assert_same_results, simulate, summary, words

ADAPTIVE = {"equilibration.policy": "adaptive"}
DAY = 86400


def table(out, name):
    return columns((out / f"{name}.csv").read_text())


def replaying(log):
    return {"equilibration.policy": "replay", "equilibration.log": log}


def scripted(out, answer, *arguments, status=0, timeout=60):
    """Run with `answer`, which maps a message to the keys of a reply, or to None for silence."""
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as folder,
        zmq.Context() as context,
        context.socket(zmq.ROUTER) as socket,
    ):
        socket.linger = 0
        socket.bind(f"ipc://{folder}/policy")
        section = f"{{policy: script, endpoint: 'ipc://{folder}/policy', timeout: {timeout}}}"
        command = [BIN / "mofette", *words(out, {"equilibration": section}), *arguments]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            while process.poll() is None:
                if socket.poll(20):
                    peer, packed = socket.recv_multipart()
                    if (keys := answer(msgpack.unpackb(packed))) is not None:
                        reply = {"v": 1, "type": "decision", **keys}
                        socket.send_multipart([peer, msgpack.packb(reply)])
            messages = process.stderr.read()
    assert process.returncode == status, messages
    return messages


def steer(message):
    """Cuts one step, linearises every other iterate, and changes both wells."""
    if message["type"] == "report":
        assert message["default"]["equilibrate"]
        if message["step"] == 0 and message["dt"] == 20 * DAY:
            return {"action": "cut"}
        return {"equilibrate": message["iteration"] % 2 == 0, "tolerance": 1e-6 / 3}
    if not message["accepted"] or message["time"] > 100 * DAY:
        return {}
    rate = 0.9 * message["wells"]["injector"]["rate"]
    return {"wells": {"injector": {"rate": rate}, "producer": {"pressure": 18_500_000}}}


@pytest.fixture(scope="module")
def adaptive(tmp_path_factory):
    out = tmp_path_factory.mktemp("adaptive")
    simulate(out, ADAPTIVE)
    return out


@pytest.fixture(scope="module")
def steered(tmp_path_factory):
    out = tmp_path_factory.mktemp("steered")
    scripted(out, steer)
    return out


def test_the_log_has_a_row_for_each_solve(adaptive):
    log, totals = table(adaptive, "iterations"), summary(adaptive)
    assert len(log["step"]) == totals["newton"] + totals["newton_wasted"]
    assert set(log["equilibrate"]) == {0, 1}
    assert log["tolerance"].min() < log["tolerance"].max() / 100


def test_the_cells_counts_start_anew_with_each_snapshot(tmp_path):
    simulate(tmp_path, {"wells.0": "null", "boundaries.1": "null"})  # so that only cells count
    counts = [
        load(tmp_path).fields(days * 86400)["local_iterations"] for days in (0, 100, 200, 300)
    ]
    assert np.sum(counts) == summary(tmp_path)["flash_iterations"] > 0


def test_replay_gives_the_same_bits(adaptive, tmp_path):
    simulate(tmp_path, replaying(adaptive / "iterations.csv"))
    assert_same_results(tmp_path, adaptive)


def test_a_scripts_decisions_and_controls_take_effect(steered):
    log, wells = table(steered, "iterations"), table(steered, "wells")
    assert (log["action"][0], table(steered, "steps")["steps_wasted"][0]) == ("cut", 1)
    rates = wells["rate"][wells["well"] == "injector"]
    assert rates[1] == 0.9 * rates[0]
    assert list(wells["p"][wells["well"] == "producer"][:2]) == [19e6, 18.5e6]
    controls = json.loads(log["wells"][log["iteration"] == 0][-1])
    assert controls == {"injector": {"rate": rates[-1]}, "producer": {"pressure": 18.5e6}}
    assert max(summary(steered)["balance"].values()) < 1e-6


def test_a_scripted_run_replays_across_a_checkpoint(steered, tmp_path):
    settings = replaying(steered / "iterations.csv")
    simulate(tmp_path, {**settings, "time.end": "100 d"})
    simulate(tmp_path, settings, "--resume")
    assert_same_results(tmp_path, steered)


def test_a_step_that_the_script_failed_on_is_put_to_it_again(steered, tmp_path):
    def fail(message):
        if message["type"] == "step" and message["time"] == 100 * DAY:
            return {"type": "error", "text": "Traceback\nValueError: no"}
        return steer(message)

    assert "Traceback\nValueError: no" in scripted(tmp_path, fail, status=1)
    assert summary(tmp_path)["status"] == "failed"
    scripted(tmp_path, steer, "--resume")
    assert_same_results(tmp_path, steered)


def test_a_stop_is_logged_and_replayed(tmp_path):
    out, again = tmp_path / "out", tmp_path / "again"
    scripted(out, lambda message: {"action": "stop"} if message["type"] == "step" else {})
    assert (summary(out)["status"], summary(out)["steps"]) == ("stopped", 1)
    simulate(again, replaying(out / "iterations.csv"))
    assert_same_results(again, out)


def test_silence_ends_the_run(tmp_path):
    assert "timed out" in scripted(tmp_path, lambda _: None, status=3, timeout=0.1)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"tolerence": 1}, "tolerence"),
        ({"wells": {"nobody": {"rate": 1}}}, "no well has that name"),
        ({"wells": {"producer": {"rate": 1}}}, "a pressure and nothing else"),
        ({"wells": {"injector": {"rate": -1}}}, "a rate of -1"),
        ({"wells": {"producer": {"pressure": np.inf}}}, "a pressure of inf"),
    ],
)
def test_a_bad_decision_is_named(keys, cause, tmp_path):
    assert cause in scripted(tmp_path, lambda asked: keys if "wells" in asked else {}, status=1)


def test_a_log_that_does_not_fit_names_the_row(adaptive, tmp_path):
    log, out = shutil.copy(adaptive / "iterations.csv", tmp_path / "log.csv"), tmp_path / "out"
    other = {**replaying(log), "wells.0.inject.rate": 0.7}
    assert "log.csv:2: row 1 does not fit" in simulate(out, other, status=2).stderr
    lines = log.read_text().splitlines(keepends=True)
    log.write_text("".join(lines[:3]))
    assert "ends with row 2" in simulate(out, replaying(log), "--overwrite", status=2).stderr
    log.write_text(lines[0] + lines[1].replace("continue", "go"))
    assert "log.csv:2: action" in simulate(out, replaying(log), "--overwrite", status=2).stderr
