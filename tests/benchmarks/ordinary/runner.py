"""Runs one model on one worker and one thread, within a limit of CPU time."""

import json
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

GLANCE_SECONDS = 0.05
GRACE_SECONDS = 20  # for a run to write its summary once it is told to stop
WALL_PER_CPU = 20  # a run that waits this much longer than it may compute has hung


@dataclass(frozen=True)
class Setup:
    programs: Path
    settings: Sequence[str]  # each KEY=VALUE
    cpu_limit: float


@dataclass
class Result:
    name: str
    family: str
    status: str  # the summary's, or `timeout`, or `refused` if there is no summary
    cpu: float
    summary: dict[str, Any]
    errors: dict[str, dict[str, float]] = field(default_factory=dict)  # by kind and quantity

    @property
    def finished(self) -> bool:
        return self.status == "completed"

    @property
    def balance(self) -> float:
        return float(max((v or 0 for v in self.summary.get("balance", {}).values()), default=0))

    def count(self, key: str) -> int:
        return int(self.summary.get(key, 0))


def cpu_seconds(pid: int) -> float:
    """Of a process and its descendants, so far."""
    try:
        stat = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except OSError:  # it has just ended
        return 0
    own = sum(map(int, stat[11:15])) / os.sysconf("SC_CLK_TCK")
    return own + sum(cpu_seconds(int(child)) for text in lists for child in text.split())


def supervise(child: subprocess.Popen[bytes], cpu_limit: float) -> tuple[float, bool]:
    """Waits for the child. Returns its CPU time, and whether it had to be stopped."""
    deadline, stopped = time.monotonic() + WALL_PER_CPU * cpu_limit, False
    while True:
        pid, status, usage = os.wait4(child.pid, os.WNOHANG)
        if pid:
            child.returncode = os.waitstatus_to_exitcode(status)
            return usage.ru_utime + usage.ru_stime, stopped
        if time.monotonic() > deadline or (not stopped and cpu_seconds(child.pid) > cpu_limit):
            os.kill(child.pid, signal.SIGKILL if stopped else signal.SIGTERM)
            deadline, stopped = time.monotonic() + GRACE_SECONDS, True
        time.sleep(GLANCE_SECONDS)


def run(case: Path, family: str, out: Path, setup: Setup) -> Result:
    """The results replace the folder `out`, and the log is written beside it."""
    shutil.rmtree(out, ignore_errors=True)
    out.parent.mkdir(parents=True, exist_ok=True)
    command = [str(setup.programs / "mofette"), "run", str(case), "--out", str(out)]
    command += ["--workers", "1", "--threads", "1"]
    command += [word for setting in setup.settings for word in ("--set", setting)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with out.with_name(out.name + ".log").open("w") as log:
        child = subprocess.Popen(command, stderr=log, env=environment)
        cpu, stopped = supervise(child, setup.cpu_limit)
    path = out / "summary.json"
    summary = json.loads(path.read_text()) if path.exists() else {"status": "refused"}
    status = "timeout" if stopped and summary["status"] != "completed" else summary["status"]
    return Result(case.stem, family, status, cpu, summary)
