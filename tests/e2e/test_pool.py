"""`mofette pool` and `mofette status`."""

import json
import os
import signal
import socket
import subprocess

import msgpack
import pytest
import zmq

from harness import BIN, CONFIGS, mofette
from sessions import eventually

FLUID = CONFIGS / "fluids" / "h2o_co2.yaml"
PLUGIN_FLUID = "{backend: plugin, library: faulty.so, parameters: {leanings: [0, 0.4, 0.8]}}"
STATES = "p,T,z_CO2\n1e6,400,0.25\n2e7,450,0.005\n"


def flash(*arguments):
    return mofette("flash", FLUID, "-", "--spec", "pT", *arguments, input=STATES).stdout


def status(endpoint, *arguments):
    return json.loads(mofette("status", endpoint, "--json", *arguments).stdout)


def worker_ids(endpoint):
    return {int(worker["name"].split(":")[-1]) for worker in status(endpoint)["workers"]}


def ready(pool):
    pool.says("is ready at")
    return pool


@pytest.fixture
def pool(session, endpoint):
    def start_pool(*arguments, bind=endpoint):
        return session("pool", "--bind", bind, *arguments)

    return start_pool


@pytest.fixture
def port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_until_a_signal(pool, endpoint, folder, number):
    standing = ready(pool("--workers", 2, "--threads", 2, "--timeout", "1 min"))
    assert worker_ids(endpoint) == set(standing.ids("mofette-flash"))
    assert flash("--pool", endpoint) == flash()
    report = status(endpoint)
    assert [worker["threads"] for worker in report["workers"]] == [2, 2]
    assert report["throughput"]["cells"] == 2
    table = mofette("status", endpoint).stdout
    assert "so far 2 cells" in table and all(w["name"] in table for w in report["workers"])
    standing.process.send_signal(number)
    assert standing.ends(0) == ""
    assert not list(folder.iterdir())


def test_how_many_workers(pool, endpoint):
    ready(pool())
    assert len(worker_ids(endpoint)) == len(os.sched_getaffinity(0))
    ready(pool("--workers", 0, bind=f"{endpoint}2"))
    assert not worker_ids(f"{endpoint}2")


def test_it_mends_itself(pool, endpoint):
    standing = ready(pool("--workers", 1))
    for program in ("mofette-flash", "mofette-broker"):
        for number in (signal.SIGKILL, signal.SIGTERM):
            standing.send(program, number)
            assert program in standing.says("starting another")
            eventually(lambda: worker_ids(endpoint) == set(standing.ids("mofette-flash")) != set())
    assert flash("--pool", endpoint) == flash()


def test_a_killed_pool_leaves_nothing(pool, folder):
    standing = ready(pool("--workers", 1))
    standing.process.kill()
    standing.ends(-signal.SIGKILL)
    assert not list(folder.iterdir())


def test_a_stale_socket_is_not_in_the_way(pool, folder):
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(str(folder / "pool"))
    ready(pool("--workers", 0))


def test_a_second_pool_is_refused(pool, endpoint, port):
    for bind in (endpoint, f"tcp://127.0.0.1:{port}"):
        first = ready(pool("--workers", 1, bind=bind))
        assert "in use" in pool(bind=bind).ends(2)
        assert worker_ids(bind) == set(first.ids("mofette-flash"))


def test_plugins(pool, endpoint, build_faulty):
    assert pool("--workers", 3, "--plugin", "/no/such.so").ends(2).count("--plugin") == 1
    ready(pool("--workers", 1, "--plugin", build_faulty()))
    (file := build_faulty().with_name("pooled.yaml")).write_text(PLUGIN_FLUID)
    states = "p,T,z_B,z_C\n1e6,300,0.1,0.1\n"
    mofette("flash", file, "-", "--spec", "pT", "--pool", endpoint, input=states)


def test_workers_finish_their_batches(pool, session, endpoint, tmp_path, build_faulty):
    gate = tmp_path / "gate"
    # Every flash of this plugin calls log(), which here makes the gate and waits until it has gone.
    (tmp_path / "wait.h").write_text(
        "#include <math.h>\n#include <sys/stat.h>\n#include <unistd.h>\nstatic int calls;\n"
        f'static void hold(void) {{ if (!calls++) mkdir("{gate}", 0700);\n'
        f'    while (access("{gate}", F_OK) == 0) usleep(1000); }}\n'
        "#define log(x) (hold(), log(x))\n"
    )
    library = build_faulty("-include", tmp_path / "wait.h")
    standing = ready(pool("--workers", 1, "--plugin", library))
    (tmp_path / "fluid.yaml").write_text(PLUGIN_FLUID)
    (tmp_path / "states.csv").write_text("p,h,z_B,z_C\n1e6,24000,0.1,0.1\n")
    files = tmp_path / "fluid.yaml", tmp_path / "states.csv"
    client = session("flash", *files, "--spec", "ph", "--pool", endpoint)
    eventually(gate.exists)
    standing.process.terminate()
    with pytest.raises(subprocess.TimeoutExpired):
        standing.process.wait(0.3)
    gate.rmdir()
    client.ends(0)
    standing.ends(0)


def test_its_own_workers_need_no_listed_key(pool, port, tmp_path):
    for name in ("pool", "user"):
        mofette("keygen", name, cwd=tmp_path)
    keys = ["--key", tmp_path / "pool.key", "--allow", tmp_path / "user.pub"]
    address = f"tcp://127.0.0.1:{port}"
    ready(pool("--workers", 1, *keys, bind=address))
    user = ["--key", tmp_path / "user.key", "--pool-key", tmp_path / "pool.pub"]
    assert len(status(address, *user)["workers"]) == 1
    assert flash("--pool", address, *user) == flash()
    assert "key" in mofette("status", address, status=2).stderr
    mofette("keygen", "stranger", cwd=tmp_path)
    stranger = ["--key", tmp_path / "stranger.key", *user[2:]]
    assert "allow-list" in mofette("status", address, *stranger, status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("", "missing --bind"),
        ("--bind pool", "is no endpoint"),
        ("--bind {} --workers -1", "from 0 to"),
        ("--bind {} --threads 0", "--threads"),
        ("--bind {} --timeout soon", "--timeout"),
        ("--bind {}/no/folder", "cannot bind"),
    ],
)
def test_bad_usage(session, endpoint, arguments, complaint):
    assert complaint in session("pool", *arguments.format(endpoint).split()).ends(2)


def test_a_pool_that_does_not_answer(endpoint):
    assert endpoint in mofette("status", endpoint, status=3).stderr


@pytest.mark.parametrize(
    ("reply", "options", "exit_status"),
    [
        ({"workers": [{"name": "a\x1b[2J\x9b\nb", "backends": ["\a", 1]}, 2]}, [], 0),
        ({"clients": [{"name": "a\x1b[2J\x9b\nb", "\x7f": 1}]}, ["--json"], 0),
        ({"workers": 1, "text": "a\x1b[2J\x9b\nb"}, [], 3),
    ],
)
def test_status_prints_no_control_characters(endpoint, reply, options, exit_status):
    with zmq.Context() as context, context.socket(zmq.ROUTER) as broker:
        broker.setsockopt(zmq.RCVTIMEO, 20_000)
        broker.bind(endpoint)
        command = [BIN / "mofette", "status", endpoint, *options]
        asker = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        header = {"v": 1, "type": "status", "workers": [], "clients": []} | reply
        broker.send_multipart([broker.recv_multipart()[0], msgpack.packb(header)])
        said = asker.communicate(timeout=20)[0].decode()
    assert asker.returncode == exit_status
    assert "a?[2J???b" in said and said.replace("\n", "").isprintable()
