"""A standing pool whose processes a test may stop, kill and add to."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from protocol.peers import Peer, fluid_hash, frame

from harness import BIN, ROOT

SLEEPY = BIN.parent / "tests" / "sleepy.so"


def eventually(condition):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


def freeze(process):
    process.send_signal(signal.SIGSTOP)
    threads = Path(f"/proc/{process.pid}/task")
    eventually(lambda: all(") T " in file.read_text() for file in threads.glob("*/stat")))


def kill(process):
    process.kill()
    process.communicate()


def sleepy(**parameters):
    return {"backend": "plugin", "library": SLEEPY.name, "parameters": parameters}


def send_batch(client, number, fluid, p=1e5):
    """One cell of a fluid of one component."""
    options = {"tolerance": 1e-8, "iteration_limit": 9, "method": "fast", "want": ["value"]}
    names = {"backend": fluid["backend"], "hash": fluid_hash(fluid), "fluid": fluid}
    client.send("flash", frame([p], [1e3]), id=number, count=1, arrays=["X"], **options, **names)


class Pool:
    def __init__(self, endpoint):
        self.endpoint = endpoint
        self.processes, self.peers = [], []

    def start(self, program, *arguments, **options):
        command = [BIN / program, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.processes.append(subprocess.Popen(command, **pipes | options))
        return self.processes[-1]

    def connect(self):
        self.peers.append(Peer(self.endpoint))
        return self.peers[-1]

    def start_broker(self, timeout=600):
        broker = self.start("mofette-broker", "--bind", self.endpoint, "--timeout", timeout)
        self.observer = self.connect()
        self.status()
        return broker

    def add_worker(self):
        options = ["--connect", self.endpoint, "--threads=1", "--plugin", SLEEPY]
        return self.start("mofette-flash", *options)

    def add_python_worker(self, script):
        environment = os.environ | {"PYTHONPATH": str(ROOT / "orchestrator" / "python")}
        return self.start(sys.executable, "-B", script, "--connect", self.endpoint, env=environment)

    def status(self):
        return self.observer.ask("status")[0]

    def entry(self, worker):
        """What the broker says of a worker; empty if it does not know it."""
        entries = self.status()["workers"]
        return next((entry for entry in entries if entry["name"].endswith(f":{worker.pid}")), {})

    def joined(self, worker):
        eventually(lambda: self.entry(worker))
        return worker

    def close(self):
        """What still runs must end well."""
        for peer in self.peers:
            peer.socket.close()
        try:
            for process in [process for process in self.processes if process.poll() is None]:
                process.send_signal(signal.SIGCONT)
                process.terminate()
                complaints = process.communicate(timeout=20)[1]
                assert (process.returncode, complaints) == (0, ""), (process.returncode, complaints)
        finally:
            for process in self.processes:
                with process:
                    process.kill()
