"""What the tests of checkpoints share."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py

from harness import BIN, CONFIGS, mofette, overrides

# Boils, and has a well of each kind, a held face and conductivities that vary.
SMALL = {
    "mesh": "{box: {size: [100 m, 20 m], cells: [8, 3]}}",
    "rock.1": "null",
    "boundaries": "[{where: ymin, temperature: 640 K}, "
    "{where: xmax, pressure: 20 MPa, temperature: 450 K, composition: {H2O: 1}}]",
    "time": "{end: 300 d, first_step: 20 d, max_step: 40 d, outputs: [100 d, 200 d]}",
}
CASE = CONFIGS / "cold-co2" / "h4.yaml"


def words(out, settings):
    return ["run", CASE, "--out", out, "--workers", "1", *overrides(SMALL), *overrides(settings)]


def simulate(out, settings=None, *arguments, **options):
    return mofette(*words(out, settings), *arguments, **options)


def summary(out):
    return json.loads((out / "summary.json").read_text())


def files(out):
    return {path.name: path.read_bytes() for path in out.iterdir()}


def assert_same_results(out, reference):
    """All bytes of all files, the checkpoint's too, but for the seconds and the settings."""
    found, expected = files(out), files(reference)
    assert found.keys() == expected.keys()
    differing = {name for name in found if found[name] != expected[name]}
    assert differing <= {"summary.json", "settings.yaml"}
    assert {**summary(out), "seconds": 0} == {**summary(reference), "seconds": 0}


def rows(out):
    with contextlib.suppress(FileNotFoundError):
        return max((out / "steps.csv").read_bytes().count(b"\n") - 1, 0)
    return 0


def checkpoint_step(out):
    with h5py.File(out / "checkpoint.h5", "r", locking=False) as file:
        return int(file.attrs["steps"])


class Running:
    """A run in a session of its own, which can be caught at a given point of its work."""

    def __init__(self, out, settings, *arguments, scratch):
        self.process = subprocess.Popen(
            [BIN / "mofette", *words(out, settings), *arguments],
            env={**os.environ, "TMPDIR": str(scratch)},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.pids = {"mofette": self.process.pid}
        self.wait_until(self.find_flow)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate(timeout=60)

    def find_flow(self):
        pid = self.process.pid
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            name = Path(f"/proc/{child}/comm").read_text().strip()
            self.pids.setdefault(name, int(child))
        return {"mofette-broker", "mofette-flash", "mofette-flow"} <= self.pids.keys()

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert self.process.poll() is None, self.process.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.001)

    def send(self, number, *names):
        for name in names or self.pids:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pids[name], number)

    def freeze_flow(self):
        self.send(signal.SIGSTOP, "mofette-flow")
        state = Path(f"/proc/{self.pids['mofette-flow']}/stat")
        while ") T " not in state.read_text():
            assert self.process.poll() is None
            os.sched_yield()

    def catch(self, condition, turn=2e-4):
        """Lets the flow solver work in short turns, and leaves it frozen once `condition` holds.

        So it cannot run past that point while this process waits for a core.
        """
        deadline = time.monotonic() + 120
        self.freeze_flow()
        while not condition():
            assert time.monotonic() < deadline
            self.send(signal.SIGCONT, "mofette-flow")
            time.sleep(turn)
            self.freeze_flow()

    def finish(self):
        """The exit status and the messages, once every process has closed standard error."""
        self.send(signal.SIGCONT, "mofette-flow")
        _, messages = self.process.communicate(timeout=60)
        return self.process.returncode, messages
