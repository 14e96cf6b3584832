"""However a run ends, it leaves no process and no socket."""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from harness import BIN, CONFIGS, fields, mofette, overrides

CASE = CONFIGS / "cold-co2" / "h4.yaml"
LONG = overrides({"time.first_step": "1 h", "time.max_step": "1 h"})
SHORT = overrides({"time.end": "1 d"})
CHILDREN = ["mofette-broker", "mofette-flash", "mofette-flow"]


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_stopped(pid):
    return all(") T " in file.read_text() for file in Path(f"/proc/{pid}/task").glob("*/stat"))


class Run:
    """A `mofette run` in a session and a TMPDIR of its own, which show what belongs to it."""

    def __init__(self, out, scratch, arguments):
        self.out, self.scratch = out, scratch
        self.process = subprocess.Popen(
            [BIN / "mofette", "run", CASE, "--out", out, "--workers", "2", *arguments],
            env={**os.environ, "TMPDIR": str(scratch)},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def members(self):
        """The living processes of the session, as {id: name}."""
        found = {}
        for file in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                name, rest = (file / "stat").read_text().split("(", 1)[1].rsplit(")", 1)
                state, _, _, session = rest.split()[:4]
                if int(session) == self.process.pid and state != "Z":
                    found[int(file.name)] = name
        return found

    def under_way(self):
        assert any("step 1 " in line for line in iter(self.process.stderr.readline, ""))
        return self

    def send(self, program, number):
        pid = next(pid for pid, name in self.members().items() if name == program)
        os.kill(pid, number)
        if number == signal.SIGSTOP:
            eventually(lambda: is_stopped(pid))

    def sockets(self):
        return list(self.scratch.glob("mofette-*"))

    def ends(self, status):
        """Check how it ends, and return what it said."""
        said = self.process.communicate(timeout=30)[1]
        assert self.process.returncode == status, said
        if status < 0:
            eventually(lambda: not self.members())
        assert (self.members(), self.sockets()) == ({}, [])
        return said

    def summary(self):
        return json.loads((self.out / "summary.json").read_text())


@pytest.fixture
def scratch():
    """A folder with a path that is short enough for sockets."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield Path(folder)


@pytest.fixture
def start(tmp_path, scratch):
    runs = []

    def start_run(*arguments):
        runs.append(Run(tmp_path / "out", scratch, arguments))
        return runs[-1]

    yield start_run
    for run in runs:
        for pid in run.members():
            os.kill(pid, signal.SIGKILL)
        run.process.wait()


@pytest.fixture
def standing_pool(scratch):
    endpoint = f"ipc://{scratch}/standing"
    pool = subprocess.Popen([BIN / "mofette", "pool", "--bind", endpoint, "--workers", "1"])
    yield endpoint
    assert pool.poll() is None
    pool.terminate()
    assert pool.wait() == 0


def test_success_and_bad_input(start):
    start("--set", "time.end=-1").ends(2)
    start(*SHORT).ends(0)


def test_what_a_run_consists_of(start):
    run = start(*LONG).under_way()
    assert sorted(run.members().values()) == sorted(["mofette", "mofette-flash", *CHILDREN])
    assert [folder.stat().st_mode & 0o777 for folder in run.sockets()] == [0o700]
    rival = mofette("run", CASE, "--out", run.out, "--overwrite", status=2)
    assert "another run is writing there" in rival.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_keeps_what_was_computed(start, number):
    run = start(*LONG).under_way()
    os.killpg(run.process.pid, number)
    assert "interrupted" in run.ends(1)
    assert run.summary()["status"] == "interrupted"
    assert run.summary()["steps"] == len((run.out / "steps.csv").read_text().splitlines()) - 1 > 0
    assert fields(run.out)["z_CO2"].max() > 0.00501


def test_a_reader_that_leaves(start):
    run = start(*LONG, "--verbose").under_way()
    run.process.stderr.close()
    run.process.stderr = None
    run.ends(1)
    assert run.summary()["status"] == "interrupted"


def test_a_killed_flow_solver(start):
    run = start(*LONG).under_way()
    run.send("mofette-flow", signal.SIGKILL)
    last_line = run.ends(3).splitlines()[-1]
    assert last_line.startswith("mofette-flow") and "killed by signal 9" in last_line
    assert run.summary()["status"] == "lost"
    assert run.summary()["steps"] > 0


def test_a_child_that_stays_stopped(start):
    run = start(*LONG, "--set", "pool.patience=2 s").under_way()
    run.send("mofette-flow", signal.SIGSTOP)
    assert "has been stopped for more than 2 s" in run.ends(3)


@pytest.mark.parametrize("stopped", [None, *CHILDREN])
def test_a_killed_orchestrator(start, stopped):
    run = start(*LONG).under_way()
    if stopped:
        run.send(stopped, signal.SIGSTOP)
    run.process.kill()
    run.ends(-signal.SIGKILL)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 1)])
def test_a_signal_during_start_up(start, number, status):
    run = start(*LONG)
    eventually(lambda: len(run.members()) > 1)
    run.process.send_signal(number)
    run.ends(status)


def test_a_standing_pool_is_used_and_left_alone(start, standing_pool):
    run = start(*LONG, "--pool", standing_pool).under_way()
    assert sorted(run.members().values()) == ["mofette", "mofette-flow"]
    run.process.kill()
    run.ends(-signal.SIGKILL)
    start(*SHORT, "--pool", standing_pool, "--overwrite").ends(0)


def test_a_pool_that_is_not_there(start, scratch):
    endpoint = f"ipc://{scratch}/nobody"
    assert endpoint in start("--pool", endpoint, "--set", "pool.patience=0.1 s").ends(3)


def test_a_tmpdir_too_long_for_sockets(tmp_path):
    deep = tmp_path / ("x" * 120)
    deep.mkdir()
    mofette("check", CASE, env={**os.environ, "TMPDIR": str(deep)})
    assert not list(deep.iterdir())
