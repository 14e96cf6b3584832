"""A `mofette` command in a session and a TMPDIR of its own, which show what belongs to it."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import BIN


def eventually(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_stopped(pid: int) -> bool:
    return all(") T " in file.read_text() for file in Path(f"/proc/{pid}/task").glob("*/stat"))


class Session:
    def __init__(self, scratch: Path, *arguments: object) -> None:
        self.scratch = scratch
        self.process = subprocess.Popen(
            [BIN / "mofette", *map(str, arguments)],
            env={**os.environ, "TMPDIR": str(scratch)},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def members(self) -> dict[int, str]:
        """The living processes of the session, as {id: name}."""
        found = {}
        for file in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                name, rest = (file / "stat").read_text().split("(", 1)[1].rsplit(")", 1)
                state, _, _, session = rest.split()[:4]
                if int(session) == self.process.pid and state != "Z":
                    found[int(file.name)] = name
        return found

    def ids(self, program: str) -> list[int]:
        return [pid for pid, name in self.members().items() if name == program]

    def says(self, text: str) -> str:
        """Read on to the line that holds `text`."""
        assert self.process.stderr
        lines = []
        for line in iter(self.process.stderr.readline, ""):
            if text in line:
                return str(line)
            lines.append(line)
        raise AssertionError(f"no '{text}' in: {''.join(lines)}")

    def send(self, program: str, number: int) -> None:
        pid = self.ids(program)[0]
        os.kill(pid, number)
        if number == signal.SIGSTOP:
            eventually(lambda: is_stopped(pid))

    def sockets(self) -> list[Path]:
        return list(self.scratch.glob("mofette-*"))

    def ends(self, status: int) -> str:
        """Check how it ends, and return what it said."""
        said = self.process.communicate(timeout=30)[1]
        assert self.process.returncode == status, said
        if status < 0:
            eventually(lambda: not self.members())
        assert (self.members(), self.sockets()) == ({}, [])
        return said

    def close(self) -> None:
        self.process.kill()
        for pid in self.members():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()
