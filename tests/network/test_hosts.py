"""Pools beyond the loopback. Every address here is inside namespaces that the test has made."""

import json
import os
import signal
import sys
import time
from pathlib import Path

import pytest

from harness import BIN, CONFIGS, ROOT, mofette, overrides
from sessions import eventually

CASE = CONFIGS / "cold-co2" / "h4.yaml"
MOFETTE, WORKER = BIN / "mofette", BIN / "mofette-flash"
PYTHON_WORKER = [
    "env",
    f"PYTHONPATH={ROOT / 'orchestrator' / 'python'}",
    sys.executable,
    "-B",
    CONFIGS / "python-worker" / "bubbles_worker.py",
]
LOSS = "numgen inc mod 50 == 0"


def count(host, endpoint, options, kind):
    done = host.run(MOFETTE, "status", endpoint, "--json", *options)
    return len(json.loads(done.stdout)[kind]) if done.returncode == 0 else None


def has_taken_a_step(out):
    steps = out / "steps.csv"
    return steps.exists() and steps.read_text().count("\n") > 1


# TCP outlasts the short partition. In the long one both ends give up the connection.
@pytest.mark.parametrize("seconds", [0, pytest.param(30, marks=pytest.mark.long)])
def test_a_partition_and_packet_loss_change_no_bit(network, keys, folder, seconds):
    pool, cut_off, steady, client = (network.add_host() for _ in range(4))
    endpoint, friend = f"tcp://{pool.address}:5555", keys.of("friend")
    settings = overrides({"time.end": "40 d", "time.outputs": "[]", "pool.batch_size": 100})
    pool.start(MOFETTE, "pool", "--bind", endpoint, "--workers=0", "--timeout=0.5", *keys.to_bind)
    workers = [
        host.start(WORKER, "--connect", endpoint, "--threads=1", *friend)
        for host in (cut_off, steady)
    ]
    mofette("run", CASE, "--out", folder / "alone", *settings)
    eventually(lambda: count(pool, endpoint, friend, "workers") == 2)

    for host in network.hosts:
        host.drop(LOSS)
    out = folder / "across"
    run = client.start(MOFETTE, "run", CASE, "--out", out, *settings, "--pool", endpoint, *friend)
    eventually(lambda: has_taken_a_step(out) or run.poll() is not None)
    os.killpg(run.pid, signal.SIGSTOP)  # or it might finish while the partition is being set up
    for host in (cut_off, client):
        host.drop("")
    pool.drop(f"ip saddr {{ {cut_off.address}, {client.address} }}")
    os.killpg(run.pid, signal.SIGCONT)
    eventually(lambda: count(pool, endpoint, friend, "workers") == 1)
    time.sleep(seconds)
    assert run.poll() is None
    assert pool.dropped() > 0

    for host in (pool, cut_off, client):
        host.drop(LOSS)
    _, said = run.communicate(timeout=300)
    assert run.returncode == 0, said
    assert client.dropped() > 0
    assert mofette("export", out).stdout == mofette("export", folder / "alone").stdout
    assert (out / "wells.csv").read_text() == (folder / "alone" / "wells.csv").read_text()
    eventually(lambda: count(pool, endpoint, friend, "workers") == 2)
    assert [worker.poll() for worker in workers] == [None, None]


def test_beyond_the_loopback_takes_keys_or_a_waiver(network, keys):
    pool, guest = network.add_host(), network.add_host()
    endpoint = f"tcp://{pool.address}:5555"
    for command in (
        [MOFETTE, "pool", "--bind", "tcp://*:5555"],
        [BIN / "mofette-broker", "--bind", "tcp://0.0.0.0:5555"],
        [WORKER, "--connect", endpoint],
        [*PYTHON_WORKER, "--connect", endpoint],
        [MOFETTE, "status", endpoint],
        [MOFETTE, "check", CASE, "--pool", endpoint],
    ):
        done = pool.run(*command)
        assert done.returncode == 2
        assert "'mofette keygen'" in done.stderr
        assert "--insecure" in done.stderr
    pool.start(MOFETTE, "pool", "--bind", "tcp://*:5555", "--workers=0", "--insecure")
    guest.start(WORKER, "--connect", endpoint, "--insecure")
    assert guest.run(MOFETTE, "check", CASE, "--pool", endpoint, "--insecure").returncode == 0


def test_a_stranger_is_logged_with_its_address(network, keys):
    pool, guest = network.add_host(), network.add_host()
    broker = pool.start(BIN / "mofette-broker", "--bind", "tcp://*:5555", *keys.to_bind)
    done = guest.run(WORKER, "--connect", f"tcp://{pool.address}:5555", *keys.of("stranger"))
    assert done.returncode == 2
    assert f"{keys.text('stranger.pub')} from {guest.address}" in broker.stderr.readline()


def test_the_default_run_opens_no_port(network, folder):
    host, out = network.add_host(), folder / "out"
    run = host.start(MOFETTE, "run", CASE, "--out", out, "--set", "time.max_step=1 h")
    eventually(lambda: has_taken_a_step(out) or run.poll() is not None)
    tables = Path(f"/proc/{host.pid}/net")
    assert "/pool" in (tables / "unix").read_text()
    for name in ("tcp", "tcp6", "udp", "udp6"):
        if (tables / name).exists():
            assert (tables / name).read_text().splitlines()[1:] == []
    run.terminate()
    run.communicate(timeout=60)
