"""Finds the `mofette` program, runs it, and sees that it does not outlive the script."""

import codecs
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mofette.errors import BadInput, Error, Failed, Lost, NotInstalled

TICK_SECONDS = 0.02
SECONDS_TO_SAVE = 20  # longer than the 13 s that the program waits for its flow solver
LONGEST_SCRATCH_PARENT = 70  # a socket's path holds 107 bytes

# Asks for SIGTERM at the parent's death, and becomes the program. Popen's preexec_fn could
# deadlock in a script that has threads.
LAUNCHER = """
import ctypes, os, sys
PR_SET_PDEATHSIG, SIGTERM = 1, 15
ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(SIGTERM))
if os.getppid() == int(sys.argv[1]):
    os.execv(sys.argv[2], sys.argv[2:])
"""


def find() -> str:
    if named := os.environ.get("MOFETTE_BIN"):
        path = Path(named).absolute()
        if found := shutil.which(str(path / "mofette" if path.is_dir() else path)):
            return found
        raise NotInstalled(f"MOFETTE_BIN is {named}, where there is no mofette program")
    # This package lies in share/mofette/python of an installation, or in the source tree.
    here = Path(__file__).resolve().parent
    own = [(here / "../../../.." / folder).resolve() for folder in ("build/bin", "../bin")]
    if found := shutil.which("mofette") or shutil.which(
        "mofette", path=os.pathsep.join(map(str, own))
    ):
        return found
    raise NotInstalled(
        "cannot find the mofette program: build it with ./quickstart in Mofette's source, and "
        "put its build/bin on PATH or name that folder in MOFETTE_BIN"
    )


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Private, and with a path short enough for a socket."""
    short = len(os.fsencode(tempfile.gettempdir())) <= LONGEST_SCRATCH_PARENT
    with tempfile.TemporaryDirectory(prefix="mofette-", dir=None if short else "/tmp") as name:
        yield Path(name)


@dataclass(frozen=True)
class Outcome:
    status: int
    output: str
    log: str

    def error(self) -> Error:
        """For a status other than 0. Bad input may take several lines; other causes come last."""
        last = self.log.strip().rpartition("\n")[2]
        if self.status == 1:
            error: Error = Failed(last)
        elif self.status == 2:
            error = BadInput(self.log.strip())
        elif self.status < 0:
            error = Lost(f"mofette was ended by signal {-self.status}")
        else:
            error = Lost(last or f"mofette ended with status {self.status}")
        error.log = self.log
        return error


def _start(words: Sequence[str], output: Path, log: Path) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-I", "-S", "-c", LAUNCHER, str(os.getpid()), find(), *words]
    with output.open("wb") as stdout, log.open("wb") as stderr:
        # In a group of its own, so that Ctrl-C reaches it once, through us.
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, process_group=0
        )


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Lets it save its last step, unless a second Ctrl-C comes."""
    try:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_SAVE)
    finally:
        process.kill()
        process.wait()


def execute(
    words: Sequence[str],
    scratch: Path,
    serve: Callable[[float], None] | None = None,
    echo: bool = False,
) -> Outcome:
    """Until the program ends, calls `serve` with the seconds that it may wait."""
    output, log = scratch / "output", scratch / "log"
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    process = _start(words, output, log)
    try:
        with log.open("rb") as news:
            while True:
                ended = process.poll() is not None
                if echo:
                    sys.stderr.write(decoder.decode(news.read()))
                if ended:
                    break
                if serve:
                    serve(TICK_SECONDS)
                else:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(TICK_SECONDS)
    finally:
        _end(process)
    texts = (path.read_bytes().decode(errors="replace") for path in (output, log))
    return Outcome(process.returncode, *texts)
