"""Whatever befalls the pool, a run gives the same bits."""

import fcntl
import select
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from pools import eventually, freeze, kill

from harness import CONFIGS, mofette, overrides

CO2 = [CONFIGS / "cold-co2" / "h4.yaml", *overrides({"time.end": "40 d", "time.max_step": "1 d"})]
WATER = [CONFIGS / "boiling" / "column.yaml"]


def export(out):
    return mofette("export", out).stdout


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    out = tmp_path_factory.mktemp("undisturbed")
    mofette("run", *CO2, "--out", out, "--workers=1")
    return export(out)


class Run:
    """Its progress goes through a small pipe, so that it cannot get far ahead of the test."""

    def __init__(self, pool, out, case):
        self.out = out
        options = ["--out", out, "--pool", pool.endpoint, "--verbose", "--set=pool.batch_size=50"]
        self.process = pool.start("mofette", "run", *case, *options, text=False, bufsize=0)
        fcntl.fcntl(self.process.stderr, fcntl.F_SETPIPE_SZ, 4096)

    def reach(self, step):
        assert any(f"step {step} ".encode() in line for line in self.process.stderr)

    def wait_for(self, condition):
        """Lets it go on until the condition holds."""

        def advance():
            if select.select([self.process.stderr], [], [], 0)[0]:
                assert self.process.stderr.readline(), "the run ended first"
            return condition()

        eventually(advance)

    def result(self):
        said = self.process.communicate(timeout=120)[1]
        assert self.process.returncode == 0, said
        return export(self.out)


def catch_holding(pool, run, worker):
    freeze(worker)
    run.wait_for(lambda: pool.entry(worker)["held"] == 2)


def test_workers_are_killed_and_added(pool, tmp_path, undisturbed):
    pool.start_broker()
    worker, run = pool.add_worker(), Run(pool, tmp_path / "out", CO2)
    for step in (2, 9):
        run.reach(step)
        catch_holding(pool, run, worker)
        kill(worker)
        worker = pool.add_worker()
    helper = pool.joined(pool.add_worker())
    assert run.result() == undisturbed
    assert pool.entry(worker)["cells"] > 0
    assert pool.entry(helper)["cells"] > 0
    assert pool.status()["throughput"]["resent"] >= 4


def test_a_stopped_worker_is_dropped_and_comes_back(pool, tmp_path, undisturbed):
    pool.start_broker(timeout=0.5)
    sleeper, run = pool.add_worker(), Run(pool, tmp_path / "out", CO2)
    run.reach(2)
    freeze(sleeper)
    run.wait_for(lambda: not pool.entry(sleeper) and pool.status()["queue"]["waiting"])
    stand_in = pool.add_worker()
    run.wait_for(lambda: pool.entry(stand_in).get("cells"))
    sleeper.send_signal(signal.SIGCONT)
    pool.joined(sleeper)
    stand_in.terminate()
    assert stand_in.wait() == 0
    assert run.result() == undisturbed
    assert eventually(lambda: pool.entry(sleeper))["cells"] > 0


def test_a_run_does_not_wait_for_a_stopped_worker(pool, tmp_path, undisturbed):
    pool.start_broker()
    sleeper, run = pool.add_worker(), Run(pool, tmp_path / "out", CO2)
    run.reach(2)
    catch_holding(pool, run, sleeper)
    pool.add_worker()
    assert run.result() == undisturbed
    assert pool.entry(sleeper)["held"] == 2


def test_the_broker_is_restarted(pool, tmp_path, undisturbed):
    broker, worker = pool.start_broker(), pool.add_worker()
    run = Run(pool, tmp_path / "out", CO2)
    run.reach(2)
    catch_holding(pool, run, worker)
    kill(broker)
    pool.start_broker()
    worker.send_signal(signal.SIGCONT)  # and answers the old broker's requests
    assert run.result() == undisturbed
    assert pool.status()["throughput"]["cells"] > 0


def test_two_fluids_share_a_pool(pool, tmp_path, undisturbed):
    mofette("run", *WATER, "--out", tmp_path / "alone", "--workers=1")
    pool.start_broker()
    pool.add_worker()
    co2 = Run(pool, tmp_path / "co2", CO2)
    co2.reach(2)
    water = Run(pool, tmp_path / "water", WATER)
    water.reach(1)
    co2.wait_for(lambda: sum(client["cells"] > 0 for client in pool.status()["clients"]) == 2)
    with ThreadPoolExecutor() as threads:
        results = list(threads.map(Run.result, (co2, water)))
    assert results == [undisturbed, export(tmp_path / "alone")]


def test_a_run_says_once_what_it_waits_for(pool, tmp_path):
    pool.start_broker()
    pool.connect().join("other")
    worker = pool.joined(pool.add_worker())
    run = Run(pool, tmp_path / "out", [*CO2, "--set=pool.patience=2.5"])
    run.reach(2)
    kill(worker)
    said = run.process.communicate(timeout=60)[1].decode()
    assert run.process.returncode == 3
    (notice,) = [line for line in said.splitlines() if line.startswith("waiting")]
    assert notice.startswith("waiting up to 2.5 s for a worker with the ")
    assert pool.endpoint in notice
    assert notice.endswith("the pool offers other")
    assert f"no worker has answered at {pool.endpoint} for 2.5 s" in said
