"""However a run ends, it leaves no process and no socket."""

import json
import os
import signal
import subprocess

import pytest

from harness import CONFIGS, fields, mofette, overrides
from sessions import Session, eventually

CASE = CONFIGS / "cold-co2" / "h4.yaml"
LONG = overrides({"time.first_step": "1 h", "time.max_step": "1 h"})
SHORT = overrides({"time.end": "1 d"})
MEDIUM = [*LONG, *overrides({"time.end": "4 d"})]
CHILDREN = ["mofette-broker", "mofette-flash", "mofette-flow"]


class Run(Session):
    def __init__(self, scratch, out, *arguments):
        super().__init__(scratch, "run", CASE, "--out", out, "--workers", "2", *arguments)
        self.out = out

    def under_way(self):
        self.says("step 1 ")
        return self

    def summary(self):
        return json.loads((self.out / "summary.json").read_text())


@pytest.fixture
def start(tmp_path, session):
    return lambda *arguments: session(tmp_path / "out", *arguments, kind=Run)


@pytest.fixture
def standing_pool(session, endpoint):
    pool = session("pool", "--bind", endpoint, "--workers", 1)
    pool.says("is ready at")
    yield endpoint
    pool.process.terminate()
    pool.ends(0)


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


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    out = tmp_path_factory.mktemp("undisturbed")
    mofette("run", CASE, "--out", out, *MEDIUM)
    return mofette("export", out).stdout


def test_workers_and_the_broker_are_replaced(start, undisturbed):
    run = start(*MEDIUM, "--set", "pool.patience=8 s").under_way()
    # The flow solver is held meanwhile, so that the run cannot end first.
    for program in ("mofette-flash", "mofette-broker"):
        run.send("mofette-flow", signal.SIGSTOP)
        run.send(program, signal.SIGKILL)
        assert f"note: {program}" in run.says("killed by signal 9")
        eventually(lambda: len(run.members()) == 5)
        run.send("mofette-flow", signal.SIGCONT)
    run.send("mofette-flow", signal.SIGSTOP)
    run.send("mofette-flash", signal.SIGSTOP)
    run.says("has been stopped for more than 2 s; starting another")
    run.send("mofette-flow", signal.SIGCONT)
    run.ends(0)
    assert mofette("export", run.out).stdout == undisturbed


def test_a_worker_that_always_dies(session, tmp_path):
    source = "#include <unistd.h>\n__attribute__((constructor)) void die(void) { _exit(7); }"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "dies.so"]
    subprocess.run(compiler, input=source, text=True, check=True)
    fluid = "fluid={backend: plugin, library: " + str(tmp_path / "dies.so") + "}"
    said = session("run", CASE, "--out", tmp_path / "out", "--workers=1", "--set", fluid).ends(3)
    assert 6 <= said.count("starting another") <= 12  # the flow solver's hello resets the count
    assert said.endswith("with status 7; giving up after 7 deaths in a row\n")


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


def test_a_pool_that_is_not_there(start, endpoint):
    assert endpoint in start("--pool", endpoint, "--set", "pool.patience=0.1 s").ends(3)


def test_a_tmpdir_too_long_for_sockets(tmp_path):
    deep = tmp_path / ("x" * 120)
    deep.mkdir()
    mofette("check", CASE, env={**os.environ, "TMPDIR": str(deep)})
    assert not list(deep.iterdir())
