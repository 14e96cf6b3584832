import subprocess
import tempfile
from pathlib import Path

import pytest
from peers import Peer

from harness import BIN


@pytest.fixture
def folder():
    """Short enough for a socket's path, which pytest's own folders may not be."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        yield Path(name)


@pytest.fixture
def endpoint(folder):
    return f"ipc://{folder}/pool"


@pytest.fixture
def start():
    """Starts programs. Those that the test has not waited for must end well on SIGTERM."""
    processes = []

    def start_program(name, *arguments):
        command = [BIN / name, *map(str, arguments)]
        processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        return processes[-1]

    yield start_program
    running = [process for process in processes if process.returncode is None]
    try:
        for process in running:
            process.terminate()
        for process in running:
            _, complaints = process.communicate(timeout=20)
            assert (process.returncode, complaints) == (0, "")
    finally:
        for process in processes:
            process.kill()


@pytest.fixture
def connect(endpoint):
    peers = []

    def connect_peer(where=endpoint):
        peers.append(Peer(where))
        return peers[-1]

    yield connect_peer
    for peer in peers:
        peer.socket.close()


@pytest.fixture
def broker(start, endpoint, connect):
    process = start("mofette-broker", "--bind", endpoint)
    connect().ask("are you there?")
    return process
