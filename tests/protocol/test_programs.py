"""mofette-broker and mofette-flash as processes: options, endpoints, signals and clean-up."""

import signal
import socket
import time
from pathlib import Path

import msgpack
import pytest
import zmq


def ends_with(process, status):
    _, complaints = process.communicate(timeout=20)
    assert process.returncode == status, complaints
    return complaints


def leave_dead_socket(path):
    with socket.socket(socket.AF_UNIX) as dead:
        dead.bind(str(path))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("mofette-broker", "--bind is missing"),
        ("mofette-broker --bind", "--bind needs a value"),
        ("mofette-broker --bind pool", "is no endpoint"),
        ("mofette-broker --bind tcp://127.0.0.1", "port"),
        ("mofette-broker --bind tcp://127.0.0.1:65536", "port"),
        ("mofette-broker --bind {endpoint}/no/such/folder", "cannot bind"),
        ("mofette-broker --bind {endpoint}" + "x" * 108, "1 to 107 bytes"),
        ("mofette-flash --connect {endpoint} --thread 1", "unknown option '--thread'"),
        ("mofette-flash --connect {endpoint} --threads 0", "--threads must be"),
        ("mofette-flash --connect={endpoint} --threads=2x", "--threads must be"),
    ],
)
def test_bad_usage_gets_one_line(start, endpoint, words, cause):
    complaints = ends_with(start(*words.format(endpoint=endpoint).split()), 2)
    assert cause in complaints
    assert complaints.count("\n") == 1


def test_loopback_tcp_serves(start, connect):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    start("mofette-broker", "--bind", f"tcp://localhost:{port}")
    start("mofette-flash", "--connect", f"tcp://127.0.0.1:{port}")
    reply, _ = connect(f"tcp://127.0.0.1:{port}").ask("flash", id=1, hash="0")
    assert reply["reason"] == "unknown_fluid"


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_broker_removes_its_socket_and_folder(start, connect, folder, stop):
    own = folder / "own"
    own.mkdir()
    leave_dead_socket(own / "control")
    inherited = signal.signal(stop, signal.SIG_DFL)
    broker = start("mofette-broker", "--bind", f"ipc://{own}/pool", "--own-folder", own)
    signal.signal(stop, inherited)
    connect(f"ipc://{own}/pool").ask("are you there?")
    broker.send_signal(stop)
    ends_with(broker, 0)
    assert not own.exists()


def test_a_broker_removes_nothing_but_sockets(start, connect, endpoint, folder):
    (folder / "notes").write_text("kept")
    leave_dead_socket(folder / "pool")
    broker = start("mofette-broker", "--bind", endpoint, "--own-folder", folder)
    connect().ask("are you there?")
    broker.terminate()
    ends_with(broker, 0)
    assert [path.name for path in folder.iterdir()] == ["notes"]


def test_a_broker_displaces_neither_a_file_nor_another_broker(broker, start, connect, folder):
    (folder / "notes").write_text("kept")
    for name, cause in [("notes", "a file is in the way"), ("pool", "already in use")]:
        second = start("mofette-broker", "--bind", f"ipc://{folder}/{name}", "--own-folder", folder)
        assert cause in ends_with(second, 2)
    assert (folder / "notes").read_text() == "kept"
    assert connect().ask("are you there?")[0]["type"] == "error"


@pytest.fixture
def mock_broker(endpoint):
    with zmq.Context.instance().socket(zmq.ROUTER) as router:
        router.setsockopt(zmq.RCVTIMEO, 20_000)
        router.setsockopt(zmq.LINGER, 0)
        router.bind(endpoint)
        yield router


def test_a_worker_joins_sleeps_and_leaves(mock_broker, start, endpoint):
    worker = start("mofette-flash", "--connect", endpoint, "--threads", 3)
    join = msgpack.unpackb(mock_broker.recv_multipart()[1])
    assert (join["type"], join["threads"], join["default"]) == ("join", 3, True)
    assert join["backends"][0] == "persistent"

    def asleep():
        tasks = Path(f"/proc/{worker.pid}/task").glob("*/status")
        return all("State:\tS" in task.read_text() for task in tasks)

    assert any(asleep() or time.sleep(0.01) for _ in range(1000))
    worker.terminate()
    assert msgpack.unpackb(mock_broker.recv_multipart()[1])["type"] == "leave"
    ends_with(worker, 0)


@pytest.mark.parametrize(
    ("header", "cause"),
    [({"v": 1, "text": "no room"}, "turned away by the broker: no room"), ({"v": 2}, "version 2")],
)
def test_a_worker_that_is_turned_away_says_why(mock_broker, start, endpoint, header, cause):
    worker = start("mofette-flash", "--connect", endpoint)
    name, _ = mock_broker.recv_multipart()
    mock_broker.send_multipart([name, msgpack.packb({"type": "error"} | header)])
    assert cause in ends_with(worker, 3)
