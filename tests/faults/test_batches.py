"""Batches that are long, deadly or unwanted, and who gets a turn: docs/protocol.md, 2.3 and 5.3."""

import functools
import json
import signal
import time

import pytest
from pools import eventually, freeze, kill, send_batch, sleepy

from harness import CONFIGS, mofette, overrides

GREEDY_WORKER = """
import ctypes
import mofette

def properties(p, h, z):
    print("computing", flush=True)
    ctypes.PyDLL(None).usleep(1_500_000)  # keeps the interpreter's lock
    return mofette.Properties(300 + h / 80, [mofette.Phase(1, 5e4, h, 1e-3, 0.5, x=[1])])

ranges = {"p_range": (1e4, 1e8), "T_range": (250, 900)}
fluid = mofette.Fluid({"A": 0.02}, properties, phases=("liquid",), **ranges)
mofette.serve("greedy", fluid)
"""


def start_flash(pool, folder, fluid):
    (folder / "fluid.yaml").write_text(json.dumps(fluid))
    (folder / "states.csv").write_text("p,h\n1e5,1e3\n")
    files = folder / "fluid.yaml", folder / "states.csv"
    return pool.start("mofette", "flash", *files, "--spec=ph", "--pool", pool.endpoint)


@pytest.mark.parametrize("language", ["C", "Python"])
def test_a_batch_outlasts_the_timeout_and_a_sigterm(pool, folder, language):
    pool.start_broker(timeout=1)
    if language == "C":
        worker, fluid = pool.add_worker(), sleepy(sleep=1.5, loud_p=1e5)
    else:
        (folder / "greedy.py").write_text(GREEDY_WORKER)
        worker, fluid = pool.add_python_worker(folder / "greedy.py"), {"backend": "greedy"}
    pool.joined(worker)
    client = start_flash(pool, folder, fluid)
    assert worker.stdout.readline() == "computing\n"
    worker.terminate()
    table, complaints = client.communicate(timeout=30)
    assert (client.returncode, complaints) == (0, "")
    assert "312.5" in table
    assert (worker.communicate(timeout=30)[1], worker.returncode) == ("", 0)
    assert pool.status()["throughput"]["resent"] == 0


def test_a_python_worker_is_dropped_when_stopped_and_rejoins(pool, folder):
    broker = pool.start_broker(timeout=0.3)
    (folder / "greedy.py").write_text(GREEDY_WORKER)
    worker = pool.joined(pool.add_python_worker(folder / "greedy.py"))
    freeze(worker)
    eventually(lambda: not pool.entry(worker))
    worker.send_signal(signal.SIGCONT)
    pool.joined(worker)
    kill(broker)
    pool.start_broker()
    pool.joined(worker)
    kill(worker)
    eventually(lambda: not pool.entry(worker))


def is_settled(pool, worker):
    """Whether the broker has seen the worker die, or the worker has lived to empty the queue."""
    if worker.poll() is not None:
        return not pool.entry(worker)
    return pool.entry(worker).get("batches") and not pool.status()["queue"]["bytes"]


@pytest.mark.parametrize("deadly", [0, 1])
def test_a_deadly_batch_is_given_up_and_its_neighbour_is_not(pool, deadly):
    pool.start_broker()
    client = pool.connect()
    for number in range(2):
        send_batch(client, number, sleepy(fatal_p=2e5), p=2e5 if number == deadly else 1e5)
    eventually(lambda: pool.status()["queue"]["waiting"] == 2)
    deaths = 0
    while pool.status()["queue"]["waiting"]:
        worker = pool.add_worker()
        eventually(functools.partial(is_settled, pool, worker))
        deaths += worker.returncode == -signal.SIGKILL
    assert deaths in (3, 4)  # 3 if the neighbour's answer got out in time
    replies = {reply["id"]: reply for reply, _ in (client.receive(), client.receive())}
    assert replies[1 - deadly]["type"] == "answer"
    assert (replies[deadly]["reason"], replies[deadly]["status"]) == ("poison", 1)
    assert f"given up after {deaths} workers were lost" in replies[deadly]["text"]


def test_clients_get_equal_time_whatever_their_batches(pool):
    pool.start_broker()
    worker, cells = pool.connect(), {"large": 400, "small": 100}
    clients = {name: pool.connect() for name in cells}
    for name, count in cells.items():
        client = clients[name]
        client.send("flash", id=0, backend=name, count=count)
        worker.join(*cells, slots=1)
        request = worker.receive()[0]
        time.sleep(0.01)  # the broker believes no more seconds than have passed
        worker.send("answer", id=request["id"], seconds=count * 1e-5)
        client.receive()
    for name, count in cells.items():
        for number in range(100):
            clients[name].send("flash", id=number, backend=name, count=count)
    eventually(lambda: pool.status()["queue"]["waiting"] == 199)
    served = dict.fromkeys(cells, 0)
    for _ in range(100):
        request = worker.receive()[0]
        served[request["backend"]] += request["count"]
        worker.send("answer", id=request["id"])
    assert served["large"] == pytest.approx(served["small"], rel=0.2)


def test_a_silent_client_loses_its_requests_and_a_pong_says_so(pool):
    pool.start_broker(timeout=0.5)
    client = pool.connect()
    client.send("flash", id=7)
    pong = client.ask("ping", id=8, name="a\x1bb")[0]
    assert (pong["id"], pong["pending"], pong["interval"]) == (8, [7], 0.125)
    eventually(lambda: pool.status()["queue"] == {"waiting": 0, "held": 0, "bytes": 0})
    assert client.ask("ping", id=9, name="a\x1bb")[0]["pending"] == []
    assert [entry["name"] for entry in pool.status()["clients"]] == ["a?b"]


def test_a_standing_pool_has_a_moment_to_gain_the_backend(pool, folder):
    pool.start_broker()
    pool.connect().join("other")
    eventually(lambda: pool.status()["workers"])
    client = start_flash(pool, folder, sleepy())
    eventually(lambda: pool.status()["clients"])
    pool.add_worker()
    assert (client.communicate(timeout=30)[1], client.returncode) == ("", 0)


def test_a_backend_that_never_comes_is_bad_input(pool):
    pool.start_broker()
    pool.joined(pool.add_worker())
    settings = overrides({"fluid.backend": "nonesuch", "pool.patience": 1})
    case = CONFIGS / "cold-co2" / "h4.yaml"
    (line,) = mofette(
        "check", case, *settings, "--pool", pool.endpoint, status=2
    ).stderr.splitlines()
    assert "no worker has the backend 'nonesuch'; the pool offers persistent" in line
